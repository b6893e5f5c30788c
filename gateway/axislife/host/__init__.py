"""Runs a node on this computer: its samples, its link, its state folder and its interpreter."""
