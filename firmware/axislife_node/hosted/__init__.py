"""A node on a computer, under CPython or the MicroPython unix port. Boards do not carry this package."""
