"""panelctl config, and what the commands say of settings that have no effect."""

import re
import subprocess

import pytest

from support import TOP, edids, wait_until_equal

CALIBRATED = "[Match]\nVendor=AUO\n[Panel]\nModel=mine\n# By eye.\nMinDutyPercent=7\n"


def setting(rig, *words):
    value, = rig.json("config", *words)["settings"].values()
    return value["value"], value["origin"].replace(f"{rig.root}/etc/paneld/", "")


def files(rig):
    return {path: path.read_bytes() for path in (rig.root / "etc").rglob("*") if path.is_file()}


def test_it_sets_reloads_and_takes_back(rig, backlight):
    path = rig.configure((TOP / "conf/paneld.conf").read_text())
    path.chmod(0o664)
    before = files(rig)
    assert "It was 5." in rig.ctl("config", "mindutypercent", "50%")
    assert "#MinDutyPercent=1\nMinDutyPercent=50%\n" in path.read_text()
    assert rig.get("MinLevel") == 9600 and path.stat().st_mode & 0o777 == 0o664
    assert re.search(r"^MinDutyPercent=50 +\S+/paneld.conf:\d+$", rig.ctl("config"), re.M)
    rig.ctl("config", "--unset", "MinDutyPercent")
    assert rig.get("MinLevel") == 960 and files(rig) == before
    assert "nothing was changed" in rig.ctl("config", "--unset", "MinDutyPercent")


