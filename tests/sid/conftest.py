import contextlib
import os
import shutil
from collections import Counter

import pytest

from support import edids
from support.vm import Vm

LOGS = """
journalctl -q -n 25 -o short-monotonic _COMM=paneld _COMM=paneld-agent
journalctl -q -n 25 -o short-monotonic _TRANSPORT=journal _TRANSPORT=stdout _TRANSPORT=syslog
panelctl status
panelctl why | tail -n 12
"""


def image_of(cls):
    return getattr(cls, "image", "sid")


def pytest_collection_modifyitems(items):
    """Long classes first, so that the laptops end together, and each boots an image only once."""
    sizes = Counter(item.cls for item in items)
    classes = list(sizes)
    items.sort(key=lambda item: (image_of(item.cls), -sizes[item.cls], classes.index(item.cls),
                                 bool(item.get_closest_marker("last"))))


@pytest.fixture(scope="session")
def running():
    """The one virtual laptop that is on, by its image."""
    machines = {}
    yield machines
    for vm in machines.values():
        vm.close()


@pytest.fixture(scope="class")
def booted(request, running):
    """A B156HAN02.5 laptop with the package installed: on sid, or on the class's image."""
    if "PANELD_DEBS" not in os.environ:
        pytest.skip("there is no package to install; run scripts/test-sid")
    image = image_of(request.cls)
    if image not in running:
        while running:
            running.popitem()[1].close()
        # The laptops share the host's cores, and two emulated CPUs would wait for each other.
        vm = running[image] = Vm(edids.datasheet("B156HAN02.5"), install=False, image=image, cpus=1)
        shutil.copy(f"{os.environ['PANELD_DEBS']}/{image}.deb", vm.share / "paneld.deb")
        vm.run("dpkg -i /host/paneld.deb")
        # Debian starts these in every session, and under GNOME, Waybar restarts for ever.
        vm.run("systemctl --global mask waybar hypridle localsearch-3\n"
               "rm -f /etc/xdg/autostart/localsearch-3.desktop")
        # No test looks at a pixel, and drawing them is most of an emulated desktop's work.
        vm.put("/etc/environment", "LP_NO_RAST=true\nGALLIVM_PERF=nopt\n")
        # An emulated GNOME Shell can need more than the 90 s that systemd gives it to start.
        vm.put("/etc/systemd/user.conf.d/slow.conf", "[Manager]\nDefaultTimeoutStartSec=infinity\n")
    return running[image]


@pytest.fixture(scope="class")
def laptop(booted):
    return booted.refit


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    """Adds the laptop's logs to a failure, even to one in starting the desktop."""
    report = (yield).get_result()
    for vm in item.funcargs.get("running", {}).values() if report.failed else ():
        with contextlib.suppress(OSError, ValueError):  # it may have died
            report.sections.append(("The laptop", vm.run(LOGS, status=None)))
            report.sections.append(("Its hardware", "\n".join(map(str, vm.log()[-40:]))))
