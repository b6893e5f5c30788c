"""The plainest gateway, for benchmarks.gateway to compare with: one upsert and one commit for each report."""

import json
import sqlite3
import sys

import paho.mqtt.client as mqtt

port, path, expected = int(sys.argv[1]), sys.argv[2], int(sys.argv[3])
db = sqlite3.connect(path)
db.execute("PRAGMA journal_mode = WAL")  # the cheaper of SQLite's journals
db.execute("PRAGMA synchronous = FULL")
db.execute("CREATE TABLE reports (topic TEXT PRIMARY KEY, seq INTEGER, report BLOB)")
count = 0


def on_message(client: mqtt.Client, userdata: None, message: mqtt.MQTTMessage) -> None:
    global count
    db.execute(
        "INSERT INTO reports VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET seq = excluded.seq, report = excluded.report",
        (message.topic, json.loads(message.payload)["seq"], message.payload),
    )
    db.commit()
    count += 1
    if count == expected:
        print("done", flush=True)


client = mqtt.Client(mqtt.CallbackAPIVersion.VERSION2)
client.on_message = on_message
client.on_subscribe = lambda *_: print("ready", flush=True)
client.connect("127.0.0.1", port)
client.subscribe("axislife/v1/+/report")
client.loop_forever()
