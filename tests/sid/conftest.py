import contextlib
import os
from collections import Counter
from pathlib import Path

import pytest

from support.guests import boot_with_package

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
        running[image] = boot_with_package(image, Path(os.environ["PANELD_DEBS"], f"{image}.deb"))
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
