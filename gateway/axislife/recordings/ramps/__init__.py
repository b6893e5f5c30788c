"""Gives the moves of a slow signal the ramps of the axis's `duty`. docs/recordings.md explains the method."""
