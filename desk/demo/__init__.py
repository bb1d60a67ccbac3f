"""The demonstration railroad."""
