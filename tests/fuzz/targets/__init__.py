"""A target has SEEDS, `check(data, folder)`, which fails on a finding, and `mutate(data, chance)`."""

import importlib

NAMES = (
    "order_codes",
    "recordings",
    "reports",
    "flash",
    "frames",
    "workbooks",
    "mtconnect",
    "klipper",
    "modbus",
    "grbl",
    "source_tables",
    "mqtt",
    "full_reports",
    "plant_files",
)


def load(name):
    return importlib.import_module(f"{__name__}.{name}")
