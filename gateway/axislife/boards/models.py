"""The supported boards: their default pins, and the pins that they cannot give."""

from dataclasses import dataclass

MAX_AXES = 3
OLDEST_MICROPYTHON = (1, 26)  # the first with esp32.PCNT and with `hard` on rp2's timers


@dataclass(frozen=True)
class Board:
    name: str
    port: str  # MicroPython's sys.platform
    processor: str  # as mpy-cross names it
    led: int | str
    counters: tuple[tuple[int, int], ...]  # one pair for each counter that the board has
    digital: tuple[int, ...]
    analogue: tuple[int, ...]  # all that can measure a voltage
    usable: frozenset[int]
    reserved: dict[int, str]

    def objection(self, pin: int, analogue: bool) -> str | None:
        """Why `pin` cannot serve, if so."""
        if pin in self.reserved:
            return f"GPIO {pin} {self.reserved[pin]} on the {self.name}"
        if pin not in self.usable:
            return f"the {self.name} has no GPIO {pin}"
        if analogue and pin not in self.analogue:
            shared = " (Wi-Fi takes the second ADC)" if self.port == "esp32" else ""
            return f"GPIO {pin} cannot measure a voltage on the {self.name}{shared}"
        return None


def _pico(name: str, processor: str) -> Board:
    return Board(
        name,
        port="rp2",
        processor=processor,
        led="LED",
        counters=((2, 3), (4, 5), (6, 7), (8, 9)),
        digital=tuple(range(10, 23)),
        analogue=(26, 27, 28),
        usable=frozenset([*range(23), 26, 27, 28]),
        reserved=dict.fromkeys((23, 24, 25, 29), "belongs to the Wi-Fi chip"),
    )


_ESP32 = Board(
    "esp32",
    port="esp32",
    processor="xtensawin",
    led=2,
    counters=((18, 19), (21, 22), (25, 26), (13, 14)),
    digital=(4, 23, 27, 32, 33),
    analogue=(34, 35, 36, 39, 32, 33),
    usable=frozenset([4, 5, 13, 14, 16, 17, 18, 19, 21, 22, 23, 25, 26, 27, 32, 33, 34, 35, 36, 39]),
    reserved={
        **dict.fromkeys((0, 12, 15), "sets how the chip starts"),
        **dict.fromkeys((1, 3), "carries the USB serial line"),
        2: "drives the status LED",
        **dict.fromkeys(range(6, 12), "belongs to the flash"),
    },
)

BOARDS = {board.name: board for board in (_pico("pico-w", "armv6m"), _pico("pico2-w", "armv7emsp"), _ESP32)}
