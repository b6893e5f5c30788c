"""Reading motion: from samples to stretches of one acceleration. `meter` is the way in."""
