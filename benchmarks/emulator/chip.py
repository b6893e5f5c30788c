"""A Pico W in rp2040py, with encoders on its pins.

Left to itself that emulator downloads firmware, and relays the board's packets to the internet. Here the firmware
is a file, UDP goes nowhere, and TCP reaches one port on loopback.
"""

import asyncio
from pathlib import Path

import littlefs
from rp2040py.device.bootrom import BOOTROM_B1
from rp2040py.device.load_flash import load_uf2
from rp2040py.execute_batch import execute_batch
from rp2040py.external.cyw43 import Cyw43439
from rp2040py.external.cyw43.nat import TcpReflector
from rp2040py.memory_map import FLASH_START_ADDRESS
from rp2040py.simulator import Simulator
from rp2040py.usb.cdc import USBCDC
from rp2040py.utils.logging import ConsoleLogger, LogLevel

CLOCK_HZ = 125e6
BROKER = "192.0.2.1"  # what the board is told: an address for documentation, which is never dialled
_BLOCK, _BLOCKS, _FLASH = 4096, 212, 2 << 20  # the Pico W's file system, at the end of its flash
_STACK_TOP, _STACK = 0x20042000, 8192
_PAINT = 0xA5A5A5A5
_SETTLING = 20  # PIO instructions, within which a counter has seen an edge
_TICK_BATCH = 16  # instructions between two updates of the clock, unless an alarm is due


class NoUdp:
    def maybe_handle(self, _frame):
        return True


def file_system(folder: Path) -> bytes:
    image = littlefs.LittleFS(block_size=_BLOCK, block_count=_BLOCKS, prog_size=256, disk_version=0x20000)
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder).as_posix()
        if path.is_dir():
            image.mkdir(name)
        else:
            with image.open(name, "wb") as file:
                file.write(path.read_bytes())
    return bytes(image.context.buffer)


class Chip:
    """Make it within a running event loop. `console` has what the board has printed."""

    def __init__(self, uf2: Path, folder: Path, broker_port: int | None) -> None:
        self._simulator = Simulator()
        self._simulator.bind_loop()
        self._simulator.stopped = False
        self.mcu = mcu = self._simulator.rp2040
        mcu.logger = ConsoleLogger(LogLevel.ERROR)
        mcu.load_bootrom(BOOTROM_B1)
        load_uf2(uf2, mcu)
        mcu.flash[_FLASH - _BLOCK * _BLOCKS : _FLASH] = file_system(folder)
        radio = Cyw43439()
        radio.attach(mcu)

        async def connect(host, port):
            if (host, port) != (BROKER, broker_port):
                raise OSError("the emulated board reaches only its broker")
            return await asyncio.open_connection("127.0.0.1", port)

        bridge = radio.bus.nat_bridge
        assert bridge._udp and bridge._tcp, "rp2040py has changed: see that it still reaches nothing outside"
        bridge._udp = NoUdp()
        bridge._tcp = TcpReflector(
            mcu, radio.bus.queue_rx_ethernet_frame, connect_timeout=3600, connect_fn=connect
        )
        self.console = bytearray()
        self._usb = USBCDC(mcu.usb_ctrl)
        self._usb.on_serial_data = self.console.extend
        self._answer, mcu.usb_ctrl.on_endpoint_read = mcu.usb_ctrl.on_endpoint_read, self._read_asked
        self._asked, self._typed = None, bytearray()
        self._convert, self.resets = mcu.adc.on_adc_read, 0
        mcu.watchdog.on_watchdog_trigger = self._reset
        mcu.core.pc = FLASH_START_ADDRESS

    def _read_asked(self, endpoint, size):
        """rp2040py would answer with an empty packet every 10 µs, as no computer does, and keep the CPU busy."""
        if endpoint and not self._typed:
            self._asked = endpoint, size
            return
        if endpoint:
            for byte in self._typed[:size]:
                self._usb.send_serial_byte(byte)
            del self._typed[:size]
        self._answer(endpoint, size)

    def type(self, data: bytes) -> None:
        self._typed += data
        asked, self._asked = self._asked, None
        if asked:
            self._read_asked(*asked)

    def _reset(self):
        self.resets += 1

    @property
    def seconds(self) -> float:
        return self.mcu.clock.nanos / 1e9

    @property
    def busy_seconds(self) -> float:
        return self.mcu.core.cycles / CLOCK_HZ

    async def run(self, seconds, until=lambda: False):
        end = self.seconds + seconds
        while self.seconds < end and not until():
            # The counters are run at each edge. Running them between edges too would only cost time.
            self.mcu.pio[0].stopped = True
            execute_batch(self._simulator, _TICK_BATCH)
            # At Python's prompt nothing may be due, and then the emulator's clock would stand for good.
            if self.resets or self._simulator.stopped or self.console.endswith(b">>> "):
                raise SystemExit(
                    f"The board has stopped at {self.seconds:.1f} s.\n{bytes(self.console[-900:])}"
                )
            await asyncio.sleep(0)

    def turn_encoder(self, counter, pins, edges):
        """`edges` has the time from now and the count after each, in order."""
        machine, (a, b) = self.mcu.pio[0].machines[counter], (self.mcu.gpio[pin] for pin in pins)
        start, edges, count = self.seconds, iter(edges), 0

        def edge():
            nonlocal count
            a.set_input_value((count + 1) >> 1 & 1)
            b.set_input_value(count >> 1 & 1)
            for _ in range(_SETTLING):
                machine.step()
            time, count = next(edges, (None, count))
            if time is not None:
                alarm.schedule(max(1.0, (start + time - self.seconds) * 1e9))

        alarm = self.mcu.clock.create_alarm(edge)
        edge()

    def apply_voltage(self, volts):
        """`volts` gives the voltage on any analogue pin from the time since now."""
        adc, start = self.mcu.adc, self.seconds

        def read(channel):
            adc.channel_values[channel] = min(4095, max(0, round(volts(self.seconds - start) / 3.3 * 4095)))
            self._convert(channel)

        adc.on_adc_read = read

    def paint_stack(self):
        for address in range(_STACK_TOP - _STACK, self.mcu.core.sp - 64, 4):
            self.mcu.write_uint32(address, _PAINT)

    @property
    def stack_bytes(self) -> int:
        """The most in use since `paint_stack`."""
        words = range(_STACK_TOP - _STACK, _STACK_TOP, 4)
        return _STACK_TOP - next(address for address in words if self.mcu.read_uint32(address) != _PAINT)
