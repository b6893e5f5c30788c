"""The files that a plant is read from, and whether they have changed since."""

import contextlib
from pathlib import Path

from pydantic import TypeAdapter

from axislife.broker.credentials import credentials_path
from axislife.errors import UserError
from axislife.plant import Plant, parse_plant
from axislife.plant.fields import Text
from axislife.plant.reader import read_toml
from axislife.text import read_text

Stamps = dict[Path, tuple[int, ...] | None]


def _stamp(path: Path) -> tuple[int, ...] | None:
    """Follows links, and sees a file that is replaced by an older one or whose permissions are mended."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


class PlantFiles:
    """The plant file, its catalogue files and its credentials. Polled, since network shares send no events."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.text = ""  # of the plant file, as last read
        self._read: Stamps = {}

    def load(self) -> Plant:
        """Each file is stamped before it is read, so that an edit meanwhile is seen afterwards."""
        self._read = {self.path: _stamp(self.path)}
        self.text = read_text(self.path)
        data = read_toml(self.path)
        catalog = data.get("catalog")
        names = catalog.get("files") if isinstance(catalog, dict) else None
        for name in names if isinstance(names, list) else ():
            with contextlib.suppress(ValueError, RuntimeError):  # the plant's own check says what is wrong
                path = self.path.parent / Path(TypeAdapter(Text).validate_python(name)).expanduser()
                self._read[path] = _stamp(path)
        plant = parse_plant(data, self.path)
        self._read[credentials_path(plant)] = _stamp(credentials_path(plant))
        return plant

    def stamps(self) -> Stamps:
        return {path: _stamp(path) for path in self._read}

    @property
    def edited(self) -> bool:
        """Since the last `load`, whether or not that succeeded."""
        return self.stamps() != self._read


def lost_its_end(text: str, whole: str) -> bool:
    """Whether `text` is `whole` without its last lines, as half a save would be. Refuses one cut within a line."""
    rest = whole[len(text) :]
    if not whole.startswith(text) or not rest.strip():
        return False
    if not text.endswith("\n") and not rest.startswith("\n"):
        raise UserError(
            "it breaks off within its last line, as if it were half saved; if it is whole, add an empty line to it"
        )
    return True
