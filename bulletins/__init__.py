"""Track bulletins, track out of service, bulletin orders and general orders."""
