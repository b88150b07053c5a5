"""The datasheets' EDIDs, and variations of them."""

import struct

from . import TOP

DESCRIPTORS = 54


def datasheet(model: str) -> bytes:
    if model == "B156XTN04.5":  # its specification has none
        return relabel(datasheet("G156XTN02.0"), b"B156XTN04.5", product=0x45EC)
    return (TOP / "tests/data" / f"{model}.bin").read_bytes()


def seal(block: bytes) -> bytes:
    block = block[:127].ljust(127, b"\0")
    return block + bytes([-sum(block) % 256])


def patch(edid: bytes, offset: int, data: bytes) -> bytes:
    return seal(edid[:offset] + data + edid[offset + len(data):]) + edid[128:]


def with_descriptor(edid: bytes, index: int, tag: int, text: bytes) -> bytes:
    return patch(edid, DESCRIPTORS + 18 * index,
                 bytes([0, 0, 0, tag, 0]) + (text + b"\n").ljust(13)[:13])


def relabel(edid: bytes, text: bytes, product: int = 0x1234) -> bytes:
    return patch(with_descriptor(edid, 3, 0xFE, text), 10, struct.pack("<H", product))


def unknown(model: str = "B156HAN02.2") -> bytes:
    """That model's timings, on a panel that has no profile."""
    return relabel(datasheet(model), b"X123ABC45.6")


def extend(edid: bytes, *blocks: bytes) -> bytes:
    return patch(edid, 126, bytes([len(blocks)])) + b"".join(blocks)


def cta_block(edid: bytes, clock_khz: int) -> bytes:
    """Lists the EDID's first timing again, with another clock."""
    rest = edid[DESCRIPTORS + 2:DESCRIPTORS + 18]
    return seal(bytes([0x02, 3, 4, 0]) + struct.pack("<H", clock_khz // 10) + rest)


def displayid_block(hz: int, type_vii: bool = False) -> bytes:
    """Lists 1920x1080 at this rate."""
    clock = hz * 2080 * 1125 // (1000 if type_vii else 10000)
    fields = (1920, 160, 48, 32, 1080, 45, 3, 5)
    timing = (clock - 1).to_bytes(3, "little") + struct.pack("<B8H", 4, *(n - 1 for n in fields))
    data = bytes([0x22 if type_vii else 0x03, 0, len(timing)]) + timing
    section = bytes([0x20 if type_vii else 0x13, len(data), 3, 0]) + data
    return seal(b"\x70" + section + bytes([-sum(section) % 256]))


def gaming() -> bytes:
    """An unknown panel with 60 Hz in the base block, and 165 Hz only in DisplayID."""
    return extend(unknown(), displayid_block(165))
