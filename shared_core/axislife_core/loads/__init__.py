"""Evaluating loads: the rigid-body model, and the damage that its loads do."""
