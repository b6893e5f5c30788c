"""InfluxDB as a view of the ledger. docs/influxdb.md describes the measurements."""
