"""The layers, reloading, and files as people save them."""

import json
import os
import resource
import signal
from pathlib import Path

import pytest

from support import edids, wait_for, wait_until_equal

EDID = edids.datasheet("B156HAN02.5")
MATCH = "[Match]\nVendor=AUO\nName=5NG4M\n"
CLEAN = "# café\n" + MATCH + "[Panel]\nMinDutyPercent=7.5\n[Policy]\nEnforceFloor=no\n"


def floor(rig, edid=EDID):
    return rig.json("identify", "-", stdin=edid)["floor_percent"]


def test_each_layer_wins_over_the_one_before(rig, backlight):
    assert rig.get("MinLevel") == 960
    for name, percent in ("paneld.conf", 6), ("panels.d/10-a.conf", 7), ("panels.d/20-b.conf", 8):
        rig.configure(f"{MATCH if '/' in name else ''}[Panel]\nMinDutyPercent={percent}\n", name)
        rig.ctl("reload")
        assert rig.get("MinLevel") == percent * 192
    for device, percent in (rig.connector, 9), (backlight, 10):
        device.event(PANELD_MIN_DUTY_PERCENT=str(percent))
        wait_until_equal(lambda: rig.get("MinLevel"), percent * 192)
    assert rig.get("Profile") == "B156HAN02.5"
    assert "udev: PANELD_MIN_DUTY_PERCENT on intel_backlight" in rig.ctl("status")


def test_a_udev_property_counts_from_the_start(rig):
    backlight = rig.add_laptop(EDID, brightness=960, properties={"PANELD_MIN_DUTY_PERCENT": "10"})
    rig.start()
    wait_until_equal(lambda: backlight.level, 1920)


def test_a_raised_floor_lifts_the_level(rig, backlight):
    rig.ctl("set", "0")
    rig.configure("[Panel]\nMinDutyPercent=10\n")
    rig.daemon.send_signal(signal.SIGHUP)
    wait_until_equal(lambda: (rig.get("MinLevel"), backlight.level), (1920, 1920))


def test_a_failed_reload_keeps_the_running_config(rig, backlight):
    rig.configure("[Panel]\nMinDutyPercent=10\n")
    rig.ctl("reload")
    rig.configure("[Panel]\nMinDutyPercent=20\nMaxDutyPrecent=90\n")
    assert "paneld.conf:3: unknown key MaxDutyPrecent; did you mean MaxDutyPercent?" in rig.ctl(
        "reload", status=1)
    backlight.event(PANELD_PWM_FREQUENCY_HZ="1000")
    wait_until_equal(lambda: rig.get("DwellMs"), 5)
    assert rig.get("MinLevel") == 1920


def test_a_reload_reads_each_file_once(rig, backlight):
    rig.devices.connector(rig.devices.gpu("0000:03:00.0"), "card1-eDP-2", edids.unknown())
    wait_for(lambda: len(rig.panels()) == 2)

    def bytes_read_by_a_reload():
        def total():
            return int(Path(f"/proc/{rig.daemon.pid}/io").read_text().split()[1])
        before = total()
        rig.ctl("reload")
        return total() - before

    plain = bytes_read_by_a_reload()
    rig.configure("#" * 500000)
    assert round((bytes_read_by_a_reload() - plain) / 500000) == 1


def test_a_bad_udev_property_is_named(rig, backlight):
    backlight.event(PANELD_MIN_DUTY="9", PANELD_MIN_DUTY_PERCENT="lots")
    first, second = wait_for(lambda: rig.get("Warnings"))
    assert "did you mean PANELD_MIN_DUTY_PERCENT" in first and "expected a number" in second
    assert rig.get("MinLevel") == 960


def test_an_override_past_the_datasheet_is_obeyed_with_a_warning(rig):
    rig.configure(MATCH + "[Panel]\nMinDutyPercent=2\n", "panels.d/mine.conf")
    assert floor(rig) == 2
    assert "mine.conf:5: the floor in percent is 2, below the B156HAN02.5 datasheet's" in rig.ctl(
        "check-config")


def test_a_file_with_a_shipped_name_replaces_it_and_dev_null_masks_it(rig):
    path = rig.configure(MATCH + "[Panel]\nModel=Mine\nMinDutyPercent=6\n",
                         "panels.d/B156HAN02.5.conf")
    result = rig.json("identify", "-", stdin=EDID)
    assert (result["profile"], result["refresh_mode"]) == ("Mine", "unmanaged")
    path.unlink()
    path.symlink_to("/dev/null")
    assert rig.json("identify", "-", stdin=EDID)["profile"] is None


@pytest.mark.parametrize("text", [
    "", "\0\0\0", MATCH + "[Panel]\nMinDutyPercent=five\n", "[Panel]\nMinDutyPercent=2\n",
    "[Mach]\nName=5NG4M\n[Panel]\nMinDutyPercent=2\n",
    "[Match]\nVendor=AUO\nNmae=5NG4M\n[Panel]\nMinDutyPercent=2\n",
    "[Match]\nVendor=AUO\nName 5NG4M\n[Panel]\nMinDutyPercent=2\n",
    "[Match]\nVendor=AUO\nName=\n[Panel]\nMinDutyPercent=2\n", "#" * 2**21,
], ids=range(9))
def test_a_broken_file_neither_drops_the_floor_nor_widens_its_match(rig, text):
    rig.configure(text, "panels.d/B156HAN02.5.conf")
    assert (floor(rig), floor(rig, edids.unknown())) == (5, 1)
    assert "etc/paneld/panels.d/B156HAN02.5.conf" in rig.ctl("check-config", status=int(text != ""))


