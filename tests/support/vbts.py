"""Made-up Intel firmware tables. Only one of their 16 panels has the values asked for."""

import struct
from typing import Optional


def table(version: int = 228, panel: int = 2, hz: int = 200, minimum: int = 6, method: int = 2,
          seamless: bool = True, vetoed: bool = False, bits: int = 8,
          ids: Optional[dict[int, bytes]] = None, pointers: bool = False) -> bytes:
    """With ids, the table picks the panel by its EDID."""
    light = bytearray(273)
    light[0] = 6
    for p in range(16):
        ours = p == panel
        struct.pack_into("<BHB", light, 1 + 6 * p, 2, hz if ours else 777,
                         minimum if ours and version < 234 else 33)
        light[113 + p] = method if ours else 0
        struct.pack_into("<H", light, 129 + 4 * p, 2**bits - 1)
        struct.pack_into("<H", light, 193 + 4 * p, minimum if ours else 33)
        light[257 + p] = bits

    stride, id_at = (74, 64) if pointers else (66, 56)
    data = bytearray(16 * stride)
    for p, panel_id in (ids or {}).items():
        data[p * stride + id_at:(p + 1) * stride] = panel_id
    blocks = {
        42: data,
        53: b"\3" + struct.pack("<I", 9) + bytes(4),
        12: bytes(17) + struct.pack("<H", 0 if vetoed else 0x20),
        40: struct.pack("<B15xI", 0xFF if ids else panel, seamless << 2 * panel + 1),
        43: light,
        44: bytes(26) + struct.pack("<H", 0 if vetoed else 1 << panel),
    }
    if pointers:
        blocks[41] = b"\3" + b"".join(bytes(6) + struct.pack("<HB", 25 + p * stride + id_at, 10)
                                      for p in range(16))
    body = b"".join(struct.pack("<BH", number, 0 if number == 53 else len(block)) + block
                    for number, block in blocks.items())
    bdb = b"BIOS_DATA_BLOCK " + struct.pack("<3H", version, 22, 22 + len(body)) + body
    header = b"$VBT".ljust(20) + struct.pack("<3H2xI", 100, 48, 48 + len(bdb), 48)
    return header.ljust(48, b"\0") + bdb


def samples() -> list[bytes]:
    ids = {2: b"\x06\xaf\x92\x38" + bytes(6)}
    return [table(), table(180), table(235, bits=16), table(250, ids=ids),
            table(ids=ids, pointers=True)]
