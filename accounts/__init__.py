"""Signing in: second factor and lock-out."""
