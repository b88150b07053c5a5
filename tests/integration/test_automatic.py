"""Automatic brightness, over a stand-in for iio-sensor-proxy. tests/scenario has the rules."""

import csv
import math
import os
import subprocess
import time
from pathlib import Path

import pytest

from support import BUS_NAME, TOP, edids, gaps_ms, levels, wait_for, wait_until_equal
from support.peers import Logind, SensorProxy, TellingAgent

RECORDS = Path(os.environ.get("PANELD_FIELD_LUX", TOP.parent / "shared/lux"))


@pytest.fixture
def backlight(rig):
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"), brightness=5520)
    rig.start()
    return backlight


@pytest.fixture
def sensor(rig, backlight):
    """On, at 50 % in 100 lx."""
    sensor = SensorProxy(rig, 100)
    assert "set for 100 lx" in rig.ctl("auto", "on")
    wait_for(lambda: rig.get("AutoPoints"))
    return sensor


def brightens(rig, backlight, sensor, lux=2000):
    before = rig.get("Level")
    sensor.light(lux)
    wait_for(lambda: before < backlight.level == rig.get("Level"))
    return backlight.level


def test_it_follows_the_light_in_slow_ramps_and_saves_no_level(rig, backlight, sensor):
    assert rig.get("AmbientLux") == 100 and not backlight.writes()
    started = time.monotonic() * 1000
    brightens(rig, backlight, sensor)
    writes = backlight.writes()
    assert levels(writes) == sorted(levels(writes)) and min(gaps_ms(writes)) >= 25
    assert writes[0].ms - started >= 2400 and writes[-1].ms - started >= 3900
    assert "Brightness=50." in rig.saved() and rig.get("AutoStatus") == "set for 2000 lx"

    level = backlight.level
    rig.ctl("auto", "off")
    wait_for(lambda: not sensor.claimant)
    rig.reboot(backlight)
    wait_until_equal(lambda: backlight.level, level)
    assert (rig.get("AutoBrightness"), rig.get("AmbientLux")) == (False, -1)


def test_stopping_with_a_claim_logs_no_warning(rig, sensor):
    assert sensor.claimant
    rig.stop()
    assert "warning" not in rig.log()


def test_a_choice_in_mid_ramp_is_learnt_drawn_and_kept_over_a_reboot(rig, backlight, sensor):
    sensor.light(2000)
    wait_for(backlight.writes)
    rig.ctl("set", "60")
    wait_until_equal(lambda: backlight.level, 7526)
    assert rig.get("AutoPoints") == [(100, 50), (2000, 60)]
    drawing = rig.ctl("auto")
    rows = {row[:7].strip(): row[8:] for row in drawing.splitlines()}
    assert "o" in rows["50%"] and "@" in rows["60%"] and ":" in rows["0%"]
    assert "60% in 2000 lx" in drawing

    rig.reboot(backlight)
    assert rig.get("AutoPoints") == [(100, 50), (2000, 60)]
    assert rig.json("auto", "forget")["auto_points"] == []


@pytest.mark.parametrize("how", ["dpms", "lid", "lid-signal", "sleep", "desktop", "wluma"])
def test_no_claim_while_it_has_no_business(rig, backlight, how):
    sensor = SensorProxy(rig, 100)
    rig.ctl("auto", "on")
    logind = Logind(rig)
    agent = TellingAgent(rig, 60.05)

    def pause(paused):
        logind.lid_closed = paused and how.startswith("lid")
        rig.connector.set("dpms", "Off" if paused and how == "dpms" else "On")
        if how == "lid-signal":
            logind.announce("LidClosed", paused)
        elif how == "sleep":
            logind.prepare_for_sleep(paused)
        elif how in ("desktop", "wluma"):
            agent.tell(AutoBrightness=paused and how == "desktop",
                       OtherAdjuster=how if paused else "")

    pause(True)
    sensor.light(2000)
    wait_for(lambda: not sensor.claimant)
    assert not backlight.writes()
    assert (how if how in ("desktop", "wluma") else "screen is off") in rig.get("AutoStatus")
    pause(False)
    wait_until_equal(lambda: rig.get("AmbientLux"), 2000)


def test_what_is_missing_is_named_and_a_late_or_restarted_proxy_is_claimed(rig, backlight):
    assert "iio-sensor-proxy is not running" in rig.ctl("auto", "on")
    for has_light, words in (False, "no light sensor"), (True, "claim-sensor"):
        rig.ctl("auto", "off")
        sensor = SensorProxy(rig, 100, has_light)
        sensor.error = "AccessDenied"
        assert words in rig.ctl("auto", "on")
        sensor.close()
        wait_for(lambda: "not running" in rig.get("AutoStatus"))
    sensor = SensorProxy(rig, 100)
    wait_until_equal(lambda: rig.get("AmbientLux"), 100)


@pytest.mark.parametrize("error", ["AccessDenied", "Failed"])
def test_a_refused_claim_is_repeated_and_only_a_denial_blames_polkit(rig, backlight, error):
    sensor = SensorProxy(rig, 100)
    sensor.error = error
    status = rig.ctl("auto", "on")
    assert ": No" in status and ("polkit" in status) == (error == "AccessDenied")
    sensor.error = None
    wait_until_equal(lambda: rig.get("AmbientLux"), 100)


