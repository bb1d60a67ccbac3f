"""Territory files in and out."""
