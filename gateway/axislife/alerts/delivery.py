"""Sends one notification through Apprise. A URL holds secrets, so a destination is only ever named by its place."""

import hashlib
import logging
from functools import cached_property

from axislife.errors import UserError
from axislife.ledger import Notice
from axislife.plant.maintenance import Alerts

_TYPES = {None: "success", "warning": "warning", "critical": "failure"}
# Apprise waits 4 s. A slow service that takes the message and answers later would get it again and again.
_ANSWER_SECONDS = 15.0


def destination_name(place: int) -> str:
    return f"alerts.notify[{place + 1}]"


class Destination:
    """For one thread at a time."""

    def __init__(self, place: int, url: str) -> None:
        import apprise  # slow to load, and most commands send nothing

        # These two write URLs, and the answers to them, into their logs.
        for name in ("apprise", "urllib3"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        self.place = place
        self._url = url.strip()
        self._apprise = apprise.Apprise(asset=apprise.AppriseAsset(app_id="axislife", async_mode=False))
        service = apprise.Apprise.instantiate(self._url, asset=self._apprise.asset)
        if not service or not self._apprise.add(service):
            raise UserError(f'{self.name} is not a URL that Apprise can use, such as "json://host:9000/hook"')
        self.longest: int = service.body_maxlen  # characters
        if "rto=" not in self._url:
            service.socket_read_timeout = max(service.socket_read_timeout, _ANSWER_SECONDS)
        # A plugin asks these two about each recipient. Apprise's own forget the answers after one call.
        vars(service).update(is_delivered=self._has_taken, mark_delivered=self._note_taken)
        self.taken: set[str] = set()  # the recipients that have the last notice

    @property
    def name(self) -> str:
        return destination_name(self.place)

    @cached_property
    def fingerprint(self) -> str:
        """Tells the URL from others in the ledger. It is slow to work out, which guards a password in it."""
        return hashlib.pbkdf2_hmac("sha256", self._url.encode(), b"axislife destination", 50_000, 8).hex()

    def send(self, notice: Notice) -> bool:
        """Whether all recipients have it now. Blocks until the service has answered or timed out."""
        self.taken = set(notice.taken.split())
        kind = _TYPES[notice.level]
        return bool(self._apprise.notify(notice.body, notice.title, notify_type=kind, body_format="text"))

    def _has_taken(self, key: object, per_message: bool = False) -> bool:
        return _recipient(key) in self.taken

    def _note_taken(self, key: object, per_message: bool = False) -> None:
        # Neither an icon nor Apprise's own mark for a whole piece of text is a recipient.
        if not per_message and type(key) is not object:
            self.taken.add(_recipient(key))


def _recipient(key: object) -> str:
    return hashlib.sha256(repr(key).encode()).hexdigest()[:8]


def destinations(alerts: Alerts) -> list[Destination]:
    return [Destination(place, url.reveal()) for place, url in enumerate(alerts.notify)]