def test_odd_files_are_refused_at_once(rig):
    directory = rig.root / "etc/paneld/panels.d"
    os.mkfifo(directory / "fifo.conf")
    (directory / "zero.conf").symlink_to("/dev/zero")
    (directory / "dangling.conf").symlink_to("nowhere")
    (directory / "folder.conf").mkdir()
    (directory / "old.conf~").write_text("garbage")
    assert len(json.loads(rig.ctl("check-config", "--json", status=1))["errors"]) == 4
    assert floor(rig) == 5


@pytest.mark.parametrize("data", [
    CLEAN.encode("utf-8-sig"), CLEAN.encode("latin-1"), CLEAN.encode("utf-16"),
    CLEAN.encode("utf-16-be"), CLEAN.encode("utf-16-le"), CLEAN.encode("utf-32"),
    CLEAN.replace("\n", "\r\n").encode("utf-16"), CLEAN.replace("\n", "\r").encode(),
    CLEAN.upper().encode(), CLEAN.lower().encode(), CLEAN.rstrip().encode(),
    CLEAN.replace("\n", "\n    ").encode(), CLEAN.replace("\n", "  ; why\r\n").encode(),
    CLEAN.replace("7.5", '"7,5 %"').encode(), CLEAN.replace("=", "\xa0= ").encode(),
    CLEAN.replace("café", "x" * 9000).encode(),
    CLEAN.replace("5NG4M", "other, " * 500 + "5NG4M").encode(),
], ids=range(17))
def test_a_file_reads_the_same_however_it_was_saved(rig, data):
    (rig.root / "etc/paneld/panels.d/mine.conf").write_bytes(data)
    result = rig.json("identify", "-", stdin=EDID)
    assert (result["floor_percent"], result["enforce_floor"]) == (7.5, False)
    assert result["warnings"] == [] and floor(rig, edids.unknown()) == 1


@pytest.mark.parametrize("name, encoding", [("Панель", "cp1251"), ("面板", "gbk")])
def test_a_value_that_is_not_utf_8_gets_a_warning(rig, name, encoding):
    path = rig.root / "etc/paneld/panels.d/mine.conf"
    path.write_bytes(f"{MATCH}[Panel]\nModel={name}\nMinDutyPercent=5\n".encode(encoding))
    for warning, in (rig.json("identify", "-", stdin=EDID)["warnings"],
                     rig.json("check-config")["warnings"],
                     rig.json("check-config", path)["warnings"]):
        assert "mine.conf:5: the file is not UTF-8, so Model was read as Latin-1" in warning
    path.write_text(f"{MATCH}[Panel]\nModel={name}\nMinDutyPercent=5\n")
    assert rig.json("check-config")["warnings"] == []


def test_dmi_keys_tell_laptops_apart(rig):
    rig.devices.add("dmi", "virtual/dmi/id", sys_vendor="LENOVO", product_name="20L5")
    for product, expected in ("20L*", 9), ("30*", 5):
        rig.configure(f"[Match]\nDmiVendor=LENOVO\nDmiProduct={product}\n[Panel]\nMinDutyPercent=9",
                      "panels.d/mine.conf")
        assert floor(rig) == expected


def test_text_from_files_and_edids_stays_text(rig):
    rig.configure('[Panel]\nNote=%n\x1b[2J"\\\n\x1b]0;x\x07=1\n', "panels.d/\x1b[31m\n.conf")
    rig.configure("[Panel]\nModel=\x1b[1m%s\n")
    rig.add_laptop(edids.relabel(EDID, b'\x1b[2J"%n\\\xff'))
    rig.start()
    text = (rig.ctl("status") + rig.ctl("doctor") + rig.ctl("reload", status=1) + rig.log()
            + rig.ctl("check-config", status=1))
    assert "\x1b" not in text and "\x07" not in text
    assert rig.json("status")["panels"][0]["names"][-1] == '\\x1b[2J"%n\\\\xff'


@pytest.mark.parametrize("pattern", ["*[[[[" * 20000, "\\*\\[\\? " * 10000], ids=["open", "many"])
def test_a_huge_match_is_checked_in_a_time_that_grows_with_it_and_no_faster(rig, pattern):
    def processor_time(text):
        path = rig.configure(f"[Match]\n{text}[Panel]\nMinDutyPercent=5\n", "panels.d/huge.conf")
        before = resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime
        assert " errors, " in rig.ctl("check-config", path, status=None)
        return resource.getrusage(resource.RUSAGE_CHILDREN).ru_utime - before

    lines = [f"Name={word}{index}\n" for index, word in enumerate(pattern.split())]
    whole = "".join(lines)
    assert processor_time(whole) < 20 * processor_time(whole[:len(whole) // 8] + "\n") + 0.3
