import argparse
from pathlib import Path

from axislife.broker.credentials import TOKEN, credentials_path, generate
from axislife.broker.mosquitto import write_mosquitto_files
from axislife.plant import load_plant
from axislife.stack import write_stack_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("plant", metavar="PLANT", help="the plant file")
    parser.add_argument(
        "--renew",
        metavar="USER",
        action="append",
        default=[],
        help=f"replace this user's password, or with {TOKEN} the HTTP token; may be repeated",
    )
    parser.add_argument(
        "--mosquitto", metavar="DIR", type=Path, help="also write Mosquitto's password and ACL files here"
    )
    parser.add_argument("--compose", action="store_true", help="also write what the compose stack needs")


def run(args: argparse.Namespace) -> None:
    plant = load_plant(args.plant)
    credentials = generate(plant, frozenset(args.renew))
    print(
        f"{credentials_path(plant)} holds the HTTP token and the passwords of the gateway, nodes and pumps."
    )
    if args.mosquitto:
        write_mosquitto_files(plant, credentials, args.mosquitto)
        print(
            f"Wrote {args.mosquitto / 'passwords'} and {args.mosquitto / 'acl'}: give them to Mosquitto's user, "
            "name them as its password_file and acl_file, and reload it."
        )
    if args.compose:
        env = write_stack_files(plant, credentials)
        print(
            f"Wrote Mosquitto's files and {env}. Grafana's login is admin, with GRAFANA_PASSWORD from there."
        )
        print(
            "Start the stack, or give it the new logins: docker compose up -d && docker compose restart mosquitto"
        )
    else:
        print("A running gateway takes them up by itself. Build again each board whose password is new.")
