import os
import shutil

import pytest

from support import edids
from support.vm import BACKLIGHT, Vm

RESET = """
systemctl stop desktop 2>/dev/null || true
systemctl stop paneld
loginctl terminate-user user 2>/dev/null || true
systemctl stop user@1000 iio-sensor-proxy 2>/dev/null || true
rm -rf /etc/paneld/panels.d/* /var/lib/paneld/* /run/paneld /home/user/.local /home/user/.config
: >/etc/paneld/paneld.conf
"""


@pytest.fixture(scope="session")
def booted():
    """A B156HAN02.5 laptop on sid, with the package installed."""
    if "PANELD_DEB" not in os.environ:
        pytest.skip("there is no package to install; run scripts/test-sid")
    vm = Vm(edids.datasheet("B156HAN02.5"), install=False, image="sid")
    try:
        shutil.copy(os.environ["PANELD_DEB"], vm.share / "paneld.deb")
        vm.run("dpkg -i /host/paneld.deb")
        yield vm
    finally:
        vm.close()


@pytest.fixture(scope="session")
def laptop(booted):
    """laptop(edid, **module_parameters) gives it new devices and a daemon with no past."""
    def fit(edid=edids.datasheet("B156HAN02.5"), **parameters):
        booted.run(RESET)
        booted.switch_vt(1)
        booted.plug(edid, **parameters)
        booted.run(f"echo {parameters.get('max_brightness', 19200)} >{BACKLIGHT}/brightness\n"
                   "systemctl reset-failed; systemctl start paneld")
        booted.forget()
        return booted

    return fit


@pytest.fixture(autouse=True)
def logs(booted):
    """Shown if the test fails."""
    yield
    print(booted.run("journalctl -q -n 25 -o short-monotonic _COMM=paneld _COMM=paneld-agent; "
                     "panelctl status", status=None))
    print(*booted.log()[-40:], sep="\n")
