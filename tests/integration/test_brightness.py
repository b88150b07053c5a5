"""Floor, curve, steps and ramps."""

import json
import math
import subprocess
import time

import pytest
from gi.repository import GLib

from support import edids, gaps_ms, levels, wait_for, wait_until_equal
from support.peers import Signals, TellingAgent


def test_ramp_is_monotonic_paced_and_announced_once(rig, backlight):
    signals = Signals(rig)
    time.sleep(0.05)  # the daemon starts with a dwell
    rig.call("FadeBrightness", "du", 0, 800)
    assert backlight.writes(), "the first write goes out before the reply"
    wait_until_equal(lambda: levels(backlight.writes())[-1], 960)

    writes = backlight.writes()
    assert len(writes) > 3 and levels(writes) == sorted(set(levels(writes)), reverse=True)
    assert min(gaps_ms(writes)) >= 25
    rig.call("SetBrightness", "d", 50)
    wait_until_equal(lambda: backlight.level, 5520)
    wait_until_equal(lambda: signals.values("Brightness"), [0, 50])


@pytest.mark.parametrize("method, types, arguments", [
    ("SetBrightness", "d", [math.nan]), ("SetBrightness", "d", [-1]), ("SetBrightness", "d", [101]),
    ("SetBrightness", "d", [math.inf]), ("FadeBrightness", "du", [5, 2**32 - 1]),
    ("AdjustBrightness", "di", [math.nan, 0]), ("SetRefreshMode", "s", ["fast"]),
])
def test_bad_arguments_change_nothing(rig, backlight, method, types, arguments):
    before = rig.panels()
    with pytest.raises(GLib.Error, match="InvalidArgs"):
        rig.call(method, types, *arguments)
    assert rig.panels() == before and not backlight.writes()


@pytest.mark.parametrize("max_brightness", [12, 120000, 2**31 - 1])
def test_every_step_moves_and_both_ends_are_reached(rig, max_brightness):
    rig.add_laptop(edids.datasheet("B156HAN02.5"), max_brightness)
    rig.start()
    for step, end in (-1, math.ceil(max_brightness / 20)), (1, max_brightness):
        for _ in range(20):
            before = rig.get("Level")
            rig.call("StepBrightness", "i", step)
            assert (rig.get("Level") - before) * step > 0 or before == end
        assert rig.get("Level") == end
    rig.call("StepBrightness", "i", -2**31)
    assert rig.get("Brightness") == 0


def test_writing_back_what_was_read_writes_nothing(rig):
    backlight = rig.add_laptop(edids.unknown(), 255, brightness=38)
    rig.start()
    for _ in range(3):
        rig.call("SetBrightness", "d", rig.get("Brightness"))
        rig.ctl("set", rig.ctl("get").strip())
    rig.stop()
    assert not backlight.writes()


def test_slow_fade_takes_its_time_and_repeats_no_level(rig):
    backlight = rig.add_laptop(edids.unknown(), 12)
    rig.start()
    start = time.monotonic() * 1000
    rig.ctl("set", "70", "--fade", "1500")
    wait_until_equal(lambda: levels(backlight.writes()), [11, 10, 9])
    assert backlight.writes()[-1].ms - start >= 1500


def test_ceiling_caps_requests_and_other_writers(rig):
    rig.configure("[Panel]\nMaxDutyPercent=90\n")
    backlight = rig.add_laptop(edids.unknown())
    rig.start()
    wait_until_equal(lambda: backlight.level, 17280)
    rig.ctl("set", "100")
    assert rig.get("Level") == rig.get("MaxLevel") == 17280


@pytest.mark.parametrize("edid", [b"", b"\0" * 128, edids.datasheet("B156HAN02.5")[:-1] + b"!",
                                  edids.unknown()], ids=["empty", "zeros", "checksum", "unknown"])
def test_any_panel_gets_brightness_on_the_defaults(rig, edid):
    backlight = rig.add_laptop(edid)
    rig.start()
    rig.ctl("set", "0")
    wait_until_equal(lambda: backlight.level, 192)
    assert (rig.get("Profile"), rig.get("RefreshMode")) == ("", "unmanaged")