def test_every_key_is_listed_and_takes_each_of_its_choices(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.2"))
    keys = rig.ctl("config", "--choices").split()
    assert keys == list(rig.json("config")["settings"]) and len(keys) > 35
    for key in keys:
        choices = rig.ctl("config", "--choices", key).split()
        number = "20" if "Percent" in key else "100"
        value = choices[-1] if choices else setting(rig, key)[0] or number
        assert setting(rig, f"{key}={value}")[0] == value
        assert not setting(rig, "--unset", key)[1].startswith("paneld.conf")
    assert set(files(rig).values()) == {b""}


@pytest.mark.parametrize("section, key, value", [
    ("Policy", "RampMs", "slow"), ("Policy", "RampMs", "-5"), ("Policy", "RampMs", "1,000"),
    ("Policy", "RefreshMode", "fast"), ("Policy", "RampMss", "1"), ("Panel", "Floor", "5"),
    ("Panel", "Vendor", "AUO"), ("Panel", "Note", "x" * 600), ("Panel", "Curve", "")])
def test_a_bad_setting_gets_the_message_of_check_config(rig, section, key, value):
    path = rig.root / "bad.conf"
    path.write_text(f"[{section}]\n{key}={value}\n")
    message = re.search(r"bad.conf:2: (.*)", rig.ctl("check-config", path, status=1))[1]
    assert message in rig.ctl("config", key, value, status=2) and files(rig) == {}


def test_it_writes_where_it_wins_and_a_calibrated_floor_comes_back(rig, backlight):
    rig.configure(CALIBRATED, "panels.d/calibrated-mine.conf")
    before = files(rig)
    for percent in "60", "50":
        assert setting(rig, "MinDutyPercent", percent) == (
            percent, "panels.d/calibrated-mine.conf:7")
    assert rig.get("MinLevel") == 9600
    assert setting(rig, "--unset", "MinDutyPercent")[0] == "7" and files(rig) == before


def test_one_of_two_panels_gets_a_file_of_its_own(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.devices.connector(rig.devices.gpu("0000:01:00.0"), "card1-eDP-2", edids.unknown())
    assert setting(rig, "--panel", "eDP-2", "RampMs", "9")[0] == "9"
    assert setting(rig, "RampMs") == ("200", "default")
    assert "no panel is on eDP-3" in rig.ctl("--panel", "eDP-3", "config", status=1)


def test_it_says_what_still_wins(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.5"), properties={"PANELD_RAMP_MS": "7"})
    assert "paneld is not running" in rig.ctl("config", "RefreshMode", "auto")
    rig.start()
    assert re.search("RampMs=7 +udev: PANELD_RAMP_MS.*udev property wins",
                     rig.ctl("config", "RampMs", "50"), re.S)
    rig.ctl("refresh", "native")
    assert "The mode stays native" in rig.ctl("config", "RefreshMode", "auto")
    assert "the saver never begins" in rig.ctl("config", "LightPercentOnSaver", "50")


@pytest.mark.parametrize("name, data, words, cause", [
    ("paneld.conf", b"[Panel]\nMinDutyPercent=50\n", ["MaxDutyPercent", "40"], "is below"),
    ("panels.d/a.conf", b"[Policy]\nDimPercent=x\n", ["RampMs", "1"], "a.conf:2: DimPercent=x"),
    ("panels.d/a.conf", b"#", ["MinPixelClockKHz", "100000"], "needs all the other"),
    ("paneld.conf", "[Policy]\n".encode("utf-16"), ["RampMs", "1"], "UTF-16"),
])
def test_a_failure_leaves_every_file_as_it_was(rig, name, data, words, cause):
    rig.add_laptop(edids.unknown())
    (rig.root / "etc/paneld" / name).write_bytes(data)
    before = files(rig)
    assert cause in rig.ctl("config", *words, status=1) and files(rig) == before


def test_it_mends_a_faulty_line_and_keeps_a_link(rig):
    target = rig.root / "elsewhere"
    target.write_bytes(b"[policy]\r\n  rampms : slow ; why\r\n")
    (rig.root / "etc/paneld/paneld.conf").symlink_to(target)
    rig.ctl("config", "RampMs", "1 s")
    assert target.read_bytes() == b"[policy]\r\n  rampms : 1 s ; why\r\n"


@pytest.mark.parametrize("text", ["a # b", "it's \"so\" ; é", "x\n[Policy]\nRampMs=1", "'", "#"])
def test_text_stays_text(rig, text):
    assert setting(rig, "Note", text) == (text.replace("\n", "\\x0a"), "paneld.conf:2")
    assert setting(rig, "Note", "plain")[0] == "plain" and setting(rig, "RampMs")[0] == "200"


def test_commands_at_once_lose_nothing(rig):
    keys = "RampMs", "DimPercent", "DimFadeMs", "IdleDimSec", "SaverBelowPercent"
    for process in [subprocess.Popen(["panelctl", "--root", rig.root, "config", key, "9"],
                                     env=rig.env, stdout=subprocess.DEVNULL) for key in keys]:
        assert process.wait(60) == 0
    assert [setting(rig, key)[0] for key in keys] == ["9"] * len(keys)


def test_a_line_that_is_overruled_is_named_with_the_one_that_wins(rig, backlight):
    rig.configure(CALIBRATED, "panels.d/calibrated-mine.conf")
    rig.configure("[Panel]\nMinDutyPercent=50\n")
    for command in "check-config", "doctor":
        assert re.search("paneld.conf:2: MinDutyPercent=50 has no effect.*calibrated-mine.conf:6",
                         rig.ctl(command))
    rig.configure("[Panel]\nMinDutyPercent=7\n")
    assert "no effect" not in rig.ctl("check-config")


def test_status_tells_of_files_that_are_not_yet_read(rig, backlight):
    def edited():
        return [path.rsplit("/", 1)[1] for path in rig.json("status")["edited_files"]]

    path = rig.configure("[Policy]\nRampMs=x\n", "panels.d/a.conf")
    rig.ctl("reload", status=1)
    assert edited() == ["a.conf"] and "a.conf has changed" in rig.ctl("doctor")
    path.write_text("[Policy]\nRampMs=1\n")
    rig.ctl("reload")
    assert edited() == []
    path.write_text("[Policy]\nRampMs=2\n")
    assert "a.conf has changed since paneld read it" in rig.ctl("status")
    path.unlink()
    assert edited() == ["a.conf"]


def test_a_raised_floor_moves_the_level_no_further_and_leaves_the_history(rig, backlight):
    rig.ctl("set", "3233raw")
    wait_until_equal(lambda: backlight.level, 3233)
    before = rig.ctl("why")
    rig.ctl("config", "MinDutyPercent", "50")
    wait_until_equal(lambda: backlight.level, 9600)
    assert rig.ctl("why").startswith(before) and "another program" not in rig.ctl("why") + rig.log()


def test_a_run_of_steps_is_one_line(rig, backlight):
    rig.ctl("set", "40")
    for steps in [1, 1, -1, -1] * 10:
        rig.call("StepBrightness", "i", steps)
    first, run = rig.ctl("why").splitlines()
    assert "panelctl" in first and "(40 steps)" in run
