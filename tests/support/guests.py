"""What the tests under whole desktops share."""

import shutil
import time
from pathlib import Path
from typing import Iterable

from . import edids, levels
from .sessions import KEY_BRIGHTNESS_DOWN
from .vm import FOR_TESTS, Machine, Vm

FLOOR, LEVEL_40 = 960, 3878
TWENTY_FADES = [fade for percent in (90, 30, 100, 10, 55, 0, 75, 70, 20, 45)
                for fade in ((percent, 200), (99 - percent // 2, 600))]


def draw_pixels(vm: Vm, wanted: bool) -> None:
    """From the next login on. Drawing them is most of an emulated desktop's work."""
    vm.draws_pixels = wanted
    vm.put("/etc/environment", f"LP_NO_RAST={str(not wanted).lower()}\nGALLIVM_PERF=nopt\n"
           "KWIN_SCREENSHOT_NO_PERMISSION_CHECKS=1\n")


def boot_with_package(image: str, package: Path, machine: Machine = FOR_TESTS) -> Vm:
    vm = Vm(edids.datasheet("B156HAN02.5"), install=False, image=image, machine=machine)
    shutil.copy(package, vm.share / "paneld.deb")
    vm.run("dpkg -i /host/paneld.deb")
    # Debian starts these in every session, and under GNOME, Waybar restarts for ever.
    vm.run("systemctl --global mask waybar hypridle localsearch-3\n"
           "rm -f /etc/xdg/autostart/localsearch-3.desktop")
    draw_pixels(vm, False)
    # An emulated GNOME Shell can need more than the 90 s that systemd gives it to start.
    vm.put("/etc/systemd/user.conf.d/slow.conf", "[Manager]\nDefaultTimeoutStartSec=infinity\n")
    return vm


def settle(vm: Vm, seconds: float = 2) -> list[int]:
    """Waits until the hardware has been told nothing for that long. Returns the last duty."""
    def is_quiet() -> bool:
        count = len(vm.log())
        time.sleep(seconds)
        return len(vm.log()) == count

    vm.wait_for(is_quiet)
    return levels(vm.writes())[-1:]


def comes_to_rest(vm: Vm, *wanted: int, quiet: float = 2) -> None:
    """A late desktop may still write, so this waits until a quiet time has ended on that duty."""
    vm.wait_until_equal(lambda: (settle(vm, quiet) or [-1])[0] in wanted, True)


def wait_for_keys(vm: Vm) -> None:
    """A desktop that is still starting drops them."""
    level = vm.get("Level")

    def is_heard() -> bool:
        vm.run(f"press {KEY_BRIGHTNESS_DOWN}; sleep 5")
        return bool(vm.get("Level") < level - 10)

    vm.wait_for(is_heard)


def level_of(percent: float) -> int:
    return round(FLOOR + (19200 - FLOOR) * (percent / 100) ** 2)


def fades_arrive(vm: Vm, fades: Iterable[tuple[int, int]], quiet: float) -> None:
    for percent, ms in fades:
        vm.run(f"panelctl set {percent} --fade {ms}")
        comes_to_rest(vm, level_of(percent), quiet=quiet)
        assert vm.get("Brightness") == percent
    assert min(levels(vm.writes())) >= FLOOR - 1
