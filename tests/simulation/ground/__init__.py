"""The simulation with a ground: see docs/simulation.md. Only `server` and the tests import from Clearpoint."""
