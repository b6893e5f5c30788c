import argparse
import shlex
from pathlib import Path

from axislife.errors import UserError

_PACKAGE = Path(__file__).parents[1]
TEMPLATE = _PACKAGE / "plant" / "template.toml"
EXAMPLES = {path.stem: path for path in sorted((_PACKAGE / "examples").glob("*.toml"))}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "plant", metavar="PLANT", nargs="?", default="plant.toml", help="the file to write (plant.toml)"
    )
    parser.add_argument(
        "--example", choices=EXAMPLES, metavar="NAME", help=f"a whole machine: {', '.join(EXAMPLES)}"
    )


def run(args: argparse.Namespace) -> None:
    path = Path(args.plant)
    if path.is_dir():
        path /= "plant.toml"
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(_plant_file(args.example))
    except FileExistsError:
        raise UserError(f"{path} exists and is left as it is: name another file") from None
    print(f"Wrote {path}. Describe your axis in it, then run: axislife predict {shlex.quote(str(path))}")


def _plant_file(example: str | None) -> bytes:
    """An example describes only its machine, and takes the site's settings from the template."""
    template = TEMPLATE.read_bytes()
    return (
        EXAMPLES[example].read_bytes() + template[template.index(b"\n[gateway]") :] if example else template
    )
