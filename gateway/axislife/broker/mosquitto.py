"""Mosquitto's `password_file` and `acl_file` for a plant. Several sites can share one pair."""

import base64
import hashlib
import re
import secrets
from pathlib import Path

from axislife.broker.access import rights, site_of
from axislife.broker.credentials import Credentials, write_private
from axislife.plant import Plant

# Mosquitto 2.0 reads no other count. The passwords are random, so they need no stretching.
_ITERATIONS = 101
# Each matches all that its file holds about one user.
_RULES = re.compile(r"^user[ \t]+(\S+).*(?:\n(?!user[ \t]).*)*", re.MULTILINE)
_PASSWORD = re.compile(r"^([^:#\n]+):.*", re.MULTILINE)


def write_mosquitto_files(plant: Plant, credentials: Credentials, folder: Path) -> None:
    """Replaces the logins of the plant's own site, and keeps those of the others."""
    site = plant.gateway.site
    rules = _of_other_sites(folder / "acl", _RULES, site)
    passwords = _of_other_sites(folder / "passwords", _PASSWORD, site)
    for user, may in rights(plant).items():
        if user in credentials.passwords:
            topics = [*(f"write {topic}" for topic in may.write), *(f"read {topic}" for topic in may.read)]
            rules.append("\ntopic ".join([f"user {user}", *topics]))
            passwords.append(f"{user}:{_hash(credentials.passwords[user])}")
    write_private(folder / "acl", "\n\n".join(rules) + "\n")
    write_private(folder / "passwords", "\n".join(passwords) + "\n")


def _of_other_sites(path: Path, entry: re.Pattern[str], site: str | None) -> list[str]:
    text = path.read_text("utf-8-sig", "replace") if path.exists() else ""
    return [match[0].rstrip() for match in entry.finditer(text) if site_of(match[1]) != site]


def _hash(password: str) -> str:
    salt = secrets.token_bytes(12)
    digest = hashlib.pbkdf2_hmac("sha512", password.encode(), salt, _ITERATIONS)
    return f"$7${_ITERATIONS}${base64.b64encode(salt).decode()}${base64.b64encode(digest).decode()}"
