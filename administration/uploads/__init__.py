"""Spreadsheets through the browser: received in parts, checked by the worker, shown, and only then saved."""
