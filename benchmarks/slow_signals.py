"""The error in life where a 10 Hz signal gets the duty's ramps: python -m benchmarks.slow_signals [PROGRAMS]"""

import random
import sys

from tests.recordings.slow import axis_with_duty, followed, life_errors, polled, program, random_moves

# The pauses between moves, and how late a sample may be against its stamp, in seconds.
CASES = {
    "Pauses of 0.3 to 1 s": ((0.3, 0.5, 1.0), 0.0),
    "Pauses of 0.05 to 0.15 s": ((0.05, 0.1, 0.15), 0.0),
    "No pauses": ((0.0,), 0.0),
    "No pauses, and one move over and over in one direction": ((0.0,), 0.0, True),
    "Pauses of 0.3 to 1 s, stamps up to 4 ms off": ((0.3, 0.5, 1.0), 0.004),
    "Pauses of 0.3 to 1 s, stamps up to 20 ms off": ((0.3, 0.5, 1.0), 0.02),
}


def errors(seed: int, pauses: tuple[float, ...], late: float, alike: bool = False) -> list[float]:
    chance = random.Random(seed)
    up = chance.choice([0.3, 1, 2, 4, 10, 20])
    down = up * chance.choice([1, 1, 0.5, 2])
    axis = axis_with_duty(up, down)
    moves = random_moves(chance, up, down, pauses)
    legs = program(moves[:1] * len(moves) if alike else moves, up, down, 0.5 + 0.1 * chance.random())
    wear, _ = followed(axis, *polled(legs, late=lambda: late * chance.random()))
    return list(life_errors(axis, legs, wear))


def main(programs: int) -> None:
    print("| Moves | Error in life, % | Programs within 15 % |\n|---|---|---|")
    for name, case in CASES.items():
        found = [errors(seed, *case) for seed in range(programs)]
        low, high = min(map(min, found)), max(map(max, found))
        within = sum(max(map(abs, each)) <= 0.15 for each in found)
        print(f"| {name} | {100 * low:+.1f} to {100 * high:+.1f} | {within} of {programs} |")


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 100)
