"""What docker-compose.yml needs beside the plant file: its passwords in `.env`, and Mosquitto's files."""

import os
import re
from pathlib import Path

from axislife.broker.credentials import Credentials, new_secret, write_private
from axislife.broker.mosquitto import write_mosquitto_files
from axislife.errors import UserError
from axislife.plant import Plant
from axislife.text import read_text

SECRETS = (
    "GRAFANA_PASSWORD",
    "GRAFANA_SECRET_KEY",
    "INFLUX_PASSWORD",
    "INFLUX_TOKEN",
    "INFLUX_READER_PASSWORD",
)
_IMAGE_USER = 10001  # as in the Dockerfile
_HEADER = "# Written by `axislife credentials --compose`. Keep it private and out of version control."
_OWNER = re.compile(r"""^[ \t]*(?:export[ \t]+)?STACK_OWNER[ \t]*=[ \t]*["']?(\d+):(\d+)""", re.MULTILINE)
_SETTING = re.compile(r"""^[ \t]*(?:export[ \t]+)?(\w+)[ \t]*=[ \t]*["']?[^\s"'#]""", re.MULTILINE)


def write_stack_files(plant: Plant, credentials: Credentials) -> Path:
    """Returns the path of `.env`. Its settings stay: the servers take their passwords at their first start."""
    folder = plant.path.parent
    if (
        plant.path.parts[-2:] != ("stack", "plant.toml")
        or not (folder.parent / "docker-compose.yml").exists()
    ):
        raise UserError(
            f"the compose stack reads stack/plant.toml beside docker-compose.yml, and not {plant.path}: "
            "copy deploy/plant.toml there and add your axes"
        )
    write_mosquitto_files(plant, credentials, folder / "mosquitto")
    status = folder.stat()
    user, group = (status.st_uid, status.st_gid) if status.st_uid else (_IMAGE_USER, _IMAGE_USER)
    env = folder.parent / ".env"
    if chosen := env.exists() and _OWNER.search(read_text(env)):
        user, group = int(chosen[1]), int(chosen[2])
    if os.name == "posix" and os.geteuid() == 0:
        # The containers have no right to read another's files, even as root.
        for path in (folder, *folder.rglob("*")):
            os.chown(path, user, group, follow_symlinks=False)
    _complete(env, {name: new_secret() for name in SECRETS} | {"STACK_OWNER": f"{user}:{group}"})
    return env


def _complete(env: Path, settings: dict[str, str]) -> None:
    text = read_text(env).rstrip("\n") if env.exists() else _HEADER
    given = set(_SETTING.findall(text))
    lines = [text, *(f"{name}={value}" for name, value in settings.items() if name not in given)]
    write_private(env, "\n".join(lines) + "\n")
