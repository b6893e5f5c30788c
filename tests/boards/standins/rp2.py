"""`rp2`: an assembler for the instructions that we use, after the RP2040 data sheet, and state machines.

A state machine here keeps the limits of the real one and takes its count from the shaft. What the programs
count is tested in the emulator.
"""

import world

_NAMES = {"pins": 0, "x": 1, "y": 2, "osr": 7, "not_y": 3, "x_dec": 2, "y_dec": 4, "pin": 6}


class PIO:
    SHIFT_LEFT, SHIFT_RIGHT = 0, 1


class Program:
    def __init__(self, body, autopush=False, push_thresh=32, in_shiftdir=0, out_shiftdir=0):
        self.name, self.autopush, self.push_thresh = body.__name__, autopush, push_thresh
        self.in_right, self.out_right = bool(in_shiftdir), bool(out_shiftdir)
        words, labels = [], {}

        def emit(operation, operands, target=None):
            words.append((operation << 13 | operands, target))

        vocabulary = dict(
            _NAMES,
            invert=lambda source: source | 8,
            label=lambda name: labels.update({name: len(words)}),
            wrap_target=lambda: labels.update({"wrap_target": len(words)}),
            wrap=lambda: labels.update({"wrap": len(words) - 1}),
            jmp=lambda *given: emit(0, given[0] << 5 if len(given) == 2 else 0, given[-1]),
            wait=lambda level, source, index: emit(1, level << 7 | {6: 1}[source] << 5 | index),
            out=lambda to, bits: emit(3, to << 5 | bits & 31),
            mov=lambda to, source: emit(5, to << 5 | source),
        )
        scope = body.__globals__
        own = dict(scope)
        scope.clear()  # as on a board, a program sees none of its module's names
        scope.update(vocabulary)
        try:
            body()
        finally:
            scope.clear()
            scope.update(own)
        self.opcodes = [word | (labels[target] if target else 0) for word, target in words]
        self.wrap_target, self.wrap_top = labels.get("wrap_target", 0), labels.get("wrap", len(words) - 1)


def asm_pio(**options):
    return lambda body: Program(body, **options)


_loaded = {}


class StateMachine:
    def __init__(self, number, program, freq=-1, *, in_base, jmp_pin):
        if not 0 <= number < 4:
            raise ValueError("StateMachine claimed by external resource")  # Wi-Fi may take any other block
        _loaded[program.name] = len(program.opcodes)
        if sum(_loaded.values()) > 32:
            raise OSError(12)
        assert in_base.mode == jmp_pin.mode == in_base.IN  # an RP2350's pads are isolated until set up
        self._shaft = world.shaft_on(in_base.number)
        if self._shaft.pins[1] is not None:
            assert list(self._shaft.pins) == [in_base.number, jmp_pin.number]
            assert self._shaft.kind[:4] == program.name[:4]
        self._program = program
        self._word = None
        self._active = False

    def active(self, on):
        self._active = bool(on)

    def exec(self, opcode):
        bits = opcode & 31
        assert opcode >> 5 == 0b010_00000_001 and self._word is None  # in x
        if self._program.autopush and bits >= self._program.push_thresh and not self._program.in_right:
            self._word = (self._shaft.position if self._active else 0) & (0x3FFFFFFF >> 30 - bits)

    def get(self):
        word, self._word = self._word, None
        assert word is not None, "get() would wait forever"
        return word
