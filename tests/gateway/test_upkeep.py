"""The running gateway's chores."""

import time

from axislife.ledger import Ledger
from axislife.plant import load_plant
from tests.gateway.rig import serving
from tests.ledger.plants import Wall, travels, work
from tests.support.machine import wait_until
from tests.support.reports import Counting
from tests.support.servicing import DAY


def test_the_running_gateway_thins_old_history_and_keeps_its_total(embedded_plant):
    plant = load_plant(embedded_plant)
    wall = Wall((time.time() // DAY - 100) * DAY)
    with Ledger.write(plant.data, wall) as ledger:
        with ledger.transaction():
            work(ledger, wall, counting := Counting(plant.axis("x")), 50, seconds=300)
        assert len(travels(ledger)) == 50
        # Day by day to the present: a leap of the clock would put thinning off, and so would a silence.
        while wall.time < time.time() - DAY:
            wall.time += DAY
            ledger.touch("x")
        work(ledger, wall, counting, 1)
        with serving(embedded_plant):
            wait_until(lambda: travels(ledger) == [10, 500, 510], "the thinning")
