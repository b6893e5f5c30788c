"""The [gateway] and [mqtt] tables."""

from axislife.plant.fields import Secret, Table, Text


class Gateway(Table):
    data: Text = "data"
    listen: Text = "127.0.0.1:8080"


class Mqtt(Table):
    url: Secret | None = None
    listen: Text = "127.0.0.1:1883"
