"""The main loop: it counts each axis, saves it and reports it."""
