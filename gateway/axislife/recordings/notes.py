"""What a reader skipped, repaired or assumed, for the result's `warnings`."""


def quoted(text: str) -> str:
    """Text from a recording, made short and safe to print on a terminal."""
    shown = "".join(letter if letter.isprintable() else "?" for letter in text.strip()[:80])
    return f'"{shown}"'


class Notes:
    """Each kind of event is kept once, with a count and its first line, so memory stays bounded."""

    def __init__(self) -> None:
        self._found: dict[str, tuple[int, str]] = {}

    def say(self, sentence: str) -> None:
        self._found[sentence] = (0, "")

    def count(self, event: str, line: int, cell: str = "") -> None:
        """`event` follows "3 row(s)" in a sentence."""
        times, first = self._found.get(event) or (
            0,
            f"line {line}" + (f": {quoted(cell)}" if cell.strip() else ""),
        )
        self._found[event] = (times + 1, first)

    def sentences(self) -> dict[str, str]:
        """A sentence for each kind of event."""
        return {
            event: f"{times:,} row(s) {event} (first at {first})." if times else event
            for event, (times, first) in list(self._found.items())
        }
