"""The dispatcher's record of train movements."""
