"""On-track safety records."""
