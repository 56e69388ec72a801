"""A stand-in for Home Assistant with ZHA, written from its source. Usage: home_assistant.py TOKEN CERTIFICATE KEY

It reads its state from files at each request: channel, air, radio_type, and fault, which names a way to fail.
"""

import asyncio
import json
import math
import ssl
import sys
from http import HTTPStatus
from pathlib import Path

import websockets

TOKEN = sys.argv[1]
ENTRIES = [{"entry_id": "01IGNORED", "domain": "zha", "source": "ignore", "state": "not_loaded"},
           {"entry_id": "01ZHA", "domain": "zha", "source": "usb", "state": "loaded"}]
ERRORS = {"user": ("unauthorized", "Unauthorized"), "no_zha": ("unknown_command", "Unknown command."),
          "echo": ("unknown_error", f"Bad\nrequest with {TOKEN}")}


def state(name):
    return Path(name).read_text().strip()


def energy_scan():
    heard = dict(pair.split("=") for pair in state("air").split())
    dbm = {channel: float(heard.get(str(channel), -50)) for channel in range(11, 27)}
    if state("fault") == "deaf":
        return dict.fromkeys(dbm, 0.0)
    if state("radio_type") == "ezsp":
        return {channel: 100 / (1 + math.exp(-0.13 * (level + 52.85))) for channel, level in dbm.items()}
    return {channel: (level + 90) / 0.8 for channel, level in dbm.items()}


async def serve_http(path, headers):
    if state("fault") == "redirect":
        return HTTPStatus.FOUND, {"Location": "http://127.0.0.1:8123/elsewhere"}, b""
    if path == "/api/websocket":
        return None
    if headers.get("Authorization") != f"Bearer {TOKEN}":
        return HTTPStatus.UNAUTHORIZED, {}, b"401: Unauthorized"
    if path == "/api/config/config_entries/entry?domain=zha":
        return HTTPStatus.OK, {}, json.dumps(ENTRIES).encode()
    if path != "/api/diagnostics/config_entry/01ZHA":
        return HTTPStatus.NOT_FOUND, {}, b""
    if state("fault") == "crash":
        return HTTPStatus.INTERNAL_SERVER_ERROR, {}, b"500 Internal Server Error"
    return HTTPStatus.OK, {}, json.dumps({"home_assistant": {}, "data": {"energy_scan": energy_scan()}}).encode()


def answer(request):
    if state("fault") in ERRORS:
        return {"success": False, "error": dict(zip(("code", "message"), ERRORS[state("fault")]))}
    if request["type"] == "zha/network/change_channel":
        with open("asked", "a") as asked:
            print(request["new_channel"], file=asked)
        Path("channel").write_text(str(request["new_channel"]))
        return {"success": True, "result": None}
    assert request["type"] == "zha/network/settings"
    network = {"channel": int(state("channel")), "network_key": {"key": "5e:c2:e7"}}
    settings = network if state("fault") == "changed" else {"network_info": network}
    return {"success": True, "result": {"radio_type": state("radio_type"), "settings": settings}}


async def serve_session(session):
    await session.send(json.dumps({"type": "auth_required"}))
    if json.loads(await session.recv()) != {"type": "auth", "access_token": TOKEN}:
        await session.send(json.dumps({"type": "auth_invalid", "message": "Invalid access token or password"}))
        return
    await session.send(json.dumps({"type": "auth_ok"}))
    async for text in session:
        request = json.loads(text)
        if state("fault") == "restart":
            return
        if state("fault") != "hang":
            await session.send(json.dumps({"id": request["id"], "type": "result", **answer(request)}))


async def main():
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(*sys.argv[2:])
    await websockets.serve(serve_session, "127.0.0.1", 8443, process_request=serve_http, ssl=tls)
    await websockets.serve(serve_session, "127.0.0.1", 8123, process_request=serve_http)
    Path("listening").touch()
    await asyncio.Future()


asyncio.run(main())
