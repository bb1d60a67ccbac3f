"""Crossing malfunctions, from the call to the repair record."""
