import pytest

from support import edids
from support.rig import Rig


@pytest.fixture
def rig():
    """A private bus and no devices. The daemon's log is shown if the test fails."""
    rig = Rig("sanitize")
    yield rig
    print(rig.log())
    rig.close()


@pytest.fixture
def backlight(rig):
    """A running daemon on a B156HAN02.5, at full brightness and on AC."""
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    return backlight
