"""Motion analysis, loads, totals and life equations. No I/O; runs on MicroPython and CPython."""

VERSION = "0.1.0"
