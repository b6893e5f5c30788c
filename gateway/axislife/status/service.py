"""An entry of the service log, as the commands and the API give it."""

from typing import Annotated

from pydantic import Field
from typing_extensions import TypedDict

from axislife.status.fields import Timestamp
from axislife.status.parts import PartStatus


class ServiceRecord(TypedDict):
    id: int
    revision: Annotated[int, Field(description="Rises with every change to the log.")]
    axis: str
    action: Annotated[str, Field(examples=["lubricated", "replaced", "failed", "inspected"])]
    part: str | None
    at: Timestamp | None
    recorded: Timestamp | None
    who: str | None
    note: str | None
    key: str | None
    undone: Timestamp | None
    undone_by: str | None
    old_parts: Annotated[list[PartStatus], Field(description="The figures of the parts that were taken out.")]


class PumpCycles(TypedDict):
    """A pump's entries for one part, folded into one line."""

    part: str | None
    cycles: int
    first: Timestamp | None
    last: Timestamp | None
