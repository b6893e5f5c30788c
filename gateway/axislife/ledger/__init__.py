"""The ledger: the record of all wear and service, in one SQLite file. All SQL is in this package.

The rest of the gateway imports from here, and from none of the modules within. Only `__all__` is for other programs.
"""

from axislife.ledger.alert_log import AlertChange as AlertChange, AlertState as AlertState, Notice as Notice
from axislife.ledger.axes import UNKNOWN_AXIS as UNKNOWN_AXIS, AxisRecord
from axislife.ledger.backups import backup as backup, restore as restore
from axislife.ledger.booking import Ack as Ack, book as book, note_models as note_models
from axislife.ledger.checkpoints import RESOLUTION as RESOLUTION, Checkpoint
from axislife.ledger.clock import CLOCK_SET as CLOCK_SET
from axislife.ledger.corrected import (
    AxisBookings as AxisBookings,
    CorrectedWear as CorrectedWear,
    Piece as Piece,
    measured_motion as measured_motion,
)
from axislife.ledger.database import Damaged as Damaged, LedgerError
from axislife.ledger.descriptions import (
    Action as Action,
    Correction as Correction,
    Described as Described,
    Details as Details,
)
from axislife.ledger.epochs import Epoch as Epoch
from axislife.ledger.health_log import HealthEntry as HealthEntry
from axislife.ledger.leaps import Leaps as Leaps
from axislife.ledger.ledger import Clock, Ledger
from axislife.ledger.lock import sole_gateway as sole_gateway
from axislife.ledger.milestones import FIRST_MOVES as FIRST_MOVES, MILESTONES as MILESTONES
from axislife.ledger.periods import Periods as Periods
from axislife.ledger.pins import adopt as adopt, pinned as pinned
from axislife.ledger.rebuilding import rebuild as rebuild, replacement_times as replacement_times
from axislife.ledger.renaming import rename_axis as rename_axis, undo_rename as undo_rename
from axislife.ledger.reports import (
    HealthMessage as HealthMessage,
    Refused as Refused,
    Report as Report,
    check_size as check_size,
    parse_health as parse_health,
    parse_report as parse_report,
)
from axislife.ledger.service_log import (
    REPLACEMENTS as REPLACEMENTS,
    Done as Done,
    ServiceEntry as ServiceEntry,
    ServiceFilter as ServiceFilter,
    Standing as Standing,
    covering as covering,
)
from axislife.ledger.thinning import checkpoint_silent as checkpoint_silent, thin as thin
from axislife.ledger.trials import trial as trial
from axislife.ledger.verdicts import (
    accept_epoch as accept_epoch,
    dismiss_epoch as dismiss_epoch,
    void_epoch as void_epoch,
)

__all__ = ["AxisRecord", "Checkpoint", "Clock", "Ledger", "LedgerError"]
