"""calibrate, measure and the count of frames, as a user runs them."""

import json
import re

import pytest

from support import BUS_NAME, PANEL0, edids, levels
from support.desktops import Sway

WITH_48 = edids.extend(edids.unknown(), edids.cta_block(edids.unknown(), 113600))
LEVEL_50 = 4944  # of a panel with no profile

# A user whose screen is dark under duty 700, and who says yes to all else.
CALIBRATE_BY_EYE = """
mkfifo /tmp/answers; exec 4<>/tmp/answers; rm /tmp/answers
panelctl calibrate <&4 2>&1 | while IFS= read -r -d ']' text; do
    echo "$text]" >&2
    [[ $text = *'[y/n' ]] || continue
    duty=$(dmesg | sed -n 's/.*vlaptop.* duty //p' | tail -n 1)
    [[ $text = *Level\\ * && $duty -lt 700 ]] && echo n || echo y
done >&4
"""

# It says yes until the screen is nearly black, and then waits for the next answer.
CALIBRATE_INTO_THE_DARK = ("systemd-run -q --collect --unit=calibrate "
                           "sh -c '{ yes | head -n 4; sleep 60; } | panelctl calibrate'")


def test_calibrate_installs_a_profile_with_the_floor_the_top_and_the_rate(laptop):
    vm = laptop(WITH_48, wraps_above=18000)
    vm.run("panelctl set 50 --fade 0; sleep 3")
    print(vm.run(CALIBRATE_BY_EYE))
    assert 700 <= vm.get("MinLevel") <= 840 and 17500 <= vm.get("MaxLevel") <= 18000
    assert vm.get("Profile") and vm.get("RefreshMode") == "auto"
    assert abs(vm.writes()[-1].level - LEVEL_50) <= 1
    assert [mode[:2] for mode in vm.modes()] == ["48", "60"]

    profile = vm.run("cat /etc/paneld/panels.d/*.conf; panelctl check-config")
    for words in vm.run("uname -r"), "QEMU", "vlaptop", "0 errors, 0 warnings":
        assert words in profile
    vm.run("adapter 0")
    vm.wait_for_rate(48)


@pytest.mark.parametrize("mishap", [
    "pkill -KILL panelctl", "pkill -STOP panelctl", "pkill -HUP panelctl", "pkill -KILL -x paneld"])
def test_whatever_ends_a_calibration_the_light_returns(laptop, mishap):
    vm = laptop(WITH_48)
    vm.run(f"panelctl set 50 --fade 0; sleep 3; {CALIBRATE_INTO_THE_DARK}")
    try:
        vm.wait_for(lambda: min(levels(vm.writes())) < 100)
        at = float(vm.run(f"{mishap}; cut -d' ' -f1 /proc/uptime"))
        vm.wait_for_duty(LEVEL_50)
    finally:
        vm.run("systemctl kill -s KILL calibrate || true; systemctl stop calibrate", None)
    print(f"It was lit again after {vm.writes()[-1].ms / 1000 - at:.1f} s.")
    assert "Brightness=50.0" in vm.run("systemctl stop paneld; cat /var/lib/paneld/*.state")
    assert vm.run("ls /etc/paneld/panels.d") == ""


def test_only_the_user_at_the_seat_may_start_a_trial(laptop):
    vm = laptop()
    lease = f"busctl call {BUS_NAME} {PANEL0} {BUS_NAME} Lease us 5 ''"
    assert "denied" in vm.run(f"runuser -u user -- {lease}", status=1)
    assert "seat" in vm.run("yes | runuser -u user -- panelctl calibrate -o /tmp/mine", status=1)
    assert 5 not in levels(vm.writes())
    vm.at_seat(lease)
    vm.wait_for(lambda: 5 in levels(vm.writes()))
    vm.wait_for_duty(19200)


def measure(vm, seconds):
    vm.run("panelctl set 40 --fade 0; panelctl refresh native")
    result = json.loads(vm.run(f"panelctl measure --json --seconds {seconds} 2>/dev/null"))
    vm.wait_for_duty(3878)
    vm.wait_for_rate(60)
    assert vm.get("RefreshMode") == "native"
    return result["refresh"], result["backlight"]


def holds(found, error, truth):
    """A 95 % interval misses one run in twenty, and twice its width next to none."""
    return abs(found - truth) <= 2 * error


def test_measure_finds_a_planted_saving_through_noise_and_drift(laptop):
    refresh, backlight = measure(laptop(ac=0, vblank=1, mw_per_hz=40, noise_mw=300, drift_mw=200),
                                 128)
    assert refresh["measurable"] and refresh["error_watts"] < 0.2
    assert holds(refresh["saved_watts"], refresh["error_watts"], 0.48)
    assert holds(backlight["watts"], backlight["error_watts"], 3.4)
    assert (round(refresh["top_hz"]), round(refresh["low_hz"])) == (60, 48)


def test_a_panel_that_stays_at_60_hz_saves_nothing_and_is_found_out(laptop):
    vm = laptop(ac=0, vblank=1, stuck_hz=60, mw_per_hz=40, noise_mw=300, drift_mw=200)
    refresh, _ = measure(vm, 48)
    assert holds(refresh["saved_watts"], refresh["error_watts"], 0)
    assert round(refresh["low_hz"]) == 60

    sway = Sway(vm)
    sway.start()
    sway.wait_for_agent()
    vm.run("panelctl refresh auto")
    vm.wait_for_rate(48)
    assert re.search(r"scans out at (59|60)\.\d+ Hz while its mode says 48.04",
                     sway.run("panelctl doctor"))
    vm.run("adapter 1")
    vm.wait_for_rate(60)


def test_a_compositor_starts_while_doctor_keeps_counting(laptop):
    vm = laptop(ac=0, vblank=1)
    vm.wait_for_rate(48)
    vm.run(": >/tmp/doctor\n"
           "systemd-run -q --unit=doctor sh -c 'while :; do panelctl doctor; done >/tmp/doctor'")
    try:
        vm.wait_for(lambda: "counted 4" in vm.run("cat /tmp/doctor"))
        sway = Sway(vm)
        sway.start()
        sway.wait_for_agent()
        vm.run("adapter 1")
        vm.wait_for_rate(60)
        vm.wait_for(lambda: "in a mode of 60.05 Hz" in vm.run("cat /tmp/doctor"))
    finally:
        vm.run("systemctl stop doctor")
