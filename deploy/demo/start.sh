# Starts the demo profile's container. Each run makes up a new past, so the last one's goes first.
set -e

python - <<'END'
import os
from influxdb_client import InfluxDBClient

with InfluxDBClient("http://influxdb:8086", os.environ["INFLUX_TOKEN"], timeout=120_000, org="plant") as client:
    client.delete_api().delete("1970-01-01T00:00:00Z", "2200-01-01T00:00:00Z", "", "demo")
END
exec axislife demo --listen 0.0.0.0:8080 --speed 1 --with /etc/axislife/settings.toml