def test_a_perceptual_scale_is_linear_and_its_floor_approximate(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.5"), scale="non-linear")
    rig.start()
    assert rig.json("set", "50")["level"] == 10080
    assert "approximate" in rig.ctl("status")


@pytest.mark.parametrize("value, level", [
    ("40", 3878), ("2.5%", 971), ("+5%", 6478), ("-5%", 4654), ("5%+", 6478), ("5%-", 4654),
    ("120nits", 9216), ("960raw", 960),
])
def test_panelctl_takes_each_form(rig, backlight, value, level):
    rig.ctl("set", "50")
    rig.ctl("set", value)
    wait_until_equal(lambda: backlight.level, level)


@pytest.mark.parametrize("arguments, status, words", [
    (["set"], 2, "needs a value"), (["set", "101"], 2, "at most 100"),
    (["set", "nan"], 2, "expected"),
    (["set", "5raw"], 1, "960 to 19200"), (["set", "900nits"], 1, "12.5 to 250 nits"),
    (["set", "5", "--fade", "soon"], 2, "milliseconds"), (["stauts"], 2, "did you mean status"),
    (["--bogus"], 2, "unknown option"), (["get", "--panel", "eDP-9"], 1, "eDP-1"),
    (["up", "--all"], 2, "--panel all"), (["auto", "maybe"], 2, "on, off, toggle or forget"),
    (["refresh", "fast"], 2, "auto, low"), (["up", "0"], 2, "1 to 20"),
])
def test_panelctl_explains_wrong_use(rig, backlight, arguments, status, words):
    assert words in rig.ctl(*arguments, status=status)
    assert not backlight.writes()


def test_panelctl_without_a_daemon(rig):
    assert "paneld is not running" in rig.ctl("get", status=1)


def test_status_has_estimates_and_origins(rig, backlight):
    rig.ctl("down", "20")
    panel, = rig.json("status")["panels"]
    assert (panel["nits"], panel["watts"], panel["dwell_ms"]) == (12.5, 0.17, 25)
    assert "B156HAN02.5.conf:" in panel["settings"]["MinDutyPercent"]["origin"]


def test_status_lists_defaults_only_on_request(rig, backlight):
    rig.configure("[Policy]\nDimPercent=30\n")
    rig.ctl("reload")
    brief, whole = rig.ctl("status"), rig.ctl("status", "--all")
    assert "DimPercent=30" in brief and "default" not in brief and "RampMs=200" in whole
    assert rig.json("status")["panels"][0]["settings"]["RampMs"]["origin"] == "default"


def test_get_rounds_for_a_bar(rig, backlight):
    rig.ctl("set", "9600raw")
    rig.ctl("up")
    assert (rig.ctl("get"), rig.ctl("get", "--round")) == ("73.825\n", "74\n")


def test_monitor_speaks_waybars_json(rig, backlight):
    monitor = subprocess.Popen(["panelctl", "monitor", "--waybar"], env=rig.env,
                               stdout=subprocess.PIPE)

    def until(condition):
        return next(line for line in map(json.loads, monitor.stdout) if condition(line))

    try:
        assert until(bool)["text"] == "100%"
        rig.ctl("set", "39.6")
        assert until(bool)["percentage"] == 40
        agent = TellingAgent(rig, 60.05)
        assert until(bool)["tooltip"] == "Brightness: 40%\nRefresh rate: 60 Hz\nPower: AC"
        rig.ctl("dim")
        assert until(bool)["class"] == "dimmed"
        agent.close()
        rig.stop()
        until(lambda line: line == {"text": ""})
    finally:
        monitor.kill()
        monitor.wait()


def test_monitor_follows_changes_and_a_restart(rig, backlight):
    output = rig.root / "monitor"

    def events():
        lines = output.read_text().split("\n")[:-1]
        return [(event["event"], event["brightness"]) for event in map(json.loads, lines)]

    with open(output, "w") as file:
        monitor = subprocess.Popen(["panelctl", "monitor", "--json"], env=rig.env, stdout=file)
    try:
        wait_for(events)
        rig.ctl("set", "30")
        wait_for(lambda: len(events()) == 2)
        rig.stop()
        wait_for(lambda: len(events()) == 3)
        rig.start()
        wait_until_equal(events, [("added", 100), ("changed", 30), ("removed", 30), ("added", 30)])
    finally:
        monitor.kill()
        monitor.wait()
