"""Runs the files of `node build` on MicroPython in an emulated Pico W: python -m benchmarks.emulator UF2

It needs `pip install '.[emulator]'`, and OpenSSL unless the link is USB. The emulator counts cycles
at 125 MHz, and knows no misses of the flash cache.
"""

import argparse
import asyncio
import operator
import tempfile
from pathlib import Path

from axislife.boards.build import build
from axislife.boards.models import BOARDS
from axislife.plant import load_plant
from axislife_core.condition.sums import SHAKEN
from axislife_core.reporting.protocol import topic
from benchmarks.emulator import links, scene
from benchmarks.emulator.chip import Chip

BOARD = BOARDS["pico-w"]
_BOOT_S, _SETTLE_S, _REST_S, _REPORT_S = 60, 0.5, 1.5, 2.2
_FILLING = 2  # moves; the analysis trails the motion, so they are not timed
_STAGGER_S = 0.04  # between the axes' moves


def options():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.emulator", description=__doc__)
    parser.add_argument("uf2", type=Path, help="MicroPython for the Pico W")
    parser.add_argument("--axes", type=int, default=3, choices=(1, 2, 3))
    parser.add_argument("--input", choices=("force", "torque"), help="an analogue input on each axis")
    parser.add_argument(
        "--shape", action="append", choices=scene.SHAPES, help="of the moves (default: s-curve)"
    )
    parser.add_argument("--moves", type=int, default=10, choices=range(4, 101, 2), metavar="EVEN")
    parser.add_argument("--usb", action="store_true", help="report over USB, not over Wi-Fi with TLS")
    return parser.parse_args()


class Run:
    def __init__(self, args, folder, link):
        self.args, self.link, self.names = args, link, list("xyz"[: args.axes])
        self.plant = folder / "plant.toml"
        self.plant.write_text(link.tables + scene.axes_text(self.names, args.input), "utf-8")
        build(load_plant(self.plant), self.names, BOARD, folder / "board")
        self.chip = link.chip = Chip(args.uf2, folder / "board", link.port)

    def heard(self, kind, name="x"):
        return self.link.messages(topic(name, kind))

    async def wait(self, seconds, until=lambda: False):
        """Returns the share of the time in which the CPU was busy."""
        chip = self.chip
        began, busy = chip.seconds, chip.busy_seconds
        while chip.seconds < began + seconds and not until():
            await chip.run(min(0.02, began + seconds - chip.seconds))
            self.link.poll()
        return min(1.0, (chip.busy_seconds - busy) / max(1e-9, chip.seconds - began))

    async def health(self):
        """A change in its problems makes a node send its health at once, and a model of no version is one."""
        count = len(self.heard("health"))
        spec = load_plant(self.plant).axes["x"].model
        self.link.publish(
            topic("x", "model"), {"id": spec["id"]} if self.heard("health")[-1]["problems"] else {}
        )
        await self.wait(_BOOT_S, lambda: len(self.heard("health")) > count)
        return self.heard("health")[-1]

    async def measure(self):
        chip = self.chip
        for pin in (pin for pins in BOARD.counters for pin in pins):
            chip.mcu.gpio[pin].set_input_value(False)
        chip.apply_voltage(lambda _: scene.ZERO_V)
        await self.wait(_BOOT_S, lambda: self.heard("report", self.names[-1]))
        if not self.heard("report"):
            raise SystemExit(f"The board has not reported.\n{chip.console[-900:].decode(errors='replace')}")
        chip.paint_stack()
        print(f"Reporting after {chip.seconds:.1f} s, with {(await self.health())['free_heap']:,} B free.")
        await self.wait(_SETTLE_S)
        print(f"At rest: CPU load {await self.wait(_REST_S):.1%}", flush=True)
        for shape in self.args.shape or ["s-curve"]:
            await self.short_moves(shape)

    async def short_moves(self, shape):
        args, chip, cycle = self.args, self.chip, scene.MOVE_S + scene.PAUSE_S
        motions = [scene.short_moves(shape, args.moves, k * _STAGGER_S) for k in range(args.axes)]
        earlier = [self.heard("report", name)[-1]["totals"] for name in self.names]
        dropped = self.heard("health")[-1]["dropped_samples"]
        chip.apply_voltage(scene.voltage(motions[0], args.input))
        for counter, motion in enumerate(motions):
            chip.turn_encoder(counter, BOARD.counters[counter], scene.edges(motion))
        await self.wait(_FILLING * cycle)
        load = await self.wait((args.moves - _FILLING) * cycle)
        await self.wait(_REPORT_S)

        def caught_up():
            """An overloaded board reports late."""
            return all(
                self.heard("report", name)[-1]["totals"]["travel_um"] - before["travel_um"]
                > 0.999e6 * args.moves * scene.STROKE
                for name, before in zip(self.names, earlier, strict=True)
            )

        await self.wait(_BOOT_S, caught_up)
        health = await self.health()
        rate = max(0, 1000 - (health["dropped_samples"] - dropped) / (args.moves * cycle))
        print(
            f"Short moves, {shape}: CPU load {load:.1%}, {rate:.0f} samples a second, "
            f"{health['free_heap']:,} B of heap free, {chip.stack_bytes:,} B of stack used"
        )
        for name, motion, before in zip(self.names, motions, earlier, strict=True):
            replay = scene.replayed(self.plant, name, motion, args.input)
            print(
                f"  {name}: {self.compared(before, self.heard('report', name)[-1]['totals'], replay)}",
                flush=True,
            )

    def compared(self, before, after, replay):
        travel, strokes, unresolved = (
            after[key] - before[key] for key in ("travel_um", "strokes", "unresolved_um")
        )
        shaken = [totals.get("condition", {}).get(SHAKEN, 0) for totals in (after, before)]
        errors = []
        for part in replay["parts"]:
            now, then = (totals["parts"][part["part"]]["sums"] for totals in (after, before))
            errors.append(part["mean_load_N"] ** 3 * travel / max(map(operator.sub, now, then)) - 1)
        return (
            f"{travel / 1000:.2f} of {self.args.moves * scene.STROKE * 1000:.0f} mm, {strokes} strokes, "
            f"{unresolved / travel:.0%} unresolved, {operator.sub(*shaken) / 1e6:.1f} s of vibration, "
            f"life against replay {min(errors):+.1%} to {max(errors):+.1%}"
        )


async def main(args):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        link = links.Usb() if args.usb else links.WifiWithTls()
        await link.start(folder)
        await Run(args, folder, link).measure()


if __name__ == "__main__":
    asyncio.run(main(options()))
