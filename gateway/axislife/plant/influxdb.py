"""The [influxdb] table."""

from typing import Annotated

from pydantic import Field

from axislife.plant.fields import Secret, Table, Text

Name = Annotated[Text, Field(min_length=1)]


class InfluxDb(Table):
    url: Secret
    org: Name = "plant"
    bucket: Name = "axislife"
    token: Secret | None = None
    ca: Text | None = None  # for https, in place of the system's authorities
