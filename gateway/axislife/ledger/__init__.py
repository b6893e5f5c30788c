"""The ledger: the record of all wear and service, in one SQLite file. All SQL is in this package."""

from axislife.ledger.axes import AxisRecord
from axislife.ledger.database import LedgerError
from axislife.ledger.history import Checkpoint
from axislife.ledger.ledger import Clock, Ledger

__all__ = ["AxisRecord", "Checkpoint", "Clock", "Ledger", "LedgerError"]
