"""calibrate, with a user who answers by what the backlight shows."""

import json
import os
import signal
import subprocess

import pytest
from gi.repository import GLib

from support import edids, wait_for, wait_until_equal
from support.peers import Agent

WITH_48 = edids.extend(edids.unknown(), edids.cta_block(edids.unknown(), 113600))


class User:
    def __init__(self, rig, *options):
        self.process = subprocess.Popen(
            ["panelctl", "--root", rig.root, "--json", "calibrate", *options], env=rig.env,
            stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
        self.seen = ""

    def next_question(self):
        """None once the command has ended."""
        text = b""
        while not text.endswith(b"[y/n] "):
            if not (byte := self.process.stderr.read(1)):
                break
            text += byte
        self.seen += text.decode()
        return text.decode().splitlines()[-1] if text.endswith(b"[y/n] ") else None

    def answer(self, yes):
        self.process.stdin.write(b"y\n" if yes else b"n\n")

    def go_through(self, backlight, lowest, highest, rate_is_good=True, installs=True):
        while question := self.next_question():
            self.answer(lowest <= backlight.level <= highest if question.startswith("Level")
                        else rate_is_good if "grey" in question
                        else installs if "Install" in question else True)
        assert self.process.wait() == 0, self.seen
        return json.load(self.process.stdout)


def start(rig, edid=edids.unknown(), top=19200):
    backlight = rig.add_laptop(edid, top, brightness=top // 2)
    rig.devices.add("dmi", "virtual/dmi/id", sys_vendor="ACME", product_name="Book\x1b 13",
                    product_serial="SECRET")
    rig.start()
    return backlight


@pytest.mark.parametrize("top, lowest, highest", [
    (19200, 700, 19200), (65535, 300, 64000), (255, 1, 255), (19200, 7000, 15000), (7, 2, 6)])
def test_it_finds_the_floor_and_the_top_and_puts_the_level_back(rig, top, lowest, highest):
    backlight = start(rig, top=top)
    user = User(rig)
    result = user.go_through(backlight, lowest, highest)
    assert lowest <= result["min_level"] <= lowest * 1.2
    assert highest - top * 0.021 <= result["max_level"] <= highest
    assert user.seen.count("free of flicker") <= 8
    assert [rig.get("MinLevel"), rig.get("MaxLevel")] == [result["min_level"], result["max_level"]]
    assert (rig.get("Profile"), rig.get("Warnings")) == ("X123ABC45.6", [])
    wait_until_equal(lambda: (backlight.level, rig.get("Level")), (top // 2, top // 2))


@pytest.mark.parametrize("is_good, mode", [(True, "auto"), (False, "unmanaged")])
def test_the_low_rate_is_tried_and_the_profile_keeps_the_verdict(rig, is_good, mode):
    backlight = start(rig, WITH_48)
    agent = Agent(rig, 60.05)
    assert User(rig).go_through(backlight, 1, 19200, is_good)["low_rate_is_good"] == is_good
    wait_until_equal(lambda: [call[1] for call in agent.calls], [48.04, 60.05])
    assert rig.get("RefreshMode") == mode and "RefreshMode" not in rig.saved()


def test_a_profile_to_hand_on_names_the_machine_and_no_serial_and_loses_no_file(rig):
    backlight = start(rig, edids.with_descriptor(edids.unknown(), 1, 0xFF, b"SECRET"))
    path = rig.root / "mine.conf"
    path.write_text("earlier")
    User(rig, "-o", path).go_through(backlight, 1, 19200)
    for text in path.read_text(), rig.ctl("doctor"):
        assert all(word in text for word in ("ACME", "Book\\x1b 13", os.uname().release, "river"))
        assert "SECRET" not in text
    assert "by eye" in path.read_text() and (rig.root / "mine.conf.old").read_text() == "earlier"
    assert "0 errors, 0 warnings" in rig.ctl("check-config", path) and rig.get("Profile") == ""


def test_a_no_at_the_end_installs_nothing(rig):
    backlight = start(rig)
    assert User(rig).go_through(backlight, 1, 19200, installs=False)["output"] is None
    assert not list(rig.root.glob("etc/paneld/panels.d/*"))


def go_dark(rig, backlight):
    user = User(rig)
    while user.next_question() and backlight.level > 700:
        user.answer(True)
    return user


@pytest.mark.parametrize("end", ["interrupt", "hangup", "input", "key", "daemon"])
def test_however_it_ends_the_light_returns_and_no_trial_level_is_saved(rig, end):
    backlight = start(rig)
    saved = wait_for(rig.saved)
    user = go_dark(rig, backlight)
    if end == "input":
        user.process.stdin.close()
    elif end == "key":
        backlight.write_from_outside(backlight.level + 960)
    elif end == "daemon":
        rig.crash()
        rig.start()
    else:
        user.process.send_signal(signal.SIGINT if end == "interrupt" else signal.SIGHUP)
    assert user.process.wait(20) == 1
    wait_until_equal(lambda: backlight.level, 9600, timeout=8)
    rig.stop()
    assert rig.saved() == saved and not list(rig.root.glob("etc/paneld/panels.d/*"))


@pytest.mark.slow
def test_silence_is_a_no_after_ten_seconds(rig):
    backlight = start(rig)
    user = go_dark(rig, backlight)
    dark = backlight.writes()[-1]
    user.next_question()
    user.process.kill()
    lit = backlight.writes()[backlight.writes().index(dark) + 1]
    assert "no answer, so no" in user.seen and lit.level > 700 and lit.ms - dark.ms >= 10000


def test_it_says_at_once_that_it_cannot_write_the_profile(rig):
    backlight = start(rig)
    assert "cannot write in /nowhere" in rig.ctl("calibrate", "-o", "/nowhere/x.conf", status=1)
    assert not backlight.writes()


@pytest.mark.parametrize("level, rate", [(19201, ""), (5, "lowest"), (5, "low")])
def test_a_lease_that_the_panel_cannot_give_is_refused(rig, level, rate):
    start(rig)
    with pytest.raises(GLib.Error, match="InvalidArgs"):
        rig.call("Lease", "us", level, rate)


@pytest.mark.parametrize("question", ["Level", "Try it now", "Install"])
def test_a_second_calibration_is_refused_at_any_question_until_the_first_has_ended(rig, question):
    backlight = start(rig, WITH_48)
    Agent(rig, 60.05)
    first = User(rig)
    while question not in first.next_question():
        first.answer(True)
    level = backlight.level
    second = User(rig)
    assert second.next_question() is None and second.process.wait() == 1
    assert f"panelctl (process {first.process.pid})" in second.seen
    assert backlight.level in (level, rig.get("Level"))
    first.process.kill()
    first.process.wait()
    rig.call("Lease", "us", 77, "")
    wait_until_equal(lambda: backlight.level, 77)
