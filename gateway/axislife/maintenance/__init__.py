"""What the ledger means for maintenance: lives, forecasts, lubrication, the service log and what is due."""

from axislife.maintenance.assessment import rated_history
from axislife.maintenance.findings import KINDS
from axislife.maintenance.pump import record_cycle
from axislife.maintenance.service import (
    ACTIONS,
    distinct_scopes as distinct_scopes,
    plain,
    record_service,
    undo_service,
)
from axislife.maintenance.service_log import (
    pump_cycles as pump_cycles,
    service_entries,
    service_page as service_page,
    stream_service as stream_service,
)
from axislife.maintenance.standing import RANK
from axislife.maintenance.status import axis_status, plant_status, urgency
from axislife.maintenance.thinning import thin_history as thin_history
from axislife.maintenance.times import iso, local, parse_time

__all__ = [
    "ACTIONS",
    "KINDS",
    "RANK",
    "axis_status",
    "iso",
    "local",
    "parse_time",
    "plain",
    "plant_status",
    "rated_history",
    "record_cycle",
    "record_service",
    "service_entries",
    "undo_service",
    "urgency",
]
