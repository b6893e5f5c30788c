"""The ways to the gateway: MQTT over Wi-Fi, or frames over a serial line."""
