"""Finds boards among the computer's serial ports."""

from serial.tools.list_ports import comports

from axislife.errors import UserError

_MICROPYTHON_ON_PICO = (0x2E8A, 0x0005)


def pico_ports() -> list[str]:
    """An ESP32 is never guessed: its adapter looks like a machine controller's, which opening may reset."""
    ports = sorted(port.device for port in comports() if (port.vid, port.pid) == _MICROPYTHON_ON_PICO)
    if not ports:
        others = ", ".join(sorted(port.device for port in comports() if port.vid)) or "none"
        raise UserError(
            "no Pico with MicroPython is plugged in: plug it in, or name the board's port with --port "
            f"(USB serial ports here: {others})"
        )
    return ports
