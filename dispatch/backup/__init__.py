"""`clearpoint backup` and `clearpoint restore`."""
