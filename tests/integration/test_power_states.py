"""The charge, the profile and the holds, as the daemon hears of them."""

import os
import re
import signal
import subprocess
import time

import pytest

from support import BUS_NAME, PANEL0, edids, wait_for, wait_until_equal
from support.peers import Peer, PowerProfiles, Signals, TellingAgent

SHARES = "[Policy]\nLightPercentOnBattery=80\nLightPercentOnSaver=50\n"


def state_becomes(rig, state):
    wait_until_equal(lambda: rig.get("PowerState"), state)


@pytest.fixture
def on_battery(rig):
    """At 48 Hz, with 80 % of the light."""
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.configure(SHARES)
    rig.adapter.plug(False)
    rig.start()
    rig.ctl("set", "50")
    rig.agent = TellingAgent(rig, 60.05)
    wait_until_equal(lambda: (backlight.level, round(rig.agent.hz)), (4416, 48))
    return backlight


@pytest.mark.parametrize("first, second, state", [
    (dict(capacity=5, energy_full=24e6), dict(capacity=30, energy_full=72e6), "battery"),
    (dict(capacity=40, energy_full=24e6), dict(capacity=10, energy_full=72e6), "saver"),
    (dict(capacity=40, energy_full=24e6),
     dict(charge_now=6e5, charge_full=6e6, voltage_min_design=12e6), "saver"),
    (dict(capacity=0), dict(capacity=50), "battery"),
    (dict(capacity=0), dict(capacity=0), "saver"),
    (dict(capacity=10), dict(capacity=90, present=0), "saver"),
    (dict(capacity=10), dict(capacity=90, scope="Device"), "saver"),
    (dict(capacity=10), {}, "battery"),
], ids=str)
def test_two_batteries_count_as_one(rig, first, second, state):
    rig.devices.connector(rig.devices.gpu(), "card0-eDP-1", edids.unknown())
    for name, figures in ("BAT0", first), ("BAT1", second):
        rig.devices.supply(name, type="Battery", **{
            key: value if key == "scope" else int(value) for key, value in figures.items()})
    rig.configure("[Policy]\nSaverBelowPercent=20\n")
    rig.start()
    time.sleep(0.5)
    state_becomes(rig, state)


def test_a_charge_that_wavers_switches_once(rig, backlight):
    rig.battery.set("capacity", 21)
    rig.ctl("config", "SaverBelowPercent", "20")
    signals = Signals(rig)
    rig.adapter.plug(False)
    state_becomes(rig, "battery")
    for capacity in 19, 20, 19, 21, 19, 22:
        rig.battery.set("capacity", capacity)
        rig.battery.event()
        state_becomes(rig, "saver")
    assert "saver, since the charge fell under 20%" in rig.ctl("status")
    rig.adapter.plug(True)
    wait_until_equal(lambda: signals.values("PowerState"), ["battery", "saver", "ac"])


@pytest.mark.parametrize("name", PowerProfiles.NAMES)
def test_the_profile_is_followed_while_its_service_runs(rig, backlight, name):
    rig.configure(SHARES + "FollowPowerProfile=yes\n")
    rig.ctl("reload")
    service = PowerProfiles(rig, "power-saver", name)
    wait_until_equal(lambda: backlight.level, 9600)
    assert rig.json("status")["panels"][0]["power_state"] == "saver"
    assert rig.get("Brightness") == 100
    rig.adapter.plug(False)
    service.choose("performance")
    wait_until_equal(lambda: backlight.level, 19200)
    assert "AC, since the profile is performance" in rig.ctl("status") and rig.get("OnBattery")
    service.close()
    wait_until_equal(lambda: backlight.level, 15360)
    assert "rofiles" not in rig.log()


def test_the_profile_is_not_asked_for_without_its_key(rig):
    service = PowerProfiles(rig, "power-saver")
    rig.add_laptop(edids.unknown())
    rig.start()
    assert rig.get("PowerState") == "ac" and service.calls == []


def test_a_rate_by_number_lasts_until_the_power_state_changes(rig, on_battery):
    assert "60.05 Hz (as picked" in rig.ctl("refresh", "60")
    assert "it allows 60.05, 48.04" in rig.ctl("refresh", "75Hz", status=1)
    rig.adapter.plug(True)
    state_becomes(rig, "ac")
    rig.adapter.plug(False)
    wait_until_equal(lambda: round(rig.agent.hz), 48)


