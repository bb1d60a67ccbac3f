"""Deadlines, notices that must be acknowledged, and their delivery."""
