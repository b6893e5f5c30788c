"""Mosquitto's `password_file` and `acl_file` for a plant."""

import base64
import hashlib
import secrets
from pathlib import Path

from axislife.broker.access import rights
from axislife.broker.credentials import Credentials, write_private
from axislife.plant import Plant

# Mosquitto 2.0 reads no other count. The passwords are random, so they need no stretching.
_ITERATIONS = 101


def write_mosquitto_files(plant: Plant, credentials: Credentials, folder: Path) -> None:
    users = {user: may for user, may in rights(plant).items() if user in credentials.passwords}
    rules = []
    for user, may in users.items():
        rules += [f"user {user}", *(f"topic write {topic}" for topic in may.write)]
        rules += [*(f"topic read {topic}" for topic in may.read), ""]
    write_private(folder / "acl", "\n".join(rules))
    write_private(
        folder / "passwords", "".join(f"{user}:{_hash(credentials.passwords[user])}\n" for user in users)
    )


def _hash(password: str) -> str:
    salt = secrets.token_bytes(12)
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, _ITERATIONS)
    return f"$7${_ITERATIONS}${base64.b64encode(salt).decode()}${base64.b64encode(digest).decode()}"
