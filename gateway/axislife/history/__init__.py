"""Edits of an axis's description: whether one corrects the past or the machine changed, and what follows from each."""
