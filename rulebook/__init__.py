"""The operating rules as pure functions: no Django, no database, no clock."""
