"""A planner who edits the plant file and corrects history while all else goes wrong, and in the end puts both right."""

import json

from axislife.ledger import Ledger
from tests.faults.processes import Program, open_files
from tests.support.machine import AXISLIFE, axislife

_TRUE_MASS = '"80 kg"'


class Planner:
    """The gateway reads `plant`, where the masses of the axes in `mistyped` change. Their nodes follow it.

    The axes in `misjudged` count under their true masses throughout. Only their history is corrected to wrong ones,
    so undoing that must give every integer back.
    """

    def __init__(self, plant, settings, axes, mistyped, misjudged):
        """`axes` has each one's table."""
        self.plant = plant
        self.true_plant = plant.with_name("true.toml")
        self.broken = False
        self._settings, self._axes, self._mistyped, self._misjudged = settings, axes, mistyped, misjudged
        self._command = None
        self._write(self.true_plant, ())
        self._write(plant, ())

    @property
    def busy(self):
        if self._command and not self._command.running:
            # 2 is a clear error, as on a full disk or beside a frozen gateway.
            assert self._command.reap() in (0, 2), f"see {self._command.log}"
            self._command = None
        return self._command is not None

    def edit(self, chance):
        spare = f'[axis.spare]\nlike = "{self._misjudged[0]}"\n[axis.last]\nlike = "spare"\n'
        self._write(self.plant, self._mistyped, chance, spare * chance.randrange(2))
        self.broken = False

    def break_file(self):
        self.plant.write_text(self.plant.read_text() + "\n[axis.half")
        self.broken = True

    def begin_command(self, chance, data):
        name = chance.choice([*self._mistyped, *self._misjudged])
        plant, words = self.plant, ["correct"]
        if name in self._misjudged:
            self._write(plant := self.plant.with_name("wrong.toml"), [name], chance)
            words = chance.choice([words, [*words, "--since", "1 min ago"], ["changed", "--at", "1 min ago"]])
        if (standing := _standing(data, name)) and chance.random() < 0.4:
            words = ["undo", standing[-1]]
        self._command = Program(plant.with_name("history.log"), [*AXISLIFE, "history", plant, name, *words])
        self._command.start()

    def has_open(self, folder):
        return any(path.parent == folder for path in open_files(self._command.process.pid))

    def kill_command(self):
        if self.busy:
            self._command.kill()
            self._command = None

    def mend_file(self):
        self._write(self.plant, ())
        self.broken = False

    def mend_history(self, data):
        for name in self._misjudged:
            for number in reversed(_standing(data, name)):
                self._history(name, "undo", number)
        for name in self._mistyped:
            self._history(name, "correct")

    def entries(self):
        return [entry for name in self._axes for entry in self._history(name, "list")["history"]]

    def _history(self, *words):
        result = axislife("history", self.plant, *words, "--json")
        assert result.returncode == 0, result.stderr
        return json.loads(result.stdout)

    def _write(self, path, wrong, chance=None, more=""):
        assert all(_TRUE_MASS in table for table in self._axes.values())
        tables = [
            table.replace(_TRUE_MASS, f'"{chance.randrange(30, 200)} kg"') if name in wrong else table
            for name, table in self._axes.items()
        ]
        # In one step: a gateway that starts on half a file ends with an error.
        (draft := path.with_suffix(".draft")).write_text(self._settings + more + "".join(tables))
        draft.replace(path)


def _standing(data, name):
    with Ledger.read(data) as ledger:
        return [entry.id for entry in ledger.corrections.of_axis(name) if entry.undone is None]
