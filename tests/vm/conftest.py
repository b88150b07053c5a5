import pytest

from support import edids
from support.vm import CACHE, Vm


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
    vm = Vm(edids.datasheet("B156HAN02.5"))
    yield vm
    vm.close()


@pytest.fixture
def laptop(booted):
    cursor = booted.run("journalctl -q -n1 --show-cursor | tail -n1").split()[-1]
    yield booted.refit
    print(booted.run(f"journalctl -q --after-cursor '{cursor}' -o short-monotonic "
                     "| grep -vE ' (kernel|runuser.*): ' | tail -n 60", status=None))
    print(*booted.log()[-20:], sep="\n")
