#!/bin/bash
# The Zigbee2MQTT recipe, through a real broker, against a stand-in for Zigbee2MQTT.
# packages: mosquitto openssl python3-paho-mqtt
# shellcheck source=tests/system/recipe_lib.sh
source "$(dirname "$0")/recipe_lib.sh"
PATH=$PATH:/usr/sbin
need mosquitto mosquitto_passwd openssl
need_python paho.mqtt
# shellcheck disable=SC2016
PASSWORD='päss word; $x "4711"'
URL=mqtt://ddfa@localhost

published() {
    eventually 20 grep -qx "$(<channel) $(<fault)" published
}

air() {
    put air "$@"
    published
}

fault() {
    put fault "$1"
    published
}

z2m() {
    "$RECIPES/zigbee2mqtt" --secret-file "$PWD/zigbee2mqtt.secret" "$@"
}

# setting_is CHANNEL
setting_is() {
    [[ $(<setting) == "$1" ]] || fail "Zigbee2MQTT would start on channel $(<setting)"
}

put zigbee2mqtt.secret "$PASSWORD"
put fault none

step "a broker that is down gives a warning"
configure zigbee2mqtt
warns_and_stays zigbee2mqtt 'cannot reach localhost:1883: Connection refused'

make_certificate
touch passwords
mosquitto_passwd -b passwords ddfa "$PASSWORD"
mosquitto_passwd -b passwords reader "$PASSWORD"
put rights 'user ddfa' 'topic zigbee2mqtt/bridge/#' 'user reader' 'topic read #'
put broker.ini 'user root' 'password_file passwords' 'acl_file rights' 'listener 1883 127.0.0.1' \
    'listener 8883 127.0.0.1' 'certfile server.pem' 'keyfile server.key'
mosquitto -c broker.ini >broker.log 2>&1 &
eventually 20 grep -q running broker.log
/usr/bin/python3 "$DDFA_SOURCE/tests/system/tools/zigbee2mqtt.py" zigbee2mqtt "$PASSWORD" >server.log 2>&1 &
server=$!
advises_and_moves zigbee2mqtt

step "a move goes into Zigbee2MQTT's own settings, over TLS too"
published
z2m --ca-file server.pem mqtts://ddfa@localhost switch 20
setting_is 20
put channel 11

step "a move that fails or would be unsafe leaves the setting as it was"
while read -r name cause; do
    fault "$name"
    refuses "$cause" z2m $URL switch 20
    setting_is 11
done <<'END'
refuse_options refused the options request: Invalid payload
refuse_restart refused the restart request
stuck stayed on channel 11
environment remove ZIGBEE2MQTT_CONFIG_ADVANCED_CHANNEL
zboss may form a new network
old update it to 2.0
END

step "an adapter that cannot scan says so, and takes a second sensor"
fault status
refuses 'Zigbee status 132' z2m $URL scan
fault deaf
refuses 'cannot scan, so give exec.scan_command a second sensor' z2m $URL scan
put sensor '11 -55' '20 -88'
start a --config=zigbee2mqtt.conf radio.dry_run=no 'exec.scan_command=cat sensor' exec.unit=dbm
eventually 60 status_is a '.band == 20 and .warnings == []'
stop a
setting_is 20

step "the broker's refusals are named"
refuses 'let this user publish there' z2m --timeout 2 mqtt://reader@localhost scan
refuses 'check the base topic' z2m --timeout 2 $URL/zigbee band
refuses 'mqtt or mqtts' z2m $URL:8883 band
refuses 'a password but no user' z2m mqtt://localhost band
put zigbee2mqtt.secret "old $PASSWORD"
warns_and_stays zigbee2mqtt 'not authorised'
put zigbee2mqtt.secret "$PASSWORD"

step "the channel that the broker has kept does not count once Zigbee2MQTT has gone"
kill $server
warns_and_stays zigbee2mqtt 'Zigbee2MQTT is offline'
never_shown 'ss word'
