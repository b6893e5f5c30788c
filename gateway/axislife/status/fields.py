"""Field types that the status's objects share."""

from typing import Annotated, Literal

from pydantic import Field, WithJsonSchema

Timestamp = Annotated[str, WithJsonSchema({"type": "string", "format": "date-time"})]  # ISO 8601, in UTC
Share = Annotated[float, Field(description="A share: 1 is all of it.")]
Level = Literal["warning", "critical"]
