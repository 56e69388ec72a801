"""What the recipes that talk to a server share: the command line, the secret, and errors that never show it."""

import argparse
import codecs
import os
import ssl
import sys
from contextlib import closing
from dataclasses import dataclass, field
from typing import Callable, NoReturn, Protocol
from urllib.parse import unquote, urlsplit

CHANNELS = range(11, 27)
SECRET_MAX_BYTES = 4096


class Failure(Exception):
    """Its text names the cause and the cure. ddfad shows it in a warning."""


@dataclass(frozen=True)
class Server:
    host: str
    port: int
    path: str
    user: str
    tls: ssl.SSLContext | None
    timeout_s: float
    secret: str = field(repr=False)

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"


class Network(Protocol):
    def scan(self, channels: list[int]) -> dict[int, float]:
        """The readings of at least those channels."""

    def channel(self) -> int:
        """The channel in use."""

    def move(self, channel: int) -> None:
        """Returns once the network is on that channel."""

    def close(self) -> None:
        """Says goodbye to the server."""


class Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        # argparse would quote the argument, which may be a secret that was put there by mistake.
        self.exit(2, f"{self.format_usage()}wrong arguments; see {self.prog} --help\n")


def parse_arguments(description: str, example_url: str) -> argparse.Namespace:
    parser = Parser(description=description, allow_abbrev=False)
    parser.add_argument("--secret-file", metavar="FILE",
                        help='the full path of a file with the token or password; the systemd credential "secret" '
                        "takes its place")
    parser.add_argument("--ca-file", metavar="FILE", help="trust this certificate authority, and not the system's")
    parser.add_argument("--timeout", metavar="SECONDS", type=float, default=60,
                        help="how long to wait for each answer (60)")
    parser.add_argument("url", metavar="URL", help=f"the server, such as {example_url}")
    actions = parser.add_subparsers(dest="action", required=True)
    actions.add_parser("scan", help="print the energy on the given channels and the one in use, or on all") \
        .add_argument("channels", metavar="CHANNEL", type=int, nargs="*")
    actions.add_parser("band", help="print the channel in use").set_defaults(channels=[])
    actions.add_parser("switch", help="move the network").add_argument("channels", metavar="CHANNEL", type=int, nargs=1)
    arguments = parser.parse_args()
    if not 0 < arguments.timeout <= 3600:
        raise Failure(f"--timeout is {arguments.timeout:g}; give more than 0 and at most 3600 seconds")
    for channel in arguments.channels:
        if channel not in CHANNELS:
            raise Failure(f"{channel} is not a Zigbee channel; give 11 to 26")
    return arguments


def read_line(path: str) -> str:
    """The one line of a file, however an editor saved it; empty if there is none."""
    try:
        with open(path, "rb") as file:
            data = file.read(SECRET_MAX_BYTES + 1)
        text = data.decode("utf-16" if data[:2] in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) else "utf-8-sig")
    except OSError as error:
        raise Failure(f"cannot read {path}: {error.strerror}; under systemd, restart after writing it") from None
    except UnicodeError:
        raise Failure(f"{path} is not UTF-8 text; save it again as that") from None
    lines = [line.strip() for line in text.splitlines() if line.strip()]
    if len(lines) > 1 or len(data) > SECRET_MAX_BYTES or not "".join(lines).isprintable():
        raise Failure(f"{path} must hold the token or password alone, on one line")
    return "".join(lines)


def read_secret(path: str | None) -> str:
    if path and not os.path.isabs(path):
        raise Failure("--secret-file takes the full path of a file, and never the secret itself")
    folder = os.environ.get("CREDENTIALS_DIRECTORY")
    # The shipped units pass an empty credential when its file is missing.
    if folder and os.path.exists(f"{folder}/secret") and (secret := read_line(f"{folder}/secret")):
        return secret
    return read_line(path) if path else ""


def describe_server(arguments: argparse.Namespace, ports: dict[str, int], example_url: str) -> Server:
    try:
        url = urlsplit(arguments.url)
        if url.password is not None:
            raise Failure("the URL holds a password, which every user can see; put it in a file, and use --secret-file")
        if not url.hostname or url.query or url.fragment:
            raise ValueError
        default_port = ports[url.scheme]
        port = url.port or default_port
    except (KeyError, ValueError):
        raise Failure(f"the URL is not like {example_url}") from None
    try:
        tls = ssl.create_default_context(cafile=arguments.ca_file) if url.scheme.endswith("s") else None
    except OSError as error:
        raise Failure(f"cannot use {arguments.ca_file} as --ca-file: {error.strerror}") from None
    return Server(url.hostname, port, unquote(url.path).strip("/"), unquote(url.username or ""), tls,
                  arguments.timeout, read_secret(arguments.secret_file))


def perform(network: Network, action: str, channels: list[int]) -> None:
    if action == "band":
        print(network.channel())
    elif action == "switch":
        network.move(channels[0])
    else:
        in_use = os.environ.get("DDFA_BAND")
        wanted = [channel for channel in CHANNELS if not channels or channel in channels or str(channel) == in_use]
        readings = network.scan(wanted)
        print("\n".join(f"{channel} {readings[channel]:.1f}" for channel in wanted if channel in readings))


def main(connect: Callable[[Server], Network], description: str, ports: dict[str, int], example_url: str) -> None:
    """ports has the default port of each scheme that the URL may have. Those that end in s use TLS."""
    server = None
    try:
        arguments = parse_arguments(description, example_url)
        server = describe_server(arguments, ports, example_url)
        with closing(connect(server)) as network:
            perform(network, arguments.action, arguments.channels)
        return
    except Failure as failure:
        cause = str(failure)
    except ssl.SSLCertVerificationError as error:
        cause = f"the certificate of {server} is not trusted: {error.verify_message}; see --ca-file"
    except OSError as error:
        cause = f"cannot reach {server}: {error.strerror or error}; check the URL, and that the server runs"
    except Exception as error:
        # The replies hold the network's key, so neither they nor a traceback are shown.
        cause = f"{server} gave a reply that this recipe does not understand ({type(error).__name__}); check the URL"
    if server and server.secret:
        cause = cause.replace(server.secret, "(secret)")
    sys.exit(" ".join(cause.split()))
