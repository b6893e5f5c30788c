"""The work that is due: stops by machine, spares to order and the greasing round, also as CSV and a calendar."""
