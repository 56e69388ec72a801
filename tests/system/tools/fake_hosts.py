"""Stand-ins for the hosts of a fleet, on this namespace's loopback, for at most two minutes.

Usage: fake_hosts.py STATUS_FILE FIRST_PORT KIND...
Each KIND gets the next port. "ready" is printed once all of them listen.
"""
import asyncio
import json
import resource
import sys

OK = b"HTTP/1.1 200 OK\r\n"


def page(body):
    return OK + b"Content-Length: %d\r\n\r\n" % len(body) + body


def replies(status):
    """For each kind: what it sends at once, what it then repeats, and the pause between repeats."""
    def changed(**fields):
        return page(json.dumps({**status, **fields}).encode()), None, 0

    return {
        "good": changed(),
        "silent": (b"", b"", 1),
        "trickle": (OK + b"Content-Length: 9000\r\n\r\n", b" ", 0.05),
        "huge": (OK + b"Content-Length: 9000000000\r\n\r\n", b"x" * 65536, 0),
        "endless_body": (OK + b"\r\n", b"x" * 65536, 0),
        "endless_header": (OK, b"X: y\r\n" * 9000, 0),
        "endless_chunk": (OK + b"Transfer-Encoding: chunked\r\n\r\n", b"0" * 65536, 0),
        "hang_up": (b"", None, 0),
        "cut": (OK + b"Content-Length: 9000\r\n\r\n{", None, 0),
        "ssh": (b"SSH-2.0-OpenSSH_9.2\r\n", None, 0),
        "old": (b"HTTP/1.1 404 Not Found\r\nContent-Length: 0\r\n\r\n", None, 0),
        "empty": (page(b""), None, 0),
        "html": (page(b"<html></html>"), None, 0),
        "other_json": (page(b'{"name": "printer"}'), None, 0),
        "nested": (page(b"[" * 60000), None, 0),
        "odd": changed(name="a\x1b[2J\n" + "b" * 5000, band=1e308, warnings=[7], warning_codes=3, site=[], bands=[1]),
    }


def handler(first, repeated, pause_s):
    async def handle(reader, writer):
        try:
            await reader.readuntil(b"\r\n\r\n")
            writer.write(first)
            while repeated is not None:
                writer.write(repeated)
                await writer.drain()
                await asyncio.sleep(pause_s)
        except (OSError, asyncio.IncompleteReadError):
            pass
        finally:
            writer.close()

    return handle


async def main(status_file, first_port, *kinds):
    most = resource.getrlimit(resource.RLIMIT_NOFILE)[1]
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with open(status_file) as file:
        status = json.load(file)
    servers = []
    for port, kind in enumerate(kinds, int(first_port)):
        reply = replies({**status, "name": f"host{port}"})[kind]
        servers.append(await asyncio.start_server(handler(*reply), "127.0.0.1", port))
    print("ready", flush=True)
    await asyncio.sleep(120)


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
