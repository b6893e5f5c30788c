"""The computer's side of a board: building its files, installing them, and the serial bridge."""
