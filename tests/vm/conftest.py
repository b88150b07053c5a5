import pytest

from support import edids
from support.vm import CACHE, Vm

RESET = """
systemctl stop desktop display-manager paneld 2>/dev/null || true
loginctl terminate-user user 2>/dev/null || true
pkill -KILL paneld-agent || true
umount /var/lib/paneld 2>/dev/null || true
rm -rf /etc/paneld/panels.d/* /var/lib/paneld/* /run/paneld /etc/udev/rules.d/* \
    /etc/modprobe.d/drm.conf /home/user/.local /home/user/.config /run/systemd/system/*.service
udevadm control --reload
"""


def pytest_runtest_setup(item):
    if not (CACHE / "stable/disk.img").exists():
        pytest.skip("the virtual laptop is not built; run scripts/test --vm")


@pytest.fixture(scope="module", autouse=True)
def without_umockdev():
    """scripts/test preloads it for the integration tests. QEMU and the build tools need none."""
    with pytest.MonkeyPatch.context() as patch:
        patch.delenv("LD_PRELOAD", raising=False)
        yield


@pytest.fixture(scope="module")
def booted():
    """A B156HAN02.5 laptop with paneld installed, as it came up."""
    vm = Vm(edids.datasheet("B156HAN02.5"))
    yield vm
    vm.close()


@pytest.fixture
def laptop(booted):
    """laptop(edid, **module_parameters) gives it new devices and a daemon with no past."""
    def fit(edid=edids.datasheet("B156HAN02.5"), **parameters):
        booted.run(RESET)
        booted.switch_vt(1)
        booted.plug(edid, **parameters)
        booted.run(f"echo {parameters.get('max_brightness', 19200)} "
                   ">/sys/class/backlight/intel_backlight/brightness; systemctl start paneld")
        booted.forget()
        return booted

    cursor = booted.run("journalctl -q -n1 --show-cursor | tail -n1").split()[-1]
    yield fit
    print(booted.run(f"journalctl -q --after-cursor '{cursor}' -o short-monotonic "
                     "| grep -vE ' (kernel|runuser.*): ' | tail -n 60", status=None))
    print(*booted.log()[-20:], sep="\n")
