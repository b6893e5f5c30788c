"""The node: sampling, flash store, links and the main loop. Runs on MicroPython and CPython."""
