"""Times GNOME's brightness key, with paneld and without. Exits with 1 if paneld is slower."""

import sys
from pathlib import Path
from statistics import median

from support.guests import boot_with_package, settle, wait_for_keys
from support.sessions import KEY_BRIGHTNESS_DOWN, KEY_BRIGHTNESS_UP, Gnome
from support.vm import AS_USERS_HAVE_IT, Vm

ROUNDS = 3  # the contenders take turns, so that a slow minute hits them all
PRESSES = 6


def use_paneld(desktop: Gnome, on: bool) -> None:
    """Without it, the extension is off too, so that the shell is as it comes."""
    desktop.vm.run(f"systemctl {'start' if on else 'stop'} paneld")
    desktop.run(f"gnome-extensions {'enable' if on else 'disable'} {desktop.extension}")
    if on:
        desktop.start_agent()
    desktop.vm.run("sleep 8")


def press(vm: Vm, key: int, writer: str) -> float:
    """From the kernel's log of the key to its log of the first write."""
    vm.forget()
    vm.run(f"press {key}")
    vm.wait_for(vm.writes)
    settle(vm, 2.5)  # until the shell has taken its bar off the screen
    assert len(vm.writers) == 1 and vm.writers <= {writer}, vm.writers
    return vm.writes()[0].ms - vm.key_times[0]


def main() -> int:
    vm = boot_with_package("sid", Path(sys.argv[1]), AS_USERS_HAVE_IT)
    try:
        desktop = Gnome(vm.refit(external=1))
        desktop.start()
        desktop.start_agent()
        vm.run("panelctl set 60")
        wait_for_keys(vm)
        samples: dict[str, list[float]] = {"paneld": [], "(sd-bright)": []}  # logind's child
        for _ in range(ROUNDS):
            for writer, times in samples.items():
                use_paneld(desktop, writer == "paneld")
                for key in (KEY_BRIGHTNESS_UP, KEY_BRIGHTNESS_DOWN) * (PRESSES // 2):
                    times.append(press(vm, key, writer))
    finally:
        vm.close()
    ours, theirs = (median(times) for times in samples.values())
    print(f"GNOME's key to the first write: with paneld {ours:.0f} ms, without {theirs:.0f} ms: "
          f"{ours / theirs:.2f}, {'met' if ours <= theirs else 'MISSED'}")
    return int(ours > theirs)


if __name__ == "__main__":
    sys.exit(main())
