"""Counts pulses on the RP2040 and RP2350, in PIO state machines.

Both programs keep the count in X and change it in a single instruction, so X is valid between any two.
Neither touches the ISR or a FIFO: a reading is one instruction slipped in from outside, and is never stale.
Together they fill the 32 words of PIO 0, which leaves the other blocks to the Wi-Fi chip's driver.
"""

# The assembler supplies the names in a program's body.
# ruff: noqa: F821
# mypy: disable-error-code="name-defined, import-not-found, untyped-decorator"

import rp2

from axislife_core.native import kernel

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_PUSH_COUNT = 0x403E  # in_(x, 30): thirty bits make a small int, and set off the automatic push
_STEP_CLOCK_HZ = 10_000_000  # slow enough not to see an edge ring


@rp2.asm_pio(autopush=True, push_thresh=30, out_shiftdir=rp2.PIO.SHIFT_RIGHT)
def quadrature() -> None:
    """The count's two low bits are the phase that the pins should show; it steps towards the one they do.

    So the count cannot drift from the encoder, however an edge bounces. A is the `in` pin and B the `jmp`
    pin. Phases 0 to 3 are A B = 00, 10, 11, 01. The first instruction's step is put right like any other.
    """
    label("down")
    jmp(x_dec, "look")
    wrap_target()
    label("look")
    mov(osr, x)
    out(y, 2)
    mov(osr, pins)
    jmp(y_dec, "past_0")
    jmp(pin, "down")  # phase 0: down on B, up on A
    jmp("up_if_set")
    label("past_0")
    mov(osr, invert(pins))
    jmp(y_dec, "past_1")
    jmp(pin, "up")  # phase 1: up on B, down on not A
    label("down_if_set")
    out(y, 1)
    jmp(y_dec, "down")
    jmp("look")
    label("past_1")
    jmp(y_dec, "past_2")
    jmp(pin, "up_if_set")  # phase 2: up on not A, down on not B
    jmp("down")
    label("past_2")
    mov(osr, pins)
    jmp(pin, "down_if_set")  # phase 3: down on A, up on not B
    jmp("up")
    label("up_if_set")
    out(y, 1)
    jmp(not_y, "look")
    label("up")
    mov(y, invert(x))  # PIO can only decrement, and x + 1 = ~(~x - 1)
    jmp(y_dec, "store")
    label("store")
    mov(x, invert(y))
    wrap()


@rp2.asm_pio(autopush=True, push_thresh=30)
def step_direction() -> None:
    """One count for each rising edge of the `in` pin, upward while the `jmp` pin is high."""
    label("next")
    wait(0, pin, 0)
    wait(1, pin, 0)
    jmp(pin, "up")
    jmp(x_dec, "next")
    jmp("next")
    label("up")
    mov(y, invert(x))
    jmp(y_dec, "store")
    label("store")
    mov(x, invert(y))


class PioCounter:
    """PioCounter `index`, from 0 to 3, on A and B or on step and direction."""

    def __init__(self, index: int, kind: str, first: "Any", second: "Any") -> None:
        if kind == "quadrature":
            self._machine = rp2.StateMachine(index, quadrature, in_base=first, jmp_pin=second)
        else:
            self._machine = rp2.StateMachine(
                index, step_direction, freq=_STEP_CLOCK_HZ, in_base=first, jmp_pin=second
            )
        self._machine.active(1)

    @kernel
    def read(self) -> int:
        """The count modulo 2**30. Allocates nothing."""
        machine = self._machine
        machine.exec(_PUSH_COUNT)
        return int(machine.get())
