"""The faults. Each waits until there is something to strike, and arranges its own end after `seconds`."""

import contextlib
import signal
import time

from axislife.ledger import LedgerError, database
from axislife.ledger.schema import FILE_NAME
from tests.faults.processes import send
from tests.faults.site import CUT


def kill_gateway(site, chance, seconds):
    site.wait(lambda: site.gateway.running, "the gateway")
    site.gateway.kill()
    site.repair_after(seconds, site.gateway)


def kill_broker(site, chance, seconds):
    """The gateway starts an embedded one again by itself."""
    pid = site.wait(site.broker_pid, "the broker")
    if site.mosquitto:
        site.mosquitto.kill()
        site.repair_after(seconds, site.mosquitto)
    else:
        send(pid, signal.SIGKILL)


def _kill_node(site, name, chance, seconds):
    machine = site.machines[name]
    site.wait(lambda: machine.working, "a node")
    machine.cut_power(chance.uniform(0, 0.02))
    site.repair_after(seconds / 4, machine)


def kill_cpython_node(site, chance, seconds):
    _kill_node(site, CUT[0], chance, seconds)


def kill_micropython_node(site, chance, seconds):
    _kill_node(site, CUT[1], chance, seconds)


def _freeze(site, pid, seconds):
    send(pid, signal.SIGSTOP)
    site.repair_after(seconds, pid, lambda: send(pid, signal.SIGCONT))


def freeze_gateway(site, chance, seconds):
    _freeze(
        site, site.wait(lambda: site.gateway.running and site.gateway.process.pid, "the gateway"), seconds
    )


def freeze_broker(site, chance, seconds):
    _freeze(site, site.wait(site.broker_pid, "the broker"), seconds)


def _connection(site, chance):
    connections = site.wait(lambda: site.proxy.connections, "a connection")
    return connections[int(chance.random() * len(connections))]


def drop_connection(site, chance, seconds):
    _connection(site, chance).drop()


def freeze_connection(site, chance, seconds):
    connection = _connection(site, chance)
    connection.freeze()
    site.repair_after(seconds, connection, connection.thaw)


def silence_connection(site, chance, seconds):
    _connection(site, chance).silent = True


def fill_disk(site, chance, seconds):
    """SQLite would write on for a while in the old space of its journal, so that is given back first."""
    path = site.data / FILE_NAME
    with contextlib.suppress(LedgerError), contextlib.closing(database.connect(path, "mode=rw", 0.5)) as db:
        db.rows("PRAGMA wal_checkpoint(TRUNCATE)")
    site.disk.fill()
    site.repair_after(1 + seconds, site.disk, site.disk.free)


def edit_plant(site, chance, seconds):
    """Wrong masses, so that two nodes close their epochs; and two axes come or go."""
    site.planner.edit(chance)


def break_plant(site, chance, seconds):
    site.planner.break_file()
    site.repair_after(1 + seconds, site.planner, lambda: site.planner.edit(chance))


def correct_history(site, chance, seconds):
    site.wait(lambda: not (site.planner.busy or site.disk.full), "the last correction")
    site.planner.begin_command(chance, site.data)


def kill_correction(site, chance, seconds):
    """Some time after it has opened the ledger."""
    correct_history(site, chance, seconds)
    site.wait(lambda: not site.planner.busy or site.planner.has_open(site.data), "the correction to begin")
    time.sleep(chance.uniform(0, 0.1))
    site.planner.kill_command()


QUICK = [
    kill_gateway,
    kill_broker,
    kill_cpython_node,
    kill_micropython_node,
    freeze_gateway,
    freeze_broker,
    drop_connection,
    freeze_connection,
    fill_disk,
    edit_plant,
    correct_history,
]
_FREQUENT = [
    kill_gateway,
    kill_cpython_node,
    kill_micropython_node,
    drop_connection,
    edit_plant,
    correct_history,
]
ALL = [*QUICK, *_FREQUENT, silence_connection, break_plant, kill_correction]
