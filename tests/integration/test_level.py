"""The chosen level and the shown one: what is a choice, and what comes back."""

import time

import pytest

from support import edids, levels, wait_for, wait_until_equal
from support.peers import Agent, Logind, TellingAgent

KNOWN = edids.datasheet("B156HAN02.5")
any_panel = pytest.mark.parametrize("edid", [KNOWN, edids.unknown()], ids=["profile", "unknown"])


def start_at(rig, level, edid=KNOWN):
    backlight = rig.add_laptop(edid, brightness=level)
    rig.start()
    wait_for(rig.saved)
    return backlight


def boots_at(rig, backlight):
    rig.connector.set("dpms", "On")
    rig.reboot(backlight)
    wait_until_equal(lambda: backlight.level, rig.get("Level"))
    return backlight.level


def test_dim_lowers_the_light_and_not_the_brightness(rig, backlight):
    rig.ctl("set", "80")
    for _ in range(2):
        assert rig.json("dim")["dimmed"]
        wait_until_equal(lambda: backlight.level, 3878)
    assert rig.ctl("get") == "80\n" and "dimmed" in rig.ctl("status")
    rig.ctl("undim")
    wait_until_equal(lambda: backlight.level, 12634)

    rig.configure("[Policy]\nDimPercent=0\n")
    rig.ctl("reload")
    rig.call("SetDimmed", "b", True)
    wait_until_equal(lambda: backlight.level, 960)
    rig.ctl("down")
    assert (rig.get("Dimmed"), rig.get("Brightness")) == (False, 75)


@pytest.mark.parametrize("key, flag", [("DimFadeMs=1 s", []), ("DimFadeMs=0", ["--fade", "1000"])])
def test_a_dim_can_creep_in(rig, key, flag):
    rig.configure(f"[Policy]\n{key}\n")
    backlight = start_at(rig, 19200)
    started = time.monotonic() * 1000
    rig.ctl("dim", *flag)
    wait_until_equal(lambda: backlight.level, 5520)
    assert backlight.writes()[-1].ms - started >= 1000 and rig.get("Dimmed")
    assert "--fade goes with" in rig.ctl("undim", "--fade", "1000", status=2)


@pytest.mark.parametrize("end", ["stop", "crash", "reboot"])
def test_a_dim_does_not_outlive_the_daemon(rig, end):
    backlight = start_at(rig, 9600)
    rig.ctl("dim")
    wait_until_equal(lambda: backlight.level, 3120)
    wait_for(rig.saved)
    if end == "reboot":
        rig.crash()
        rig.reboot(backlight)
    elif end == "crash":
        rig.crash()
        rig.start()
    else:
        rig.stop()
    wait_until_equal(lambda: backlight.level, 9600)


def test_reapply_writes_an_unchanged_level(rig):
    rig.devices.connector(rig.devices.gpu(), "card0-eDP-1", edids.unknown())
    backlight = rig.devices.backlight(None, "acpi_video0", 100, type="firmware", brightness=20)
    rig.start()
    rig.ctl("reapply")
    wait_until_equal(lambda: levels(backlight.writes()), [20])


@any_panel
@pytest.mark.parametrize("written", [0, 10, 5000])
@pytest.mark.parametrize("logind_signals", [False, True], ids=["polled", "signalled"])
def test_a_write_behind_a_shut_lid(rig, edid, written, logind_signals):
    backlight = start_at(rig, 9600, edid)
    logind = Logind(rig)

    def shut(closed):
        logind.lid_closed = closed
        rig.connector.set("enabled", "disabled" if closed else "enabled")
        if logind_signals:
            logind.announce("LidClosed", closed)

    shut(True)
    backlight.write_from_outside(written)
    wait_for(lambda: "screen is off" in rig.get("BacklightStatus"))
    assert not backlight.writes()
    shut(False)
    wait_until_equal(lambda: levels(backlight.writes()), [9600])
    assert boots_at(rig, backlight) == 9600


@any_panel
def test_a_write_under_the_floor_is_not_saved(rig, edid):
    backlight = start_at(rig, 9600, edid)
    backlight.write_from_outside(10)
    wait_until_equal(lambda: rig.get("Brightness"), 0)
    rig.stop()
    rig.start()
    assert boots_at(rig, backlight) == 9600


@pytest.mark.parametrize("there_is_input, expected", [(False, 9600), (True, 3000)])
def test_a_write_is_the_next_boots_level_only_if_somebody_is_there(rig, there_is_input, expected):
    backlight = start_at(rig, 9600)
    TellingAgent(rig, 60.05, Input=there_is_input)
    backlight.write_from_outside(3000)
    wait_for(lambda: ("your choice" if there_is_input else "nobody was there") in rig.ctl("why"))
    assert rig.get("Level") == 3000
    assert boots_at(rig, backlight) == expected


@pytest.mark.parametrize("source, expected", [("sysfs", 15000), ("hotkey", 9600), (None, 9600)])
def test_a_wake_hook_is_told_from_firmware(rig, source, expected):
    backlight = start_at(rig, 9600)
    logind = Logind(rig)
    logind.prepare_for_sleep(True)
    backlight.set("brightness", 15000)
    if source:
        backlight.event(SOURCE=source)
    logind.prepare_for_sleep(False)
    wait_until_equal(lambda: levels(backlight.writes()), [expected])
    assert boots_at(rig, backlight) == 9600


def test_a_ramp_ends_on_its_target_in_spite_of_an_echo(rig, backlight):
    rig.configure("[Panel]\nPwmFrequencyHz=20\nPwmMinHz=20\n")
    rig.ctl("reload")
    rig.call("FadeBrightness", "du", 30, 2000)
    backlight.write_from_outside(wait_for(backlight.writes)[-1].level - 1)
    wait_until_equal(lambda: backlight.level, 2602)
    assert rig.get("Brightness") == 30


def test_the_level_is_written_once_after_a_rate_switch(rig):
    backlight = start_at(rig, 9600)
    Agent(rig, 60.05)
    assert rig.json("refresh", "low")["refresh_hz"] == 48.04
    wait_for(backlight.writes)
    time.sleep(0.5)
    assert levels(backlight.writes()) == [9600]


@pytest.mark.parametrize("name, lowest", [("amdgpu_bl1", 0), ("intel_backlight", 1)])
def test_level_0_is_reached_kept_and_saved_where_it_is_lit(rig, name, lowest):
    rig.configure("[Panel]\nMinDutyPercent=0\n")
    rig.connector = rig.devices.connector(rig.devices.gpu(), "card0-eDP-1", KNOWN)
    backlight = rig.devices.backlight(rig.connector, name, 63000)
    rig.start()
    backlight.write_from_outside(0)
    wait_until_equal(lambda: rig.get("Level"), 0)
    assert boots_at(rig, backlight) == (63000 if lowest else 0)
    rig.ctl("set", "50")
    rig.ctl("set", "0")
    rig.ctl("down")
    wait_until_equal(lambda: backlight.level, lowest)
    assert boots_at(rig, backlight) == lowest
