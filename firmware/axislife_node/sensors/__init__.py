"""Counters, switches and voltages, sampled on a timer."""
