"""The credentials file: a password for the gateway and for each node and pump, and the HTTP token."""

import json
import os
import secrets
from dataclasses import dataclass, field
from pathlib import Path

from axislife.broker.access import rights
from axislife.errors import UserError
from axislife.plant import Plant
from axislife.plant.fields import suggestion
from axislife.plant.reader import read_toml

VERSION = 1
TOKEN = "axislife.token"  # stands for the HTTP token among the user names


@dataclass(frozen=True)
class Credentials:
    token: str | None = field(repr=False)
    passwords: dict[str, str] = field(repr=False)  # by MQTT user name


def credentials_path(plant: Plant) -> Path:
    return plant.file(plant.gateway.credentials or "credentials.toml")


def load_credentials(plant: Plant) -> Credentials | None:
    """None where the plant has none, which serves on loopback only."""
    path = credentials_path(plant)
    if path.exists():
        return _read(path)
    if plant.gateway.credentials:
        raise UserError(f"{path} is missing: run `axislife credentials {plant.path}`")
    return None


def http_token(plant: Plant) -> str | None:
    if plant.gateway.token:
        token = plant.gateway.token.reveal()
        if not token.strip():
            raise UserError(f"{plant.path}: gateway.token is empty: give one, or remove the key")
        return token
    credentials = load_credentials(plant)
    return credentials.token if credentials else None


def new_secret() -> str:
    return secrets.token_hex(20)


def generate(plant: Plant, renew: frozenset[str] = frozenset()) -> Credentials:
    """Adds what the file lacks, and replaces the secrets of the users (or TOKEN) in `renew`."""
    path, users = credentials_path(plant), rights(plant)
    for user in renew - {TOKEN, *users}:
        raise UserError(f'--renew: there is no user "{user}"; {suggestion(user, [*users, TOKEN])}')
    old = _read(path) if path.exists() else Credentials(None, {})
    kept = {user: password for user, password in old.passwords.items() if user not in renew}
    passwords = kept | {user: new_secret() for user in users if user not in kept}
    token = old.token if old.token and TOKEN not in renew else new_secret()
    lines = [
        "# Written by `axislife credentials`. Keep it private and out of version control.",
        f"version = {VERSION}",
        f"token = {json.dumps(token)}  # for the page and the HTTP API",
        "",
        "[mqtt]  # user name = password",
        *(f"{json.dumps(user)} = {json.dumps(password)}" for user, password in passwords.items()),
    ]
    write_private(path, "\n".join(lines) + "\n")
    return Credentials(token, passwords)


def write_private(path: Path, text: str) -> None:
    """Replaces the file in one step with one that only its owner can read."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{secrets.token_hex(4)}")
    try:
        with open(os.open(draft, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600), "wb") as file:
            file.write(text.encode())
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _read(path: Path) -> Credentials:
    data = read_toml(path)
    version, token, passwords = data.get("version"), data.get("token"), data.get("mqtt", {})
    if isinstance(version, int) and version > VERSION:
        raise UserError(f"{path} is from a newer axislife: upgrade this one")
    if version != VERSION or not isinstance(passwords, dict):
        raise UserError(f"{path} is no credentials file: move it away and run `axislife credentials`")
    for name, secret in [*passwords.items(), *([] if token is None else [("token", token)])]:
        if not isinstance(secret, str) or not secret.strip() or not secret.isprintable():
            raise UserError(f'{path}: {name}: needs a secret in quotes, as in "user.name" = "password"')
    return Credentials(token, passwords)
