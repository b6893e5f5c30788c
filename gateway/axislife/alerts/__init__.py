"""Telling people: the record of alerts, notifications, and the gateway's task that keeps both up."""

from axislife.alerts.states import acknowledge, alert_changes, snooze
from axislife.alerts.watch import Watch

__all__ = ["Watch", "acknowledge", "alert_changes", "snooze"]
