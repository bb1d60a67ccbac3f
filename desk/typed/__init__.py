"""An authority as one typed line, such as `ARR 4001 proceed Birch to Cedar hold main`."""
