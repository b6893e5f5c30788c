"""The boards' name look-up, against a name server of our own."""

import socket

import pytest

from axislife_node.links.lookup import Lookup
from tests.support.machine import wait_until

NAME = b"\x06broker\x04test\x00"
ALIAS = b"\xc0\x0c\x00\x05\x00\x01\x00\x00\x00\x3c\x00\x04\x01b\xc0\x13"
ADDRESS = b"\xc0\x29\x00\x01\x00\x01\x00\x00\x00\x3c\x00\x04\x7f\x00\x00\x09"


@pytest.fixture
def asked():
    """The look-up, and a function that answers its question with records."""
    with socket.socket(type=socket.SOCK_DGRAM) as server:
        server.bind(("127.0.0.1", 0))
        lookup = Lookup("broker.test.", *server.getsockname())
        lookup.ask()
        question, asker = server.recvfrom(512)
        assert question[2:] == b"\x01\x00\x00\x01" + bytes(6) + NAME + b"\x00\x01\x00\x01"

        def reply(*records, id=question[:2]):
            head = id + b"\x81\x80\x00\x01\x00" + bytes([len(records)]) + bytes(4)
            server.sendto(head + question[12:] + b"".join(records), asker)

        yield lookup, reply
        lookup.close()


def test_an_address_behind_an_alias_is_found_and_a_strangers_answer_ignored(asked):
    lookup, reply = asked
    assert lookup.answer() is None
    reply(ADDRESS[:-1] + b"\x08", id=b"")
    reply(ALIAS, ADDRESS)
    assert wait_until(lookup.answer, "the answer") == "127.0.0.9"


@pytest.mark.parametrize("records", [[], [ALIAS], [ADDRESS[:-2]]], ids=["none", "alias", "cut off"])
def test_an_answer_without_an_address_is_an_error(asked, records):
    lookup, reply = asked
    reply(*records)
    with pytest.raises(OSError, match="does not know"):
        wait_until(lookup.answer, "the answer")
