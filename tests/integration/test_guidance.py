"""What the commands tell someone who is new to them."""

import re

import pytest

from support import edids, wait_for
from support.peers import Agent, Logind, SensorProxy, TellingAgent

PROFILE = "[Match]\nVendor=AUO\nName=B140XYZ01.0\n[Panel]\nModel=mine\n"
LIMITS = ["MinPixelClockKHz=100000", "MaxPixelClockKHz=150000", "MinHTotal=2000", "MinVTotal=1100",
          "MaxFrameClockKHz=160000"]


def test_each_command_has_a_page_of_its_own(rig):
    overview = rig.ctl("--help")
    assert rig.ctl("help") == overview and "refresh release" in overview
    for command in set(re.findall(r"^  ([a-z-]+) ", overview.split("Options:")[0], re.M)):
        page = rig.ctl("help", command)
        assert page != overview and command in page.split("\n\n")[0]
    assert rig.ctl("set", "--help") == rig.ctl("help", "set")
    for mode in "auto", "low", "native", "unmanaged", "try", "release":
        assert f"\n  {mode} " in rig.ctl("help", "refresh")


@pytest.mark.parametrize("word, meant", [
    ("info", "status"), ("list", "status"), ("max", "set 100"), ("min", "set 0"),
    ("stauts", "status"), ("calib", "calibrate"), ("40", "set"), ("frobnicate", None),
    ("ls", None)])
def test_a_command_is_suggested_only_if_it_is_likely_meant(rig, word, meant):
    error = rig.ctl(word, status=2)
    assert re.findall(r"did you mean (.*)\?", error) == ([meant] if meant else [])


@pytest.mark.parametrize("word, meant", [
    ("MinBrightness", "MinDutyPercent"), ("maxbrightnes", "MaxDutyPercent"),
    ("MinDuty", "MinDutyPercent"), ("NightLight", None)])
def test_a_key_is_suggested_only_if_it_is_likely_meant(rig, word, meant):
    error = rig.ctl("check-config", rig.configure(f"[Panel]\n{word}=5\n"), status=1)
    assert re.findall(r"did you mean (\w+)", error) == ([meant] if meant else [])


def test_auto_says_what_came_of_each_word(rig, backlight):
    assert rig.ctl("auto", "on").startswith("Automatic brightness will do nothing")
    assert "without a light sensor" in rig.ctl("doctor").split("\nNext")[1]
    assert "is off" in rig.ctl("auto", "toggle") and not rig.get("AutoBrightness")
    SensorProxy(rig, 100)
    assert rig.ctl("auto", "toggle").startswith("Automatic brightness is on: set for 100 lx")
    assert "light sensor" not in rig.ctl("doctor")
    rig.ctl("set", "30")
    assert "as you chose it" in rig.ctl("auto")
    assert "has forgotten" in rig.ctl("auto", "forget")


def test_a_panel_with_one_rate_says_so_plainly(rig):
    rig.add_laptop(edids.datasheet("G156HAN03.0"))
    rig.start()
    for words in ["status"], ["refresh"], ["doctor"], ["refresh", "unmanaged"]:
        assert "this panel has no lower rate" in rig.ctl(*words)


@pytest.mark.parametrize("known", [True, False])
def test_a_rate_that_nobody_vouches_for_gets_a_warning(rig, known):
    rig.add_laptop(edids.datasheet("B156HAN02.5"))
    if not known:
        (rig.root / "usr/share/paneld/panels.d/B156HAN02.5.conf").unlink()
    rig.start()
    rig.ctl("refresh", "unmanaged")
    assert ("refresh try" in rig.run("panelctl", "refresh", "auto", status=None)) != known
    assert rig.get("RefreshMode") == "auto"


def test_status_names_the_agent_or_its_absence(rig, backlight):
    assert re.search(r"Agent +none; .*start paneld-agent", rig.ctl("status"))
    TellingAgent(rig, 60.05)
    assert re.search(r"Agent +paneld-agent runs, .* sway", rig.ctl("status"))


def test_status_says_that_the_pwm_frequency_is_not_panelds_to_set(rig, backlight):
    rig.configure("[Panel]\nPwmFrequencyHz=2000\n")
    rig.ctl("reload")
    assert re.search("2000 Hz; .* paneld cannot change it", rig.ctl("status"))


@pytest.mark.parametrize("stdin", [None, b""], ids=["no-input", "empty-pipe"])
def test_identify_finds_the_panel_itself(rig, stdin):
    assert "no internal panel" in rig.ctl("identify", status=2, stdin=stdin)
    rig.add_laptop(edids.datasheet("B156HAN02.2"))
    assert rig.json("identify", stdin=stdin)["profile"] == "B156HAN02.2"
    assert rig.json("identify", stdin=edids.datasheet("G156HAN03.0"))["profile"] == "G156HAN03.0"
    assert "no such panel" in rig.ctl("identify", "--panel", "eDP-2", status=2, stdin=stdin)


