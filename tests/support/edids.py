"""The datasheets' EDIDs, and variations of them."""

import struct
from typing import Optional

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


def small(rates: tuple[int, ...] = (60, 48)) -> bytes:
    """An unknown panel of 800x600, which an emulated desktop can afford to draw."""
    def timing(hz: int) -> bytes:
        return struct.pack("<H", 1000 * 625 * hz // 10000) + bytes(
            [0x20, 200, 0x30, 0x58, 25, 0x20, 40, 80, 0x14, 0, 200, 150, 0, 0, 0, 0x18])

    return patch(unknown(), DESCRIPTORS, b"".join(map(timing, rates)))


def with_range(edid: bytes, lowest: int, highest: int, index: int = 1) -> bytes:
    limits = bytes([0, 0, 0, 0xFD, 0, lowest, highest, 67, 68, 15, 1]) + b"\n      "
    return patch(edid, DESCRIPTORS + 18 * index, limits)


def data_block(tag: int, payload: bytes) -> bytes:
    return bytes([tag << 5 | len(payload)]) + payload


def cta_with(blocks: bytes) -> bytes:
    return seal(bytes([0x02, 3, 4 + len(blocks), 0]) + blocks)


def displayid_with(tag: int, payload: bytes, revision: int = 0) -> bytes:
    section = bytes([0x20, len(payload) + 3, 2, 0, tag, revision, len(payload)]) + payload
    return seal(b"\x70" + section + bytes([-sum(section) % 256]))


def with_facts() -> dict[str, tuple[bytes, Optional[int], bool, Optional[int]]]:
    """An EDID for each source of facts, with its nits, whether it is an OLED, and its range."""
    base = unknown()
    hdr = data_block(7, bytes([6, 5, 1, 96, 64, 40]))
    parameters = bytes(21) + struct.pack("<e", 400) + bytes(4) + b"\x20\0"
    hp = bytes([0, 0, 0, 2, 0, 13, 64, 255, 12, 60, 125, 0, 0, 40, 125, 0, 0, 0])
    dell = b"\0\0\0\xfe\0AB123\x80X123ABC" + bytes(5) + b"\1\0\0\x9e" + bytes(6) + b"\n  "
    lenovo = bytes([0, 0, 0, 15, 0, 209, 0, 0, 0, 0, 0, 22])
    two_ranges = bytes([0, 0, 60, 119, 0, 0, 0, 0, 30, 59, 0, 0])
    return {
        "none": (base, None, False, None),
        "hp": (extend(patch(base, 108, hp), cta_with(hdr)), 250, False, None),
        "dell": (patch(base, 90, dell), 300, False, None),
        "lenovo": (patch(base, 90, lenovo), 220, False, None),
        "cta": (extend(base, cta_with(hdr)), 200, False, None),
        "black": (extend(base, cta_with(hdr[:-2] + b"\0\1")), 400, True, None),
        "cta-in-displayid": (extend(base, displayid_with(0x81, hdr)), 200, False, None),
        "displayid": (extend(base, cta_with(hdr), displayid_with(0x21, parameters)),
                      400, True, None),
        "name": (relabel(base, b"ATNA56YX03"), None, True, None),
        "range": (with_range(base, 40, 61), None, False, 40),
        "empty-range": (with_range(base, 60, 60), None, False, None),
        "freesync": (extend(base, cta_with(data_block(3, bytes([26, 0, 0, 1, 1, 48, 144, 0])))),
                     None, False, 48),
        "range-block": (extend(base, displayid_with(0x25, bytes(6) + bytes([60, 44, 1]), 1)),
                        None, False, 60),
        "adaptive-sync": (extend(base, displayid_with(0x2B, two_ranges)), None, False, 30),
    }


def samples() -> list[bytes]:
    return [edid for edid, *_ in with_facts().values()]
