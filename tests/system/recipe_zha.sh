#!/bin/bash
# The ZHA recipe against a stand-in for Home Assistant, and how the recipes read a secret.
# packages: openssl python3-websocket python3-websockets
# shellcheck source=tests/system/recipe_lib.sh
source "$(dirname "$0")/recipe_lib.sh"
need openssl
need_python websocket websockets
TOKEN=eyJhbGci.not-a-real_token.4711

air() {
    put air "$@"
}

zha() {
    "$RECIPES/zha" --secret-file "$PWD/zha.secret" "$@"
}

# prints TEXT COMMAND...
prints() {
    exits 0 "${@:2}"
    [[ $(<out) == "$1" ]] || fail "${*:2} printed $(<out)"
}

URL=http://localhost:8123
put zha.secret $TOKEN
put radio_type ezsp
put fault none

step "a server that is down gives a warning"
configure zha
warns_and_stays zha 'cannot reach localhost:8123: Connection refused'

make_certificate
/usr/bin/python3 "$DDFA_SOURCE/tests/system/tools/home_assistant.py" $TOKEN server.pem server.key >server.log 2>&1 &
eventually 30 test -e listening
advises_and_moves zha

step "each radio's scale gives dBm, over https too"
air 11=-70 15=-85
prints $'11 -70.0\n15 -85.0' zha $URL scan 11 15
put radio_type znp
prints $'11 -70.0\n15 -85.0' zha --ca-file server.pem https://localhost:8443/ scan 11 15
refuses 'is not trusted' zha https://localhost:8443 band
refuses 'http or https' zha http://localhost:8443 band

step "each refusal is named"
while read -r fault action cause; do
    put fault "$fault"
    refuses "$cause" zha $URL "$action" 20
done <<'END'
user switch must be an administrator's
no_zha switch ZHA is not running
echo switch Bad request with (secret)
restart switch closed the connection
redirect switch does not answer as Home Assistant does
crash scan 500 Internal Server Error
deaf scan use a second sensor
END
put fault changed
refuses 'does not understand' zha $URL band
put fault hang
refuses 'did not answer in 2 s' zha --timeout 2 $URL switch 20
put fault none

step "the token may be saved by any editor, and systemd's credential comes first"
printf '\xef\xbb\xbf %s \r\n\r\n' $TOKEN >zha.secret
prints 11 zha $URL band
echo $TOKEN | iconv -t UTF-16 >zha.secret
mkdir credentials
put credentials/secret ''
CREDENTIALS_DIRECTORY=$PWD/credentials prints 11 zha $URL band
put zha.secret "old$TOKEN"
warns_and_stays zha 'refused the token'
put credentials/secret $TOKEN
CREDENTIALS_DIRECTORY=$PWD/credentials advice_is zha '.band == 11'

step "a secret in the wrong place is refused, and not repeated"
put zha.secret 'my token:' $TOKEN
refuses 'on one line' zha $URL band
rm zha.secret
refuses 'zha.secret: No such file' zha $URL band
refuses 'there is no token' "$RECIPES/zha" $URL band
refuses 'never the secret itself' "$RECIPES/zha" --secret-file $TOKEN $URL band
refuses 'holds a password' zha "http://me:$TOKEN@localhost:8123" band
refuses 'is not like' zha "$URL?token=$TOKEN" band
exits 2 zha --token $TOKEN $URL band
cat err >>refusals.log
never_shown $TOKEN
never_shown 5e:c2