def test_status_tells_of_a_bad_charger(rig, backlight):
    for state in "battery", "ac", "battery", "ac":
        rig.adapter.plug(state == "ac")
        state_becomes(rig, state)
    rig.adapter.plug(False)
    wait_for(lambda: "keeps dropping out" in rig.ctl("status"))
    assert rig.get("PowerState") == "ac"


def test_status_says_that_automatic_brightness_has_no_battery_level(rig, backlight):
    rig.ctl("config", "SeparateBatteryLevel", "yes")
    assert "no effect" not in rig.ctl("status")
    rig.ctl("auto", "on")
    assert re.search("SeparateBatteryLevel has no effect.*LightPercentOnBattery", rig.ctl("status"))


def hold(rig, *command, **options):
    process = subprocess.Popen(["panelctl", "hold", "--", *command], env=rig.env,
                               stdin=subprocess.PIPE, stdout=subprocess.PIPE, **options)
    process.stdin.write(b"ready\n")
    process.stdin.flush()
    assert process.stdout.readline() == b"ready\n"
    return process


@pytest.mark.parametrize("end, status", [
    (lambda process: process.stdin.close(), 0), (lambda process: process.terminate(), -15),
    (lambda process: process.send_signal(signal.SIGUSR1), -10),
    (lambda process: process.kill(), -9),
    (lambda process: os.killpg(process.pid, signal.SIGINT), -2),
], ids=["exit", "TERM", "USR1", "KILL", "group"])
def test_a_hold_ends_however_the_command_or_panelctl_does(rig, on_battery, end, status):
    with hold(rig, "cat", start_new_session=True) as process:
        assert round(rig.agent.hz) == 60
        wait_until_equal(lambda: on_battery.level, 5520)
        for command in "status", "why":
            assert f"cat (process {process.pid})" in rig.ctl(command)
        end(process)
        assert process.wait(20) == status
        wait_until_equal(lambda: (on_battery.level, round(rig.agent.hz)), (4416, 48))
    assert rig.get("Holders") == [] and f"cat (process {process.pid})" in rig.ctl("why")


def test_a_signal_is_the_commands_to_handle(rig, backlight):
    script = "trap 'exit 7' TERM; head -n1; while sleep 0.1; do :; done"
    with hold(rig, "sh", "-c", script) as process:
        process.terminate()
        assert process.wait(20) == 7


def test_holds_overlap_and_outlive_a_restart(rig, on_battery):
    client = Peer(rig)
    client.call(BUS_NAME, PANEL0, BUS_NAME, "Hold", "")
    with hold(rig, "cat"):
        assert len(rig.get("Holders")) == 2
        client.close()
        wait_until_equal(lambda: len(rig.get("Holders")), 1)
        assert rig.get("LightPercent") == 100
        rig.stop()
        rig.start()
        wait_until_equal(lambda: (len(rig.get("Holders")), on_battery.level), (1, 5520))
    wait_until_equal(lambda: on_battery.level, 4416)


def test_the_command_runs_without_the_daemon_and_gets_its_own_arguments(rig):
    words = ["--json", "-h", "--", *map(str, range(100))]
    assert rig.ctl("hold", "echo", "x", *words).split() == ["x", *words]
    assert "runs without a hold" in rig.ctl("hold", "--", "sh", "-c", "exit 3", status=3)
    assert "cannot run no-such" in rig.ctl("hold", "no-such", status=127)
    assert "cannot run /" in rig.ctl("hold", "/", status=126)
    assert "needs a command" in rig.ctl("hold", "--", status=2)
    rig.env["DBUS_SYSTEM_BUS_ADDRESS"] = f"unix:path={rig.root}/none"
    assert rig.ctl("hold", "echo", "x") == "x\n"


def test_a_holders_name_stays_text(rig, backlight):
    client = Peer(rig)
    client.call(BUS_NAME, "/org/paneld", BUS_NAME + ".Manager", "HoldFor", "s",
                "\x1b[2J\n" + "é" * 99)
    holder, = rig.get("Holders")
    assert holder.startswith("\\x1b[2J\\x0aé") and len(holder) < 80
