"""Coverage-guided fuzzing of our parsers with atheris: python -m tests.fuzz. See docs/faults.md."""

import argparse
import importlib.util
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.fuzz.targets import NAMES


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.fuzz", description=__doc__)
    parser.add_argument("targets", nargs="*", metavar="TARGET", help=f"default: {' '.join(NAMES)}")
    parser.add_argument("--minutes", type=float, default=10, help="of CPU time for each (default: 10)")
    parser.add_argument("--folder", type=Path, help="for corpora, logs and findings; a second run continues")
    args = parser.parse_args()
    if unknown := set(args.targets) - set(NAMES):
        parser.error(f"no target {', '.join(unknown)}; there are {', '.join(NAMES)}")
    if not importlib.util.find_spec("atheris"):
        parser.error("this needs atheris: pip install atheris")
    folder = args.folder or Path(tempfile.mkdtemp(prefix="axislife-fuzz-"))
    passed = [fuzz(name, args.minutes, folder / name) for name in args.targets or NAMES]
    return 0 if all(passed) else 1


def fuzz(name, minutes, folder):
    """libFuzzer takes over its process, so each target has one of its own."""
    folder.mkdir(parents=True, exist_ok=True)
    memory = "/dev/shm" if os.path.isdir("/dev/shm") else None  # the targets' files need no disk
    with (folder / "log").open("ab") as log, tempfile.TemporaryDirectory(dir=memory) as scratch:
        command = [sys.executable, "-m", "tests.fuzz.engine", name, str(60 * minutes), folder, scratch]
        status = subprocess.run(command, stderr=log).returncode
    if status:
        print(f"{name} failed: see {folder}", flush=True)
    return status == 0


sys.exit(main())
