import os
import shutil

import pytest

from support import edids
from support.vm import Vm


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
    return booted.refit


@pytest.fixture(autouse=True)
def logs(booted):
    """Shown if the test fails."""
    yield
    print(booted.run("journalctl -q -n 25 -o short-monotonic _COMM=paneld _COMM=paneld-agent; "
                     "panelctl status", status=None))
    print(*booted.log()[-40:], sep="\n")
