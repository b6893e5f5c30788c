"""Axes that another gateway of the same site also serves. The running gateway notes them in the ledger."""

from collections.abc import Mapping

from axislife.ledger import Ledger
from axislife.status.alerts import Finding

_KEY = "rival gateways"


def note_rivals(ledger: Ledger, hosts: Mapping[str, str]) -> None:
    """`hosts` has, for each such axis, the computer that the other gateway runs on."""
    known = ledger.get(_KEY, {})
    if known != hosts:
        with ledger.transaction():
            ledger.put(_KEY, hosts)
            for axis in known.keys() ^ hosts.keys():
                ledger.touch(axis)


def rival_findings(ledger: Ledger, now: float | None = None) -> dict[str, Finding]:
    """By axis."""
    hosts: dict[str, str] = ledger.get(_KEY, {})
    findings = {host: _finding(host) for host in set(hosts.values())}
    return {axis: findings[host] for axis, host in hosts.items()}


def _finding(host: str) -> Finding:
    message = (
        f"Another gateway, on {host}, serves an axis of this name on the same broker, so each books the other's "
        "travel and replaces its load model. Stop one of them, or give each its own `site` under [gateway]."
    )
    return Finding("conflict", "", "critical", message)
