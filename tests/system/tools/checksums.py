"""Puts datagrams with a wrong UDP checksum on an interface, for band 1, twenty a second for a bounded time.

Usage: checksums.py INTERFACE SECONDS
"""
import socket
import struct
import sys
import time


def checksum(data):
    total = sum(struct.unpack(f">{len(data) // 2}H", data))
    return 0xFFFF - (total % 0xFFFF or 0xFFFF)


udp = struct.pack(">4H", 47700, 47700, 8 + 80, 0x1234) + bytes(80)
addresses = socket.inet_aton("10.77.0.99") + socket.inet_aton("239.255.77.1")
header = struct.pack(">BBHIBB", 0x45, 0, 20 + len(udp), 0, 1, socket.IPPROTO_UDP)
packet = header + struct.pack(">H", checksum(header + addresses)) + addresses + udp
frame = bytes.fromhex("01005e7f4d01 020000000099 0800") + packet
wire = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
wire.bind((sys.argv[1], 0))
for _ in range(20 * int(sys.argv[2])):
    wire.send(frame)
    time.sleep(0.05)
