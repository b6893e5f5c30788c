import argparse

from axislife import units
from axislife.catalog import Catalog, Entry, NotFound
from axislife.catalog.entry import ROLES
from axislife.catalog.search import described, search
from axislife.cli.options import quantity
from axislife.cli.output import print_json, print_table
from axislife.errors import UserError
from axislife.formatting import figure

MOST_ROWS = 100


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("query", metavar="QUERY", nargs="*", help="a model, its start, or a whole order code")
    parser.add_argument("--kind", choices=ROLES, metavar="KIND", help=", ".join(ROLES))
    parser.add_argument("--maker", help="such as THK, TBI or HIWIN")
    parser.add_argument("--size", type=units.number, help="the nominal size, or a shaft's diameter in mm")
    parser.add_argument("--lead", type=quantity("length"), help='a screw\'s lead, such as "10 mm"')
    parser.add_argument("--min-rating", type=quantity("force"), metavar="C", help='such as "20 kN"')
    parser.add_argument("--plant", help="include this plant's own parts")
    parser.add_argument(
        "--adopt", action="store_true", help="rate that plant's history by the present catalogue from now on"
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    if args.adopt:
        _adopt(args)
        return
    try:
        found = [entry for entry in search(_catalog(args.plant), " ".join(args.query)) if _fits(entry, args)]
    except NotFound as error:
        raise UserError(str(error)) from None
    if args.json:
        print_json({"parts": [described(entry) for entry in found]})
    elif len(found) == 1:
        print_table(["Column", "Value"], [*found[0].values.items(), ("source", found[0].source)], left=2)
    elif found:
        headings = ["Model", "Kind", "Source", "Size", "C N", "C0 N", "Lead mm"]
        print_table(headings, map(_row, found[:MOST_ROWS]), left=3)
        if len(found) > MOST_ROWS:
            print(f"... and {len(found) - MOST_ROWS:,} more: narrow the search, or use --json")
    else:
        print("No part fits.")


def _catalog(path: str | None) -> Catalog:
    if path is None:
        return Catalog()
    from axislife.plant import load_plant

    return load_plant(path).catalog


def _fits(entry: Entry, args: argparse.Namespace) -> bool:
    return (
        args.kind in (None, entry.kind)
        and (not args.maker or args.maker.lower() == entry.values.get("maker", "").lower())
        and entry.has(size=args.size, lead=args.lead)
        and entry.size_of("C") >= (args.min_rating or 0)
    )


def _row(entry: Entry) -> list[str]:
    return [
        entry.variant,
        entry.kind or "",
        entry.source,
        entry.values.get("size", ""),
        *(figure(entry.size_of(name) or None) for name in ("C", "C0")),
        f"{entry.size_of('lead') * 1000:g}" if "lead" in entry.values else "",
    ]


def _adopt(args: argparse.Namespace) -> None:
    if args.plant is None:
        raise UserError("--adopt changes a plant's ledger: name the plant file with --plant")
    from axislife.ledger import Ledger, adopt
    from axislife.plant import load_plant

    plant = load_plant(args.plant)
    with Ledger.write(plant.data) as ledger:
        changes = adopt(plant, ledger)
    for change in changes:
        print(f"Adopted for {change}")
    print("Restart the gateway if it is running." if changes else "The pinned ratings are the present ones.")