def test_a_sensor_that_appears_late_or_is_bound_again_is_heard(rig, backlight):
    sensor = SensorProxy(rig, 0, has_light=False)
    assert "no light sensor" in rig.ctl("auto", "on")
    sensor.light(100)
    wait_until_equal(lambda: rig.get("AmbientLux"), 100)
    sensor.claimant = None
    sensor.light(700)
    rig.devices.add("iio", "iio:device0").event("add")
    wait_until_equal(lambda: rig.get("AmbientLux"), 700)


def test_bad_readings_and_a_stranger_change_nothing_and_the_keys_work(rig, backlight, sensor):
    stranger = Logind(rig)
    stranger.claimant, stranger.values = sensor.claimant, {}
    stranger.NAME, stranger.PATH = sensor.NAME, sensor.PATH
    for lux in math.nan, -5, math.inf:
        sensor.light(lux)
    SensorProxy.light(stranger, 5000)
    for peer in sensor, stranger:
        peer.call(BUS_NAME, "/", "org.freedesktop.DBus.Peer", "Ping", "")
    assert rig.get("AmbientLux") == -1 and not backlight.writes()
    rig.ctl("up")
    wait_until_equal(lambda: backlight.level, 6478)


def test_a_vendors_scale_works_and_is_not_called_lux(rig, backlight):
    sensor = SensorProxy(rig, 1, unit="vendor")
    rig.configure("[Policy]\nAutoBrightness=yes\n")
    rig.ctl("reload")
    wait_for(lambda: "for what may be" in rig.get("AutoStatus"))
    brightens(rig, backlight, sensor, 4)
    assert rig.get("AmbientLux") == -1


@pytest.mark.parametrize("curve", ["10:80 1000:20", "10:20 x", "nan:5", "10:101", "5:1 5:2"])
def test_a_damaged_curve_is_dropped_and_the_level_kept(rig, curve):
    (rig.root / "var/lib/paneld/AUO-3892.state").write_text(
        f"[State]\nVersion=1\nCurve={curve}\nBrightness=50\nAutoBrightness=yes\n")
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    wait_until_equal(lambda: backlight.level, 5520)
    assert "AUO-3892.state:3: cannot read Curve" in rig.log()
    assert (rig.get("AutoPoints"), rig.get("AutoBrightness")) == ([], True)


@pytest.mark.skipif(not RECORDS.exists(), reason=f"{RECORDS} is not there")
def test_real_light_makes_a_quarter_of_androids_changes_and_is_wrong_no_longer():
    output = subprocess.check_output([TOP / "build/release/tests/replay-light",
                                      *RECORDS.glob("*.tsv")], text=True)
    rows = list(csv.DictReader(output.splitlines(), delimiter="\t"))
    assert rows
    for ours, theirs in zip(rows[::2], rows[1::2]):
        assert 0 < float(ours["changes_an_hour"]) <= float(theirs["changes_an_hour"]) / 4, ours
        assert float(ours["too_dim_percent"]) <= float(theirs["too_dim_percent"]), ours
        assert float(ours["too_bright_percent"]) <= float(theirs["too_bright_percent"]), ours


@pytest.mark.skipif(not RECORDS.exists(), reason=f"{RECORDS} is not there")
@pytest.mark.slow
def test_real_light_needs_fewer_corrections_than_under_android_and_ever_fewer():
    table = subprocess.check_output([TOP / "build/release/tests/count-corrections",
                                     *sorted(RECORDS.glob("*.tsv"))], text=True).splitlines()
    days = list(csv.DictReader(table[:-1], delimiter="\t"))
    assert all(float(day["paneld"]) < float(day["android"]) for day in days)
    assert float(days[-1]["paneld"]) < float(days[0]["paneld"])
    assert table[-1].endswith("and 0 more.")


def test_auto_and_why_say_what_became_of_a_choice(rig, backlight):
    rig.stop()
    (rig.root / "var/lib/paneld/AUO-3892.state").write_text(
        "[State]\nVersion=1\nBrightness=20\nAutoBrightness=yes\nCurve=10:20 300:50 3000:80\n")
    sensor, logind = SensorProxy(rig, 10), Logind(rig)
    rig.reboot(backlight)
    wait_for(lambda: "set for 10 lx" in rig.get("AutoStatus"))

    def says(words):
        wait_for(lambda: words in rig.ctl("auto"))
        assert words in rig.ctl("why").splitlines()[-1]
        return rig.json("why")["changes"][-1]["text"]

    sensor.light(0.5)
    wait_for(lambda: "more than a hand or a shadow" in rig.ctl("auto"))
    sensor.light(10)
    for percent, words in (100, "goes against what you chose in other light"), (25, "was learnt"):
        rig.ctl("set", str(percent))
        assert words in says(words)
    logind.announce("LidClosed", True)
    rig.ctl("set", "10")
    assert "not learnt, since the screen was off" in says("paused while the screen is off")
    assert rig.get("AutoPoints") == [(300, 50), (3000, 80), (10, 25)]
