"""Signing in: passwords, the second factor, lock-out and sessions."""
