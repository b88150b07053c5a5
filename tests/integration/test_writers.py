"""Other programs, firmware, the adapter and sleep."""

import time

import pytest

from support import edids, gaps_ms, levels, wait_for, wait_until_equal
from support.peers import Logind

LONG_ENOUGH = 0.6  # to show that something does not happen


def test_a_level_in_range_is_adopted_and_one_below_is_raised(rig, backlight):
    backlight.write_from_outside(9000)
    wait_until_equal(lambda: rig.get("Level"), 9000)
    before = backlight.write_from_outside(0)
    write, = wait_for(backlight.writes)
    assert write.level == 960 and write.ms - before >= 25


def test_an_unknown_panel_is_not_corrected(rig):
    backlight = rig.add_laptop(edids.unknown())
    rig.start()
    backlight.write_from_outside(0)
    wait_until_equal(lambda: rig.get("Level"), 0)
    rig.adapter.plug(False)
    time.sleep(LONG_ENOUGH)
    assert not backlight.writes()
    rig.ctl("up")
    wait_for(lambda: backlight.level >= 192)


@pytest.mark.parametrize("how", ["bl_power", "dpms", "enabled", "lid"])
def test_a_screen_that_is_meant_to_be_off_stays_off_until_it_is_not(rig, backlight, how):
    logind = Logind(rig)

    def switch(on):
        if how == "lid":
            logind.lid_closed = not on
        elif how == "bl_power":
            backlight.set(how, 0 if on else 4)
        else:
            rig.connector.set(how, {"dpms": ("Off", "On"),
                                    "enabled": ("disabled", "enabled")}[how][on])

    switch(False)
    backlight.write_from_outside(0)
    rig.adapter.plug(False)
    wait_for(lambda: "screen is off" in rig.get("BacklightStatus"))
    time.sleep(LONG_ENOUGH)
    assert not backlight.writes()
    switch(True)
    wait_until_equal(lambda: levels(backlight.writes()), [19200])


def test_a_hung_logind_does_not_keep_the_screen_dark(rig, backlight):
    logind = Logind(rig)
    logind.hung = True
    backlight.write_from_outside(0)
    wait_until_equal(lambda: backlight.level, 960)


def test_late_echoes_do_not_stop_a_ramp(rig, backlight):
    rig.call("FadeBrightness", "du", 0, 700)
    wait_for(lambda: backlight.event(SOURCE="sysfs") or backlight.level == 960)
    assert rig.get("Brightness") == 0


def test_a_change_by_hand_stops_a_fade(rig):
    backlight = rig.add_laptop(edids.unknown(), 12)
    rig.start()
    rig.call("FadeBrightness", "du", 50, 4000)
    wait_for(backlight.writes)
    backlight.write_from_outside(3)
    wait_until_equal(lambda: rig.get("Level"), 3)
    time.sleep(1)
    assert backlight.level == 3


@pytest.mark.parametrize("occasion", ["adapter", "lid"])
def test_a_change_with_no_uevent_is_firmwares(rig, backlight, occasion):
    logind = Logind(rig)
    rig.ctl("set", "40")
    wait_until_equal(lambda: backlight.level, 3878)
    backlight.set("brightness", 19200)
    rig.adapter.plug(False) if occasion == "adapter" else logind.announce("LidClosed", False)
    wait_until_equal(lambda: backlight.level, 3878)
    rig.stop()
    assert "Brightness=40." in rig.saved()


@pytest.mark.parametrize("cause", ["sleep", "lid"])
def test_a_logind_that_dies_does_not_keep_the_screen_dark(rig, backlight, cause):
    logind = Logind(rig)
    logind.prepare_for_sleep(True) if cause == "sleep" else logind.announce("LidClosed", True)
    backlight.write_from_outside(0)
    wait_for(lambda: "screen is off" in rig.get("BacklightStatus"))
    logind.close()
    wait_until_equal(lambda: backlight.level, 19200)


