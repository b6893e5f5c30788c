"""Runs the files of `node build` on MicroPython in an emulated Pico W: python -m benchmarks.emulator UF2

It needs `pip install rp2040py==0.3.6`, and OpenSSL unless the link is USB. The emulator counts cycles
at 125 MHz, and knows no misses of the flash cache.
"""

import argparse
import asyncio
import tempfile
from pathlib import Path

from axislife.boards.build import build
from axislife.boards.models import BOARDS
from axislife.plant import load_plant
from axislife_core.reporting.protocol import topic
from benchmarks.emulator import links, scene
from benchmarks.emulator.chip import Chip

BOARD = BOARDS["pico-w"]
_BOOT_S, _SETTLE_S, _REST_S, _REPORT_S = 60, 0.5, 1.5, 2.2
_STAGGER_S = 0.04  # between the axes' moves


def options():
    parser = argparse.ArgumentParser(prog="python -m benchmarks.emulator", description=__doc__)
    parser.add_argument("uf2", type=Path, help="MicroPython for the Pico W")
    parser.add_argument("--axes", type=int, default=3, choices=(1, 2, 3))
    parser.add_argument("--input", choices=("force", "torque"), help="an analogue input on each axis")
    parser.add_argument("--shape", default="cycloid", choices=scene.SHAPES)
    parser.add_argument("--moves", type=int, default=12)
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
        return (chip.busy_seconds - busy) / max(1e-9, chip.seconds - began)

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
        args, chip = self.args, self.chip
        for counter in range(args.axes):
            for pin in BOARD.counters[counter]:
                chip.mcu.gpio[pin].set_input_value(False)
        motions = [scene.short_moves(args.shape, args.moves, k * _STAGGER_S) for k in range(args.axes)]
        chip.apply_voltage(lambda _: 1.65)
        await self.wait(_BOOT_S, lambda: self.heard("report", self.names[-1]))
        if not self.heard("report"):
            raise SystemExit(f"The board has not reported.\n{chip.console[-900:].decode(errors='replace')}")
        chip.paint_stack()
        before, began = await self.health(), chip.seconds
        print(
            f"Reporting after {chip.seconds:.1f} s, with {before['free_heap']:,} B of heap free.", flush=True
        )
        await self.wait(_SETTLE_S)
        print(f"CPU load at rest: {await self.wait(_REST_S):.1%}", flush=True)
        chip.apply_voltage(scene.voltage(motions[0], args.input))
        for counter, motion in enumerate(motions):
            chip.turn_encoder(counter, BOARD.counters[counter], scene.edges(motion))
        # The analysis trails the motion, so the first two moves only fill the pipeline.
        cycle = scene.MOVE_S + scene.PAUSE_S
        await self.wait(2 * cycle)
        print(f"CPU load on short moves: {await self.wait((args.moves - 2) * cycle):.1%}", flush=True)
        await self.wait(_REPORT_S)
        after = await self.health()
        dropped = after["dropped_samples"] - before["dropped_samples"]
        print(f"Samples a second on short moves: {1000 - dropped / (args.moves * cycle):.0f}")
        print(f"Free heap: {after['free_heap']:,} B. Stack used: {chip.stack_bytes:,} B.")
        own = f"{after.get('cpu_load')} and {after.get('sample_rate_hz')} Hz"
        print(f"The node's own figures, with its boot and rests: {own}. Run: {chip.seconds - began:.1f} s.")
        for name, motion in zip(self.names, motions, strict=True):
            self.compare(name, scene.replayed(self.plant, name, motion, args.input))

    def compare(self, name, replay):
        totals = self.heard("report", name)[-1]["totals"]
        errors = [
            part["mean_load_N"] ** 3 * totals["travel_um"] / max(totals["parts"][part["part"]]["sums"]) - 1
            for part in replay["parts"]
        ]
        print(
            f"{name}: {totals['travel_um'] / 1000:.2f} of {self.args.moves * scene.STROKE * 1000:.0f} mm, "
            f"{totals['strokes']} strokes, {totals['unresolved_um'] / totals['travel_um']:.0%} unresolved; "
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
