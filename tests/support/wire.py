"""Messages written out from the diagrams of RFC 4271, without the encoders under test."""

from ipaddress import IPv4Address


def message(kind, body=""):
    data = bytes.fromhex(body)
    return b"\xff" * 16 + (19 + len(data)).to_bytes(2) + bytes([kind]) + data


KEEPALIVE = message(4)


def announcement(nlri, *, first_as, next_hop, more=""):
    path = f"40 02 06 02 01 {first_as:08x}"
    attributes = f"40 01 01 00 {path} 40 03 04 {IPv4Address(next_hop).packed.hex()} {more}"
    return message(2, f"0000 {len(bytes.fromhex(attributes)):04x} {attributes} {nlri}")
