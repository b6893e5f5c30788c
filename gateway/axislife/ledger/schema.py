"""The ledger's tables, which docs/ledger.md describes.

Format N is what the files `formats/N*.sql` make of format N - 1. A new ledger goes through all of them, and an
older one through those that it lacks, so the two cannot differ.
"""

from pathlib import Path

FILE_NAME = "ledger.sqlite"
APPLICATION_ID = 0x41584C46  # "AXLF"
VERSION = 2


def migration(version: int) -> str:
    """The script that takes a ledger from this format, or from 0 for an empty file, to the present one."""
    folder = Path(__file__).with_name("formats")
    files = [
        file
        for number in range(version + 1, VERSION + 1)
        for file in sorted([*folder.glob(f"{number}.sql"), *folder.glob(f"{number}-*.sql")])
    ]
    steps = "\n".join(file.read_text("utf-8") for file in files)
    header = f"PRAGMA application_id = {APPLICATION_ID}; PRAGMA user_version = {VERSION};"
    return f"BEGIN IMMEDIATE;\n{steps}\n{header} COMMIT;"


# Every column that holds a time, so that stamps from a wrong clock can be put right.
TIMES = {
    "axes": ("first_seen", "seen", "reported", "checkpointed", "rival_seen", "corrected", "changed"),
    "epochs": ("first_seen", "booked_at", "held_at"),
    "history": ("time",),
    "bookings": ("time",),
    "descriptions": ("since",),
    "corrections": ("recorded", "at", "undone"),
    "condition_spans": ("start", "time"),
    "peaks": ("time",),
    "health_log": ("time",),
    "service": ("at", "recorded", "undone"),
    "alert": ("since", "told_at", "snoozed_until", "due"),
    "destination": ("failing", "refused", "told_at"),
    "alert_change": ("time",),
    "outbox": ("time",),
}
