"""The layout of the two arrays that the search for vibration keeps: its ring and its state."""

FINE = 16  # parts of a count
BLOCK = 24  # samples
LARGEST = 1 << 22

# The ring holds the running sum of the position: a block, and four times the widest band.
RING = 64
WRAP = RING - 1
MASK, HALF = 0x3FFFFFFF, 0x20000000  # sums wrap, and their differences are still right
# Behind it are the samples of the last four blocks, from state[OLDEST] on. Each is its step, shifted, and its span.
EXCERPT, SPAN_BITS = 4 * BLOCK, 13

# FILLED counts the samples since the last break, up to RING. QUANTUM is the sensor's true step in counts.
PERIOD, FILLED, QUANTUM, SKEW = 0, 1, 2, 3
SAMPLES, BLOCK_US, BLOCK_STEPS, BLOCK_MOVED = 4, 5, 6, 7  # of the present block
LAST_US, LAST_STEP = 8, 9
HELD_US, HELD_STEPS, LAST_SPEED, PLACE, INDEX = 10, 11, 12, 13, 14
ENDED_US, ENDED_STEPS, ENDED_PERIOD = 15, 16, 17  # of the last block
STEPS_BEFORE = 18  # of the one before it
VALID, FOUND = 19, 20  # a block could show vibration; SWUNG or DUE. The caller clears both.
SWUNG, DUE = 1, 2  # there are finished swings; the excerpt is one of steady motion
NOISE, PAIR_NOISE, CALM_BLOCKS = 21, 22, 23
COARSE = 24  # the caller wants excerpts
LAST_CHANGE = 25
# Ringing after a stop: its half periods, which the caller clears, and their samples; and the move's steps in a block.
RUNG, RUNG_FOR, MOVE_STEPS = 26, 27, 28
TURNS, TURNS_FOR, SCORE, HALF_CYCLE, CYCLE = 29, 30, 31, 32, 33  # of the flicker that is being followed
WAY, AFTER_TURN, AFTER_STEP = 34, 35, 36  # counts since the last turn, and samples since each
OLDEST, OWED = 37, 38  # OWED is the blocks that must still pass to pay for the excerpts so far
EXCERPT_COST, TRY_COST = 28, 7  # in blocks: of an excerpt, and of one that no smooth motion fits
STEADY, UNHEARD = 39, 40  # steady blocks in a row, and since the last excerpt. The caller clears both.
MARK, TRAVEL, BEND = 41, 42, 43  # the PLACE at the last block's end, and its first and second difference
FINEST = 44  # the least that QUANTUM can be
USUAL_NOISE = 45  # the median over many blocks
BANDS = 46

# A band: its finished swings with their samples and Σ peak × samples; the same of a run that is still too short;
# the present swing; and what the caller sets.
COUNT, LENGTH, WEIGHT = 0, 1, 2
RUN, RUN_LENGTH, RUN_WEIGHT, SIGN, PEAK, AGE = 3, 4, 5, 6, 7, 8
WIDTH, GAIN = 9, 10
BAND_SIZE = 11
STATE_SIZE = BANDS + 5 * BAND_SIZE
