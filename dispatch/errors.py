class Failure(Exception):
    """Something that the person at the terminal can put right. It is printed as one line, without a traceback."""
