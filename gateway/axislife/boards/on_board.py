"""The board's side of an install. mpremote runs this text under MicroPython; it is never imported."""

# mypy: ignore-errors

import binascii
import hashlib
import os
import sys

STAGE = "incoming"
_COPY_SECONDS = 300


def refuse(reason):
    print("REFUSED", reason)
    raise ValueError


def remove(path):
    if not exists(path):
        return
    if os.stat(path)[0] & 0x4000:
        for name in os.listdir(path):
            remove(path + "/" + name)
        os.rmdir(path)
    else:
        os.remove(path)


def exists(path):
    try:
        os.stat(path)
    except OSError:
        return False
    return True


def check(port, oldest, bytecode):
    if sys.platform not in (port, "linux", "darwin"):  # the unix port runs any build
        refuse(f"this build is for {port} and the board is {sys.platform}: build with its --board")
    version = sys.implementation.version
    found = f"the board has MicroPython {version[0]}.{version[1]}"
    if version[:2] < oldest:
        refuse(f"{found}: flash {oldest[0]}.{oldest[1]} or later")
    if sys.implementation._mpy & 0xFF != bytecode:
        refuse(f"{found}, which cannot load .mpy version {bytecode}: upgrade axislife and build again")
    if sys.platform == "esp32" and not sys.implementation._machine.endswith("ESP32"):
        refuse(f"the build is for the original ESP32, and the board is {sys.implementation._machine}")


def hold_watchdog():
    """Feeds it for a limited time: after a broken-off install, the board restarts on its old files."""
    global feeder
    import machine

    if not hasattr(machine, "WDT"):
        return
    watchdog = machine.WDT(timeout=8000)
    left = [_COPY_SECONDS]

    def feed(_timer):
        left[0] -= 1
        if left[0] > 0:
            watchdog.feed()

    feeder = machine.Timer(0 if sys.platform == "esp32" else -1)
    feeder.init(mode=machine.Timer.PERIODIC, period=1000, callback=feed)


def prepare(folders):
    remove(STAGE)
    os.mkdir(STAGE)
    for name in folders:
        os.mkdir(STAGE + "/" + name)


def verify(name, expected):
    checksum = hashlib.sha256()
    with open(STAGE + "/" + name, "rb") as file:
        while block := file.read(512):
            checksum.update(block)
    if binascii.hexlify(checksum.digest()).decode() != expected:
        refuse(name + " arrived damaged, and the old files are untouched: try again, or another cable")


def swap(owned, main):
    """main.py goes first and comes last, so that a mix of old and new never starts."""
    if exists("main.py"):
        with open("main.py", "rb") as file:
            ours = file.read(len(main)) == main
        if not ours:
            for name in owned:
                if exists(name):
                    remove(name + ".old")
                    os.rename(name, name + ".old")
                    print("NOTICE", "the board's own", name, "is now", name + ".old")
    remove("main.py")
    for name in owned:
        remove(name)
        if exists(STAGE + "/" + name):
            os.rename(STAGE + "/" + name, name)
    remove(STAGE)
    for name in os.listdir("state") if exists("state") else ():
        if name.endswith(".state") and not exists("models/" + name[:-6] + ".json"):
            print(
                "NOTICE", "the board keeps counters of", name[:-6] + ",", "but no longer counts or reports it"
            )
    print("INSTALLED")
