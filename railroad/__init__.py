"""What exists: territory, desks, people, trains and the railroad's settings."""
