"""The MQTT broker: how clients reach it, who may do what there, and the embedded one."""
