"""What survives a restart and a reboot."""

import shutil
import time

import pytest

from support import TOP, edids, wait_for, wait_until_equal


def state_file(rig):
    return rig.root / "var/lib/paneld/AUO-3892.state"


def test_level_and_mode_survive_a_reboot(rig, backlight):
    rig.ctl("set", "50")
    rig.call("SetRefreshMode", "s", "native")
    rig.reboot(backlight)
    wait_until_equal(lambda: backlight.level, 5520)
    assert rig.get("RefreshMode") == "native" and len(list(state_file(rig).parent.iterdir())) == 1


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


def test_a_file_of_release_0_2_opens_whole(rig):
    original = (TOP / "tests/data/written-by-0.2.state").read_text()
    state_file(rig).write_text(original)
    rig.configure("[Policy]\nSeparateBatteryLevel=yes\n")
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    wait_until_equal(lambda: backlight.level, 15085)
    assert rig.get("AutoPoints") == [(5, 22.5), (150, 47), (3000, 88)]
    assert rig.get("AutoBrightness") and rig.get("RefreshMode") == "low"
    rig.ctl("refresh", "native")
    rig.stop()
    assert rig.saved() == original.replace("RefreshMode=low", "RefreshMode=native")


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
