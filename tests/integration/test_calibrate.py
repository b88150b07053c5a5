"""calibrate, with a user who answers by what the backlight shows."""

import json
import os
import pty
import signal
import subprocess
import time

import pytest
from gi.repository import GLib

from support import edids, wait_for, wait_until_equal
from support.peers import Agent, TellingAgent

WITH_48 = edids.extend(edids.unknown(), edids.cta_block(edids.unknown(), 113600))


class User:
    prompt = b"[y/n] "

    def __init__(self, rig, *options, stdin=subprocess.PIPE):
        self.process = subprocess.Popen(
            ["panelctl", "--root", rig.root, "--json", "calibrate", *options], env=rig.env,
            stdin=stdin, stdout=subprocess.PIPE, stderr=subprocess.PIPE, bufsize=0)
        self.seen = ""

    def next_question(self):
        """None once the command has ended."""
        text = b""
        while not text.endswith(self.prompt):
            if not (byte := self.process.stderr.read(1)):
                break
            text += byte
        self.seen += text.decode()
        return text.decode().splitlines()[-1] if text.endswith(self.prompt) else None

    def answer(self, yes):
        self.process.stdin.write(b"y\n" if yes else b"n\n")

    def go_through(self, backlight, lowest, highest, rate_is_good=True, installs=True):
        while question := self.next_question():
            self.answer(lowest <= backlight.level <= highest if question.startswith("Level")
                        else rate_is_good if "grey" in question
                        else installs if "Install" in question else True)
        assert self.process.wait() == 0, self.seen
        return json.load(self.process.stdout)


class AtTerminal(User):
    """Sees nothing under the level lit, and flicker under the level steady."""

    def __init__(self, rig, backlight, lit, steady):
        self.keyboard, terminal = pty.openpty()
        super().__init__(rig, stdin=terminal)
        os.close(terminal)
        self.backlight, self.lit, self.steady = backlight, lit, steady
        self.prompt = b"Press Enter to begin. "
        self.next_question()
        self.prompt = b"[y/n/b/q] "

    def type(self, word):
        os.write(self.keyboard, word.encode() + b"\n")
        return self.next_question()

    def go_on(self, question, until="no such question"):
        while question and until not in question:
            least = self.steady if "steady" in question else self.lit if "At " in question else 0
            question = self.type("y" if self.backlight.level >= least else "n")
        return question

    def result(self):
        assert self.process.wait() == 0, self.seen
        return json.load(self.process.stdout)


def start(rig, edid=edids.unknown(), top=19200):
    rig.connector = rig.devices.connector(rig.devices.gpu(driver="i915"), "card0-eDP-1", edid)
    backlight = rig.devices.backlight(rig.connector, "intel_backlight", top, brightness=top // 2)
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
        assert all(word in text for word in ("ACME", "Book\\x1b 13", os.uname().release))
        assert "SECRET" not in text
    assert "# Driver i915, backlight intel_backlight," in path.read_text()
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


@pytest.mark.parametrize("lowest", [12000, 19200])
def test_it_goes_on_up_to_the_top_for_a_user_who_sees_flicker(rig, lowest):
    backlight = start(rig)
    assert lowest <= User(rig).go_through(backlight, lowest, 19200)["min_level"] <= 1.2 * lowest


def test_a_screen_that_is_switched_off_is_no_answer(rig):
    backlight = start(rig)
    user = User(rig)
    user.next_question()
    rig.connector.set("dpms", "Off")
    assert user.next_question() is None and "the screen was switched off" in user.seen
    assert user.process.wait() == 1 and not list(rig.root.glob("etc/paneld/panels.d/*"))
    rig.connector.set("dpms", "On")
    rig.connector.event()
    wait_until_equal(lambda: backlight.level, 9600)


@pytest.mark.parametrize("edid", [b"", edids.relabel(edids.unknown(), b"a #b;'*[\\")],
                         ids=["no name at all", "odd name"])
def test_the_profile_loads_and_applies_whatever_the_panel_is_called(rig, edid):
    backlight = rig.add_laptop(edid)
    rig.start()
    floor = User(rig).go_through(backlight, 700, 19200)["min_level"]
    rig.ctl("reload")
    assert rig.get("MinLevel") == floor and "0 errors" in rig.ctl("check-config")


def test_a_second_calibration_keeps_what_it_does_not_ask_again(rig):
    backlight = start(rig, WITH_48)
    Agent(rig, 60.05)
    path = rig.root / User(rig).go_through(backlight, 700, 19200)["output"]
    path.write_text(path.read_text() + "[Policy]\nRampMs=77\n")
    user = User(rig)
    while question := user.next_question():
        user.answer(backlight.level >= 2000 if "Level" in question else "Try it" not in question)
    assert "\nMinRefreshHz=48" in path.read_text() and "\nRampMs=77" in path.read_text()
    assert rig.get("MinLevel") >= 2000 and rig.get("RefreshMode") == "auto"


@pytest.mark.parametrize("steady", [700, 1500, 13000, 19200])
def test_a_terminal_is_asked_for_both_limits(rig, steady):
    backlight = start(rig)
    user = AtTerminal(rig, backlight, 700, steady)
    assert "pencil" not in user.seen and backlight.writes() == []
    first = user.type("")
    assert first.startswith("At 30 % (level 5760; up to 7 more")
    user.go_on(first)
    result = user.result()
    assert steady <= result["min_level"] <= 1.2 * steady and "pencil" in user.seen
    assert ("was still lit, but flickered" in result["profile"]) == (steady > 700)
    assert ("DarkestPicturePercent" in result["profile"]) == (steady > 1920)


def test_flicker_at_the_top_too_leaves_the_floor_where_the_light_ends(rig):
    user = AtTerminal(rig, start(rig), 700, 20000)
    user.go_on(user.type(""))
    assert user.result()["min_level"] < 840 and "no floor can help" in user.seen


def test_b_takes_a_slip_back_and_q_changes_nothing(rig):
    backlight = start(rig)
    user = AtTerminal(rig, backlight, 700, 700)
    user.type("")
    second = user.type("y")
    assert user.type("n") != second and user.type("b") == second and backlight.level == 1920
    assert user.type("q") is None and user.process.wait() == 1
    wait_until_equal(lambda: backlight.level, 9600)
    assert not list(rig.root.glob("etc/paneld/panels.d/*"))


@pytest.mark.slow
def test_there_is_time_to_look_for_flicker(rig):
    backlight = start(rig)
    user = AtTerminal(rig, backlight, 700, 700)
    user.go_on(user.type(""), until="steady")
    level = backlight.level
    time.sleep(16)
    assert backlight.level == level and "Install" in user.type("y")
    user.process.kill()


def test_a_high_floor_comes_with_a_look_at_the_darkened_picture(rig):
    backlight = start(rig)
    agent = TellingAgent(rig, 60.05, Picture="an overlay", Darkens=True)
    user = AtTerminal(rig, backlight, 700, 9600)
    question = user.go_on(user.type(""), until="the darkest that it would go")
    wait_until_equal(lambda: [share for _, share in agent.pictures[-1:]], [10])
    assert question and backlight.level >= 9600
    user.go_on(question)
    assert user.result() and rig.get("DarkestPicturePercent") == pytest.approx(10)


def test_an_oled_is_not_called_a_backlight(rig):
    oled = next(edid for edid, _, is_oled, _ in edids.with_facts().values() if is_oled)
    user = AtTerminal(rig, start(rig, oled), 1, 1)
    user.go_on(user.type(""), until="steady")
    user.process.kill()
    assert "An OLED has no backlight" in user.seen and "A backlight is" not in user.seen
