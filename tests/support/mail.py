"""A real mail server on loopback."""

import contextlib
import email
from collections import defaultdict

from aiosmtpd.controller import Controller

from tests.support.machine import free_port


class _Mailboxes:
    def __init__(self, port):
        self.port, self.refused, self.subjects = port, set(), defaultdict(list)

    def url(self, *names):
        to = ",".join(f"{name}@plant.test" for name in names)
        return f"mailto://127.0.0.1:{self.port}?smtp=127.0.0.1&from=axislife@plant.test&to={to}"

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.partition("@")[0] in self.refused:
            return "550 no such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        for address in envelope.rcpt_tos:
            self.subjects[address.partition("@")[0]].append(
                email.message_from_bytes(envelope.content)["Subject"]
            )
        return "250 OK"


@contextlib.contextmanager
def mail_server():
    """Yields the mailboxes: `subjects` by name, and the names that are `refused`."""
    boxes = _Mailboxes(free_port())
    controller = Controller(
        boxes, hostname="127.0.0.1", port=boxes.port, server_hostname="localhost", ready_timeout=30
    )
    controller.start()
    try:
        yield boxes
    finally:
        controller.stop()
