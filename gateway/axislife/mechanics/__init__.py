"""From totals to lives: wear across epochs, ratings, the planned duty and the limits of a screw."""
