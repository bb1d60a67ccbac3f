"""Crossings from the FRA's national inventory (form 6180.71)."""