@pytest.mark.parametrize("missing", LIMITS[1:])
def test_a_lowest_clock_needs_all_the_other_timing_limits(rig, missing):
    rig.add_laptop(edids.datasheet("G156HAN03.0"))
    (rig.root / "usr/share/paneld/panels.d/G156HAN03.0.conf").unlink()
    whole = "[Match]\nVendor=AUO\n[Panel]\nModel=mine\n" + "\n".join(LIMITS)
    path = rig.configure(whole, "panels.d/mine.conf")
    assert rig.json("check-config")["errors"] == [] and rig.json("identify")["low_refresh"]

    path.write_text(whole.replace(missing, ""))
    assert rig.json("identify")["low_refresh"] is None
    for words in ["check-config"], ["check-config", path]:
        assert re.search(f"error: .*mine.conf:5: .*{missing.split('=')[0]} is missing",
                         rig.ctl(*words, status=1))
    assert "is missing" in rig.ctl("doctor")


def test_a_lowest_clock_may_override_that_of_a_whole_profile(rig):
    path = rig.root / "mine.conf"
    path.write_text("[Match]\nVendor=AUO\nName=B156HAN02.2\n[Panel]\nMinPixelClockKHz=120000\n")
    assert rig.json("check-config", path)["errors"] == []


@pytest.mark.parametrize("line, words", [
    ("RatedMinDutyPercent=0.05", "in percent"), ("MinDutyPercent=0.05", "in percent"),
    ("LuminanceNits=300 cd/m2", "sets no limit"), ("LuminanceNits=300 cd/m²", "sets no limit"),
    ("#MinDutyPercent=", "sets no limit"), ("MinDutyPercent=5", None), ("MinDutyPercent=0", None)])
def test_a_profile_that_is_likely_not_meant_gets_a_warning(rig, line, words):
    path = rig.root / "mine.conf"
    path.write_text(PROFILE + line)
    warnings = rig.json("check-config", path)["warnings"]
    assert [words in warning for warning in warnings] == ([True] if words else [])


@pytest.mark.parametrize("match, words", [
    ("Vendor=AUO\nProduct=0x3893", "its Product is 0x3893, and the panel's is 0x3892"),
    ("Product=0x1111\nName=5NG4M", "its Product is 0x1111"),
    ("Vendor=AUO\nName=5GN4M", "its Name is 5GN4M, and the panel's is 5NG4M"),
    ("Vendor=AUO\nProduct=0x1111", None), ("Vendor=BOE\nProduct=0x3893", None)])
def test_a_near_miss_is_named(rig, match, words):
    rig.configure(f"[Match]\n{match}\n[Panel]\nMinDutyPercent=9\n", "panels.d/mine.conf")
    rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    for command in "check-config", "status", "doctor", "identify":
        output = rig.ctl(command)
        assert words in output if words else "nearly" not in output


def test_a_file_with_another_ending_is_named_unless_it_is_a_backup(rig):
    for name in "mine.txt", "mine", "a.conf.old", "a.conf~", "a.conf.rpmsave", "README", ".a.swp":
        rig.configure("[Policy]\nRampMs=1\n", f"panels.d/{name}")
    warnings = rig.json("check-config")["warnings"]
    assert sorted(re.findall(r"panels.d/(\S+): ignored", " ".join(warnings))) == [
        "mine", "mine.txt"]


def test_status_lists_every_key_and_says_what_it_knows_of_the_pwm(rig, backlight):
    keys = set(rig.ctl("config", "--choices").split()) - {"Model", "Note"}
    assert keys - set(re.findall(r"(\w+)=", rig.ctl("status", "--all"))) == set()
    assert "its frequency is unknown" in rig.ctl("status")
    rig.ctl("config", "PwmFrequencyHz", "990")
    assert re.search("PWM +at 990 Hz", rig.ctl("status"))


def test_status_has_a_word_for_a_screen_that_another_program_has_left_black(rig):
    backlight = rig.add_laptop(edids.unknown())
    rig.start()
    assert "may be black" not in rig.ctl("status")
    backlight.write_from_outside(0)
    wait_for(lambda: "may be black" in rig.ctl("status"))


def test_a_level_out_of_range_names_the_setting_and_brightness_names_its_commands(rig, backlight):
    assert "which MinDutyPercent sets" in rig.ctl("set", "50raw", status=1)
    assert "which MaxDutyPercent sets" in rig.ctl("set", "20000raw", status=1)
    assert "did you mean get or set?" in rig.ctl("brightness", status=2)


def test_a_binding_can_tell_that_the_panel_is_shut_or_unused(rig, backlight):
    logind, agent = Logind(rig), Agent(rig, 60.05)
    assert rig.json("is-open") == {"open": True}
    logind.lid_closed = True
    assert rig.ctl("is-open", status=1) == ""
    logind.lid_closed = False
    agent.report(0)
    rig.ctl("is-open", status=1)
