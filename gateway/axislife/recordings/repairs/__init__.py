"""Mends positions and times that no machine could have followed. `recordings/stages.py` gives their order."""
