"""Power cuts, a year offline and wear, on real littlefs: python -m benchmarks.node_flash [DAYS]"""

import sys

from axislife_node.storage.saving import PERIOD_MS
from tests.node.interpreter import answer
from tests.node.plants import model

CYCLES = 100_000  # erases that a block of NOR flash is rated for
SAVES_A_DAY = 3 * 86_400_000 // PERIOD_MS


def main() -> None:
    days = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    cuts = answer("littlefs.py", model(), "power_cuts")
    print(f"1,000 power cuts: the worst lost {cuts['worst_loss_s']:.0f} s of motion")
    year = answer("littlefs.py", model(), "year_offline")
    print(f"A year offline, three axes: {year['bytes'] // 1024} KB of the file system")
    wear = answer("littlefs.py", model(), "wear", days * SAVES_A_DAY)
    mean = wear["erases_a_save"] * SAVES_A_DAY / wear["blocks_used"]
    worst = wear["worst_block"] / days
    print(f"{days} days: {wear['erases_a_save']:.2f} erases a save, over {wear['blocks_used']} blocks")
    for name, erases in (("mean", mean), ("worst", worst)):
        print(f"The {name} block: {erases:.1f} erases a day, {CYCLES / erases / 365.25:.0f} years")


if __name__ == "__main__":
    main()
