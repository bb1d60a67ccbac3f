"""Signal trouble, test records and the layout review."""
