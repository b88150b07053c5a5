"""What survives a restart and a reboot."""

import shutil
import time

import pytest
from gi.repository import GLib

from support import TOP, edids, levels, wait_for, wait_until_equal


def state_file(rig):
    return rig.root / "var/lib/paneld/AUO-3892.state"


def test_level_and_mode_survive_a_reboot(rig, backlight):
    rig.ctl("set", "50")
    rig.call("SetRefreshMode", "s", "native")
    rig.reboot(backlight)
    wait_until_equal(lambda: backlight.level, 5520)
    assert rig.get("RefreshMode") == "native"
    assert sorted(path.name for path in state_file(rig).parent.iterdir()) == [
        "AUO-3892.state", "backlight:intel_backlight"]


def test_a_later_edit_of_the_config_beats_the_saved_mode(rig, backlight):
    rig.call("SetRefreshMode", "s", "native")
    rig.configure("[Policy]\nRefreshMode=unmanaged\n")
    rig.ctl("reload")
    assert rig.get("RefreshMode") == "unmanaged"


def test_a_restart_changes_no_brightness(rig, backlight):
    rig.ctl("set", "50")
    rig.stop()
    backlight.set("brightness", 9000)
    count = len(backlight.writes())
    rig.start()
    time.sleep(0.4)
    assert rig.get("Level") == 9000 and len(backlight.writes()) == count


def test_zero_at_shutdown_is_not_saved(rig, backlight):
    rig.ctl("set", "9000raw")
    wait_until_equal(lambda: backlight.level, 9000)
    rig.connector.set("dpms", "Off")
    backlight.write_from_outside(0)
    wait_for(lambda: rig.get("BacklightStatus"))
    rig.stop()
    rig.connector.set("dpms", "On")
    rig.reboot(backlight)
    wait_until_equal(lambda: backlight.level, 9000)


def test_format_version_1_is_restored(rig):
    shutil.copy(TOP / "tests/data/version-1.state", state_file(rig))
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    wait_until_equal(lambda: backlight.level, 8085)
    assert rig.get("RefreshMode") == "low"


@pytest.mark.parametrize("release", ["0.2", "0.3"])
def test_a_file_of_an_earlier_release_opens_whole(rig, release):
    original = (TOP / f"tests/data/written-by-{release}.state").read_text()
    state_file(rig).write_text(original)
    rig.configure("[Policy]\nSeparateBatteryLevel=yes\n")
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    wait_until_equal(lambda: backlight.level, 15085)
    assert rig.get("AutoPoints") == [(5, 22.5), (150, 47), (3000, 88)]
    assert rig.get("AutoBrightness") and rig.get("RefreshMode") == "low"
    rig.ctl("refresh", "native")
    rig.stop()
    assert rig.saved() == original.replace("RefreshMode=low",
                                           "Span=18240.0000 of 19200\nRefreshMode=native")


@pytest.mark.parametrize("content", [b"", b"\0" * 4096, b"[State]\nVersion=1\nBrightness=nan\n",
                                     b"x" * 2**21], ids=["empty", "zeros", "nan", "huge"])
def test_a_corrupt_file_costs_a_warning(rig, content):
    state_file(rig).write_bytes(content)
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    assert "AUO-3892.state" in rig.log() and rig.get("Level") == 19200
    rig.ctl("set", "50")
    rig.reboot(backlight)
    wait_until_equal(lambda: backlight.level, 5520)


def test_a_newer_format_is_left_as_it_is(rig):
    state_file(rig).write_text("[State]\nVersion=2\nBrightness=3\n")
    rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    assert rig.get("Brightness") == 100
    rig.ctl("set", "50")
    rig.stop()
    assert "newer paneld" in rig.log() and "Version=2" in state_file(rig).read_text()


def test_an_unwritable_directory_costs_one_warning(rig, backlight):
    shutil.rmtree(state_file(rig).parent)
    for mode in "native", "low", "auto":
        rig.call("SetRefreshMode", "s", mode)
    rig.ctl("set", "50")
    wait_until_equal(lambda: backlight.level, 5520)
    assert rig.log().count("cannot write") == 1


def test_what_a_kill_during_a_save_left_is_gone_after_the_next_start(rig, backlight):
    rig.stop()
    draft = state_file(rig).with_suffix(".state.x69N7I")
    draft.write_text("[State]\n")
    rig.start()
    assert not draft.exists()


def test_a_save_that_failed_is_a_warning_and_is_made_at_the_stop(rig, backlight):
    wait_for(rig.saved)
    folder = state_file(rig).parent
    away = folder.rename(folder.with_name("away"))
    folder.touch()
    rig.ctl("set", "30")
    wait_for(lambda: "will not survive a reboot" in rig.ctl("status"))
    folder.unlink()
    away.rename(folder)
    rig.stop()
    assert "Brightness=30." in rig.saved()


def test_a_lease_is_refused_if_a_crash_would_leave_it(rig, backlight):
    (rig.root / "run/paneld/AUO-3892.new").mkdir()
    with pytest.raises(GLib.Error, match="crash"):
        rig.call("Lease", "us", 0, "")
    assert 0 not in levels(backlight.writes())
