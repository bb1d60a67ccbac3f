"""Every way to hold track, and what holders leave behind on it."""
