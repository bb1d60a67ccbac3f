"""On-track safety: MOM 1.4.1, 21 and 22."""
