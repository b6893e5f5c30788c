"""An .xlsx workbook, through the reader to its summary. The input is its XML parts, which are packed here."""

import datetime
import io
import zipfile

import openpyxl

from axislife.recordings import Choices
from tests.fuzz.targets.recordings import AXES, check_file
from tests.fuzz.text_changes import mutator

_PART = b"\n#part "
_KEPT = ("[Content_Types].xml", "xl/workbook.xml", "xl/_rels/", "xl/worksheets/", "xl/shared", "xl/styles")


def _seed(*sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    with zipfile.ZipFile(file) as archive:
        names = [name for name in archive.namelist() if name.startswith(_KEPT)]
        return b"".join(
            _PART + name.encode() + b"\n" + archive.read(name).replace(b"><", b">\n<") for name in names
        )


_TIMES = (float, lambda n: datetime.datetime(2025, 3, 4, 10, 0, n), lambda n: datetime.timedelta(seconds=n))
SEEDS = [
    _seed([["Rig", True, "=1+1"]], [["Time (s)", "X (mm)"], *([time(n), n * n + 0.125] for n in range(8))])
    for time in _TIMES
]
mutate = mutator(SEEDS)


def check(data, folder):
    """What comes before the first part is written over the archive's end, to damage the packing too."""
    damage, *parts = data.split(_PART)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, xml in dict(part.partition(b"\n")[::2] for part in parts).items():
            archive.writestr(name.replace(b"\0", b"").decode("latin-1") or "part", xml)
    packed = bytearray(file.getvalue())
    at = max(0, len(packed) - sum(damage))
    packed[at : at + len(damage)] = damage
    check_file(bytes(packed), folder, Choices(), AXES["plain"])