def test_a_fight_is_bounded_and_logged_once(rig, backlight):
    def fight():
        if backlight.level != 100:
            backlight.write_from_outside(100)
        return "another program keeps" in rig.get("BacklightStatus")

    wait_for(fight, timeout=60)
    assert 3 <= len(backlight.writes()) <= 10 and max(gaps_ms(backlight.writes())) >= 1000
    assert rig.log().count("another program") == 2
    rig.ctl("set", "50")
    wait_until_equal(lambda: backlight.level, 5520)


def test_the_level_is_written_again_one_dwell_after_an_adapter_event(rig, backlight):
    for count, online in enumerate([False, True], 1):
        before = rig.adapter.plug(online)
        wait_for(lambda: len(backlight.writes()) == count)
        assert backlight.writes()[-1].level == 19200 and backlight.writes()[-1].ms - before >= 25
        assert rig.get("OnBattery") != online


def test_a_request_waits_for_an_adapter_event_just_before_it(rig):
    rig.configure("[Panel]\nPwmFrequencyHz=20\n")
    backlight = rig.add_laptop(edids.unknown())
    rig.start()
    time.sleep(0.3)
    before = rig.adapter.plug(False)
    rig.call("SetBrightness", "d", 50)
    assert wait_for(backlight.writes)[0].ms - before >= 250


def test_a_ramp_goes_on_after_an_adapter_event(rig, backlight):
    rig.call("FadeBrightness", "du", 0, 500)
    rig.adapter.plug(False)
    wait_until_equal(lambda: backlight.level, 960)
    assert levels(backlight.writes()) == sorted(levels(backlight.writes()), reverse=True)


@pytest.mark.parametrize("ac, battery, after_plug, after_pull",
                         [(80, 30, 80, 30), (20, 60, 60, 60)], ids=["usual", "never-dims"])
def test_separate_battery_level(rig, ac, battery, after_plug, after_pull):
    rig.configure("[Policy]\nSeparateBatteryLevel=yes\nRampMs=0\n")
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()

    def switch(online):
        rig.adapter.plug(online)
        wait_until_equal(lambda: rig.get("OnBattery"), not online)
        wait_until_equal(lambda: backlight.level, rig.get("Level"))
        return rig.get("Brightness")

    def choose(percent):
        wait_until_equal(lambda: backlight.level, rig.json("set", str(percent))["level"])

    choose(ac)
    assert switch(False) == ac
    choose(battery)
    assert (switch(True), switch(False)) == (after_plug, after_pull)
    switch(True)
    choose(10)
    assert switch(False) == 10, "pulling never brightens"


@pytest.mark.parametrize("model, hz, floor, dwell", [
    ("B156HAN02.2", 500, 192, 10), ("B156HAN02.2", 1000, 960, 5), ("B156HAN02.2", None, 960, 25),
    ("B156HAN02.5", 500, 960, 10), ("G156HAN03.0", 10000, 960, 1),
])
def test_pwm_frequency_sets_the_dwell_and_gates_low_duty(rig, model, hz, floor, dwell):
    rig.configure("[Policy]\nAllowLowDuty=yes\n" + (f"[Panel]\nPwmFrequencyHz={hz}" if hz else ""))
    backlight = rig.add_laptop(edids.datasheet(model))
    rig.start()
    rig.ctl("set", "0", "--fade", "500")
    wait_until_equal(lambda: backlight.level, floor)
    assert rig.get("DwellMs") == dwell and min(gaps_ms(backlight.writes())) >= max(dwell, 10)
    assert ("AllowLowDuty has no effect" in rig.log()) == (floor == 960)


@pytest.mark.parametrize("firmware_changes_sysfs", [False, True])
def test_the_level_is_written_again_after_resume(rig, backlight, firmware_changes_sysfs):
    logind = Logind(rig)
    rig.call("FadeBrightness", "du", 50, 0)
    wait_for(backlight.writes)
    logind.prepare_for_sleep(True)
    if firmware_changes_sysfs:
        backlight.set("brightness", 19200)
    logind.prepare_for_sleep(False)
    wait_until_equal(lambda: levels(backlight.writes()), [5520, 5520])
