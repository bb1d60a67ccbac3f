"""The simulation with a ground: see docs/architecture.md. Only `server` and the tests import from Clearpoint."""
