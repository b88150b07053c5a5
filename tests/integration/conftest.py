import os
import zlib

import pytest

from support import edids
from support.rig import Rig


def pytest_collection_modifyitems(config, items):
    """Each worker takes runs of neighbouring tests. Mixing them evens the runs out, and each
    worker's first run begins with a slow test."""
    items.sort(key=lambda item: zlib.crc32(item.nodeid.encode()))
    workers = getattr(config, "workerinput", {}).get("workercount", 1)
    run = len(items) // workers // 4
    slow = [item for item in items if item.get_closest_marker("slow")]
    items[:] = [item for item in items if item not in slow]
    for i, item in enumerate(slow):
        items.insert(i * run, item)


@pytest.fixture
def rig():
    """A private bus and no devices. The daemon's log is shown if the test fails."""
    rig = Rig(os.environ.get("PANELD_BUILD") or "release")
    yield rig
    print(rig.log())
    rig.close()


@pytest.fixture
def backlight(rig):
    """A running daemon on a B156HAN02.5, at full brightness and on AC."""
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    return backlight
