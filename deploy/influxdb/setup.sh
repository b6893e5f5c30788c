#!/bin/bash
# The image runs this once, after it has made the plant's bucket.
# Grafana gets a login that can only read, because any of its users can send any query.
set -euo pipefail

plant=$DOCKER_INFLUXDB_INIT_BUCKET_ID
demo=$(influx bucket create --name demo --hide-headers | cut -f 1)

influx v1 dbrp create --bucket-id "$plant" --db axislife --rp autogen --default
influx v1 dbrp create --bucket-id "$demo" --db demo --rp autogen --default
influx v1 auth create --username grafana --password "$INFLUX_READER_PASSWORD" \
    --read-bucket "$plant" --read-bucket "$demo"
