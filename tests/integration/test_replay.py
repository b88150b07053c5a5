"""The log of paneld --verbose plays back as a scenario."""

import re

import pytest
from gi.repository import GLib

from support import edids, wait_for, wait_until_equal
from support.peers import Logind, SensorProxy, TellingAgent


@pytest.fixture
def log(rig):
    """Of a day with a little of everything."""
    (rig.root / "var/lib/paneld/AUO-3892.state").write_text(
        "[State]\nVersion=1\nBrightness=33.3333333333\nAutoBrightness=yes\n"
        "Curve=10.5:20 300:61.25\n[ReplacedRates]\n1000-kde=60.05\n")
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    logind, sensor = Logind(rig), SensorProxy(rig, 123.456)
    rig.start(verbose=True)
    agent = TellingAgent(rig, 60.05, "gnome", Hold="a\n=> b # c")
    wait_for(lambda: sensor.claimant)
    agent.tell(Hold="")
    for command in "refresh low", "set 40", "dim", "up", "auto off":
        rig.ctl(*command.split())
    backlight.write_from_outside(0)
    logind.prepare_for_sleep(True)
    rig.adapter.plug(False)
    logind.prepare_for_sleep(False)
    rig.ctl("set", "80")
    wait_until_equal(lambda: backlight.level, 12634)
    rig.stop()
    rig.start(verbose=True)
    return rig.log()


def play(rig, text, status=0):
    return rig.run(rig.build / "tests/play-scenario", "-", stdin=text.encode(), status=status)


def test_a_log_replays_in_any_form_of_the_journals_and_can_be_continued(rig, log):
    assert log.count(": event ") > 40
    for prefix in "", "Dec 23 10:00:00 laptop paneld[512]: ", "[   12.345678] laptop paneld[512]: ":
        journal = "-- Boot 1234 --\r\n" + re.sub(r"(?m)^paneld: (.*)", prefix + r"\1\r", log)
        play(rig, journal + "+1 dim\n+1 expect level=3878 saved=80\n")
    unanswered = log[:log.index("\n", log.rindex("ask-screen")) + 1]
    play(rig, unanswered + "+1 dim\n+1 expect level=3878\n")
    assert "expected level=1, and it is 12634" in play(rig, log + "expect level=1\n", status=1)


def test_a_replay_names_the_first_line_that_differs_or_is_damaged(rig, log):
    number, line = next(row for row in enumerate(log.splitlines(), 1) if "=> write=" in row[1])
    other = line.replace("write=", "write=9")
    assert f"-:{number}: now it is: event" in play(rig, log.replace(line, other), status=1)
    play(rig, log.replace(line, line.partition("=>")[0] + "=> ?"))
    assert "no field 'lvl'" in play(rig, log.replace(" level=", " lvl="), status=1)
    assert "must begin where paneld starts" in play(rig, log[log.index(line):], status=1)
    assert "neither a logged event" in play(rig, "", status=1)


def set_log_level(rig, level):
    name = "org.freedesktop.LogControl1"
    rig.call("Set", "ssv", name, "LogLevel", GLib.Variant("s", level),
             path="/" + name.replace(".", "/"), interface="org.freedesktop.DBus.Properties")


def test_a_log_that_begins_in_the_middle_of_a_dim_and_has_a_gap_replays(rig, backlight):
    rig.ctl("set", "40")
    rig.ctl("dim", "--fade", "2000")
    assert ": event " not in rig.log()
    for level, command in ("debug", "undim"), ("info", "set 70"), ("debug", "up"):
        set_log_level(rig, level)
        rig.ctl(*command.split())
        wait_until_equal(lambda: backlight.level, rig.get("Level"))
    log = rig.log()
    assert log.count("event snapshot") == 2 and " set " not in log
    play(rig, log + "+5 expect level=11220\n")
    foreign = log.replace("snapshot of 0", "snapshot of 9")
    assert "is not from release" in play(rig, foreign, status=1)
    with pytest.raises(GLib.Error, match="InvalidArgs"):
        set_log_level(rig, "loud")
