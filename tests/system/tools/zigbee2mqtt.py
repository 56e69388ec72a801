"""A stand-in for Zigbee2MQTT, with the messages of 2.14.1 in their order. Usage: zigbee2mqtt.py BASE_TOPIC PASSWORD

It takes its state from files: channel, air, and fault, which names a way to fail. It keeps its channel setting in the
file "setting". When one of the files changes, it publishes its info again, and then copies them into "published".
"""

import json
import sys
from pathlib import Path

from paho.mqtt import client as mqtt

PREFIX = f"{sys.argv[1]}/bridge/"
client = mqtt.Client()


def state(name):
    return Path(name).read_text().strip()


def publish(topic, message, retain=False):
    client.publish(PREFIX + topic, json.dumps(message, separators=(",", ":")), retain=retain)


def publish_info(restart_required=False):
    publish("info", {
        "version": "1.35.0" if state("fault") == "old" else "2.14.1",
        "coordinator": {"ieee_address": "0x4d325a6e6f486f5a",
                        "type": "zboss" if state("fault") == "zboss" else "Zigbee on Host"},
        "network": {"channel": int(state("channel")), "pan_id": 6754},
        "config": {"advanced": {"channel": int(state("setting"))}},
        "restart_required": restart_required,
    }, retain=True)


def scan(params):
    channels, duration, count = params.pop("zdo_params")
    assert duration <= 5 and count == 1
    assert params == {"ieee_address": "0x4d325a6e6f486f5a", "network_address": 0, "profile_id": 0, "cluster_key": 56}
    if state("fault") == "deaf":
        raise RuntimeError("Coordinator does not support ZDO cluster 56")
    if state("fault") == "status":
        return [132, None]
    heard = dict(pair.split("=") for pair in state("air").split())
    return [0, {"entryList": [round((int(heard.get(str(channel), -50)) + 90) * 255 / 80) for channel in channels],
                "scannedChannels": sum(1 << channel for channel in channels), "totalFailures": 0,
                "totalTransmissions": 0}]


def perform(name, request):
    if state("fault") == f"refuse_{name}":
        raise RuntimeError("Invalid payload")
    if name == "action":
        return scan(request["params"])
    if name == "options":
        if state("fault") != "environment":
            Path("setting").write_text(str(request["options"]["advanced"]["channel"]))
        publish_info(restart_required=True)
        return {"restart_required": True}
    return {}


def restart():
    publish("state", {"state": "offline"}, retain=True)
    if state("fault") != "stuck":
        with open("asked", "a") as asked:
            print(state("setting"), file=asked)
        Path("channel").write_text(state("setting"))
    publish("state", {"state": "online"}, retain=True)
    publish_info()


def on_request(_client, _data, message):
    name = message.topic.rpartition("/")[2]
    request = json.loads(message.payload)
    try:
        reply = {"data": perform(name, request), "status": "ok"}
    except RuntimeError as error:
        reply = {"data": {}, "error": str(error), "status": "error"}
    publish(f"response/{name}", {"data": {}, "error": "Not yours", "status": "error", "transaction": "another"})
    publish(f"response/{name}", {**reply, "transaction": request["transaction"]})
    if name == "restart" and reply["status"] == "ok":
        restart()


client.username_pw_set("ddfa", sys.argv[2])
client.will_set(PREFIX + "state", '{"state":"offline"}', retain=True)
client.on_message = on_request
client.connect("127.0.0.1")
client.subscribe(PREFIX + "request/#")
publish("state", {"state": "online"}, retain=True)
published = None
while client.loop(0.02) == mqtt.MQTT_ERR_SUCCESS:
    if published != (now := f"{state('channel')} {state('fault')}"):
        Path("setting").write_text(state("channel"))
        publish_info()
        Path("published").write_text(published := now)
