"""The [influxdb] table."""

from axislife.plant.fields import Secret, Table, Text


class InfluxDb(Table):
    url: Secret
    org: Text = "plant"
    bucket: Text = "axislife"
    token: Secret | None = None
