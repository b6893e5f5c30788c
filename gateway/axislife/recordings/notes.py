"""What a reader skipped, repaired or assumed, for the result's `warnings`."""


def quoted(text: str) -> str:
    """Text from a recording, made short and safe to print on a terminal."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text.strip()[:80])
    return f'"{shown}"'


class Notes:
    """Each kind of event is kept once, with a count and its first line, so memory stays bounded."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[int, str, str]] = {}  # how often, of what, and where first

    def say(self, sentence: str) -> None:
        self._found[sentence] = (0, "", "")

    def count(self, event: str, line: int, cell: str = "") -> None:
        """`event` follows "3 row(s)" in a sentence."""
        self._add(event, "row(s)", f"line {line}" + (f": {quoted(cell)}" if cell.strip() else ""))

    def count_at(self, event: str, seconds: float) -> None:
        """`event` follows "3 time(s)". `seconds` count from the first sample."""
        self._add(event, "time(s)", f"{seconds:,.3f} s")

    def _add(self, event: str, what: str, where: str) -> None:
        times, _, first = self._found.get(event) or (0, what, where)
        self._found[event] = (times + 1, what, first)

    def sentences(self) -> dict[str, str]:
        """A sentence for each kind of event."""
        return {
            event: f"{times:,} {what} {event} (first at {first})." if times else event
            for event, (times, what, first) in list(self._found.items())
        }
