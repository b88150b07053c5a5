import contextlib
import os

import pytest

from support import edids
from support.vm import CACHE, Vm

JOURNAL = "journalctl -q -b -o short-monotonic | grep -vE ' runuser.*: ' | tail -n 60"
SHORTEST_LAST = ["test_automatic", "test_console", "test_firmware", "test_sandbox"]


def pytest_collection_modifyitems(items):
    """Long files first, so that the laptops end together."""
    places = {name: place for place, name in enumerate(SHORTEST_LAST)}
    items.sort(key=lambda item: places.get(item.path.stem, -1))


def pytest_runtest_setup(item):
    if not (CACHE / "stable/disk.img").exists():
        pytest.skip("the virtual laptop is not built; run scripts/test --vm")


@pytest.fixture(scope="session", autouse=True)
def without_umockdev():
    """scripts/test preloads it for the integration tests. QEMU and the build tools need none."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("LD_PRELOAD", raising=False)
        yield


@pytest.fixture(scope="session")
def booted():
    """A B156HAN02.5 laptop with paneld installed. It is booted once for each worker."""
    os.nice(2)  # test_install.py has a laptop of its own, and takes the longest
    vm = Vm(edids.datasheet("B156HAN02.5"))
    yield vm
    vm.close()


@pytest.fixture
def laptop(booted):
    return booted.refit


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(item):
    """Adds the laptop's logs to a failure."""
    report = (yield).get_result()
    vm = item.funcargs.get("booted") or item.funcargs.get("vm")
    if report.failed and vm:
        with contextlib.suppress(OSError, ValueError):  # it may have died
            report.sections.append(("The laptop", vm.run(JOURNAL, status=None)))
            report.sections.append(("Its hardware", "\n".join(map(str, vm.log()[-20:]))))
