"""Measuring condition: running sums of vibration and of the motor's force, which the gateway turns into figures."""
