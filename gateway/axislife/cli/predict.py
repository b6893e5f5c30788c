import argparse

from axislife.cli.output import print_axes
from axislife.errors import UserError
from axislife.mechanics.predict import NO_DUTY, predict, predict_from
from axislife.plant import Plant, load_plant
from axislife.status.caveats import Caveat
from axislife.status.summary import Prediction


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument("--axis", help="only this axis")
    parser.add_argument(
        "--measured",
        action="store_true",
        help="under the duty in the ledger, not the planned one; books nothing",
    )
    parser.add_argument("--json", action="store_true", help="print JSON")


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    if args.measured:
        print_axes(_measured(plant, args.axis), args.json)
        return
    axes = plant.select(args.axis)
    if not any(axis.table.duty for axis in axes):
        raise UserError(f"{args.plant}: axis.{axes[0].name} {NO_DUTY}")
    print_axes([predict(axis) for axis in axes], args.json)


def _measured(plant: Plant, name: str | None) -> list[Prediction]:
    from axislife.history.measured import MeasuredDuty  # a plain prediction starts sooner without the ledger
    from axislife.ledger import Ledger, pinned
    from axislife.maintenance.description import doubt_caveats

    predictions, measured = [], False
    with Ledger.read(plant.data) as ledger, ledger.snapshot():
        for axis in pinned(plant, ledger).select(name):
            duty = MeasuredDuty(ledger, axis)
            if duty.travel:
                wear, pace, doubts = duty.wear()
                prediction, measured = predict_from(axis, wear, pace), True
                prediction["warnings"] += doubt_caveats(plant, doubts)
            else:
                prediction = predict(axis)
                prediction["warnings"].append(
                    Caveat(
                        "data",
                        "The ledger holds no travel of this axis, so these figures are for its planned duty.",
                    )
                )
            predictions.append(prediction)
    if not measured:
        raise UserError(
            f"the ledger holds no travel of {name or 'any axis'}: run a node, or leave out --measured"
        )
    return predictions
