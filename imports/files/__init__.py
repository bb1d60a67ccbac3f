"""Files as people save them, read into rows of text. Nothing here knows about railroads."""
