"""Runs one target under atheris for a budget of CPU time. It keeps each distinct failure and goes on."""

import logging
import os
import random
import signal
import sys
import time
import traceback
import zlib
from pathlib import Path

import atheris

from tests.fuzz import targets

HANG_SECONDS = 10  # of CPU time for one input, with the instrumentation's cost
MAX_BYTES = 20_000


class Hang(BaseException):
    pass


def _hang(*_):
    raise Hang


class Run:
    def __init__(self, name, seconds, folder, scratch):
        self.name, self.folder, self.scratch = name, folder, scratch
        with atheris.instrument_imports(include=["axislife", "axislife_core", "axislife_node"]):
            self.target = targets.load(name)
        self.seconds, self.began = seconds, time.process_time()
        self.executions = 0
        self.findings = set()

    def execute(self, data):
        self.executions += 1
        signal.setitimer(signal.ITIMER_PROF, HANG_SECONDS)
        try:
            self.target.check(data, self.scratch)
        except (Exception, Hang) as error:
            self.keep(data, error)
        signal.setitimer(signal.ITIMER_PROF, 0)
        if (spent := time.process_time() - self.began) >= self.seconds:
            summary = f"{self.executions:,} executions in {spent:.0f} s of CPU, {len(self.findings)} findings"
            print(f"{self.name}: {summary}", flush=True)
            os._exit(bool(self.findings))  # libFuzzer's own limit is in wall time

    def keep(self, data, error):
        place = traceback.extract_tb(error.__traceback__)[-2 if isinstance(error, Hang) else -1]
        finding = f"{type(error).__name__}-{Path(place.filename).stem}-{place.lineno}"
        if finding not in self.findings:
            self.findings.add(finding)
            (self.folder / f"{finding}.input").write_bytes(data)
            text = "".join(traceback.format_exception(error))
            (self.folder / f"{finding}.txt").write_text(text, "utf-8", "backslashreplace")

    def mutate(self, data, size, seed):
        """The target's own changes keep the syntax; libFuzzer's break it, and use what the code compared."""
        chance = random.Random(seed)
        if chance.random() < 0.25:
            return atheris.Mutate(data, size)
        for _ in range(chance.choice((1, 1, 2, 4))):
            data = self.target.mutate(data, chance)[:size]
        return data

    def start(self):
        corpus = self.folder / "corpus"
        corpus.mkdir(exist_ok=True)
        for seed in self.target.SEEDS:
            (corpus / f"seed-{zlib.crc32(seed):08x}").write_bytes(seed)
        logging.disable()
        signal.signal(signal.SIGPROF, _hang)
        # -timeout ends a hang in C code, which no Python signal handler interrupts.
        flags = [f"-max_len={MAX_BYTES}", "-timeout=600", f"-artifact_prefix={self.folder}/"]
        atheris.Setup([self.name, str(corpus), *flags], self.execute, custom_mutator=self.mutate)
        atheris.Fuzz()


if __name__ == "__main__":
    Run(sys.argv[1], float(sys.argv[2]), Path(sys.argv[3]), Path(sys.argv[4])).start()
