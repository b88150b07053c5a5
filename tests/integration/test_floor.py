"""The true floor: Intel's VBT, what amdgpu shows, and what wins over them."""

import os
from pathlib import Path

import pytest

from support import TOP, edids, read_table, vbts, wait_until_equal

INDEX = Path(os.environ.get("PANELD_FIELD_VBTS", TOP.parent / "shared/vbt/index.tsv"))
EDID = edids.datasheet("B156HAN02.5")
ID, UNDATED = EDID[8:18], EDID[8:16] + bytes(2)
HDR = edids.extend(EDID, edids.cta_with(edids.data_block(7, bytes([6, 5, 1, 96, 64, 40]))))


def identify(rig, table):
    (rig.root / "vbt").write_bytes(table)
    return rig.json("identify", "-", "--vbt", rig.root / "vbt", stdin=EDID)


@pytest.mark.parametrize("options, expected", [
    ({}, (200, 6, True)), (dict(hz=0, minimum=200), (200, 64, True)),
    (dict(version=180, panel=15, hz=990, seamless=False), (990, 6, False)),
    (dict(version=227, vetoed=True), (200, 6, False)), (dict(vetoed=True), (200, 6, False)),
    (dict(version=234, minimum=15), (200, 15, True)),
    (dict(version=235, minimum=3900, bits=16), (200, 15, True)),
    (dict(version=250, minimum=3900, bits=16), (200, 15, True)),
    (dict(panel=9, ids={3: UNDATED, 9: ID}), (200, 6, True)),
    (dict(panel=3, ids={3: UNDATED}, pointers=True), (200, 6, True)),
    (dict(panel=0, ids={3: b"x" * 10}), (200, 6, True)),
], ids=range(11))
def test_a_vbt_is_read_as_i915_reads_it(rig, options, expected):
    assert tuple(identify(rig, vbts.table(**options))["vbt"].values()) == expected


@pytest.mark.parametrize("table", [
    b"", b"$VBT", vbts.table()[:-1], vbts.table() + bytes(70000), bytes(2**21), vbts.table(hz=3),
    vbts.table(250, minimum=3900), vbts.table().replace(b"\x28\x14\0\2", b"\x28\x14\0\x20"),
    vbts.table().replace(b"\x2b\x11\1\6", b"\x2b\x11\1\7"),
    vbts.table().replace(b"\x2b\x11\1\6", b"\x2b\xff\x7f\6"),
], ids=range(10))
def test_a_bad_vbt_costs_a_warning(rig, table):
    result = identify(rig, table)
    assert result["vbt"] is None and result["floor_percent"] == 5
    assert "vbt: the VBT is not used" in result["warnings"][0]


@pytest.mark.skipif(not INDEX.exists(), reason=f"{INDEX} is not there")
def test_real_vbts(rig):
    rows = read_table(INDEX)
    assert rows
    for row in rows:
        vbt = identify(rig, (INDEX.parent / row["file"]).read_bytes())["vbt"]
        if row["type"] != "2":
            assert not vbt or vbt["pwm_hz"] is None, row
            continue
        assert (vbt["pwm_hz"], vbt["min_of_255"]) == (int(row["pwm_hz"]), int(row["min255"])), row
        assert row["dps"] == "2" or not vbt["seamless"], row


def start(rig, name, top, vbt=None, edid=EDID, **attributes):
    driver = "amdgpu" if name.startswith("amdgpu") else "i915"
    rig.connector = rig.devices.connector(rig.devices.gpu(driver=driver), "card0-eDP-1", edid)
    backlight = rig.devices.backlight(rig.connector, name, top, vbt and {"PANELD_VBT": vbt},
                                      **attributes)
    rig.start()
    return backlight


@pytest.mark.parametrize("top, vbt, edid, floor, approximate, dwell", [
    (96000, "228:200:6:2:0", EDID, 2603, False, 25),
    (120000, "228:200:6:2:0", EDID, 3254, False, 25),
    (19200, "228:1000:15:2:0", EDID, 1, False, 5), (19200, "228:1000:0:2:0", EDID, 960, False, 5),
    (19200, "228:400:6:2:0", EDID, 521, False, 25), (19200, "228:1000:15:2:0", HDR, 1, False, 5),
    (400, "228:200:15:2:0", HDR, 20, True, 25), (512, "228:200:15:2:0", EDID, 26, True, 25),
    (19200, "228:200:15:5:0", EDID, 960, True, 25), (19200, "228:200:15:3:0", EDID, 960, True, 25),
    (19200, "228:200:99:2:0", EDID, 960, True, 25), (19200, None, EDID, 960, True, 25),
    (7500, "209:200:0:2:0", EDID, 375, False, 25), (1500, "209:1000:0:2:0", EDID, 75, False, 5),
    (187, "209:1000:0:2:0", EDID, 10, False, 5), (469, "189:400:0:2:0", EDID, 24, False, 12.5),
    (1055, "177:1000:0:2:0", EDID, 53, False, 5), (1562, "185:1000:0:2:0", EDID, 79, False, 5),
], ids=range(18))
def test_the_floor_and_the_dwell_on_intel(rig, top, vbt, edid, floor, approximate, dwell):
    start(rig, "intel_backlight", top, vbt, edid)
    assert [rig.get(name) for name in ("MinLevel", "FloorApproximate", "DwellMs")] == [
        floor, approximate, dwell]
    assert ("the VBT" in rig.ctl("status")) != approximate


@pytest.mark.parametrize("top, scale, floor, approximate, linear", [
    (62451, "linear", 203, False, False), (61680, "linear", 0, False, False),
    (62451, "non-linear", 3123, True, True), (62451, "unknown", 3123, True, False),
    (65535, "linear", 3277, True, False), (255, "linear", 13, True, False),
    (399000, "linear", 19950, True, False),
])
def test_the_floor_on_amdgpu(rig, top, scale, floor, approximate, linear):
    start(rig, "amdgpu_bl1", top, scale=scale)
    assert [rig.get(name) for name in ("MinLevel", "FloorApproximate", "Linear", "RefreshSwitch")
            ] == [floor, approximate, linear, "blanks"]


@pytest.mark.parametrize("config, floor, half", [
    ("MinDutyPercent=5", 4800, 27600), ("RatedMinDutyPercent=10", 7519, 29639),
    ("DriverMinPercent=0", 4800, 27600), ("Curve=linear", 2603, 49302),
    ("[Policy]\nAllowLowDuty=yes", 1, 24001), ("MinDutyPercent=2\nLowDutyPercent=1", 1920, 25440),
])
def test_what_the_user_wrote_wins(rig, config, floor, half):
    rig.configure(f"[Panel]\n{config}\n")
    start(rig, "intel_backlight", 96000, "228:200:6:2:0", edids.datasheet("B156HAN02.2"))
    assert (rig.get("MinLevel"), rig.json("set", "50")["level"]) == (floor, half)


def test_nits_come_from_the_edid_and_allow_for_the_drivers_minimum(rig):
    backlight = start(rig, "intel_backlight", 19200, "228:200:51:2:0", edids.with_facts()["hp"][0])
    assert rig.json("set", "150nits")["watts"] == 1.92
    wait_until_equal(lambda: backlight.level, 9600)
    assert "the EDID: HP's descriptor" in rig.ctl("status") and rig.get("MinLevel") == 192


@pytest.mark.parametrize("top, edid, kind", [(19200, edids.with_facts()["name"][0], "oled"),
                                             (400, edids.with_facts()["cta"][0], "aux")], ids="12")
def test_nothing_is_said_of_duty_where_there_is_none(rig, top, edid, kind):
    start(rig, "intel_backlight", top, "228:200:15:2:0", edid)
    assert rig.get("BacklightKind") == kind
    assert " duty" not in rig.ctl("status") + rig.ctl("doctor")


@pytest.mark.parametrize("vbt, words", [("228:200:6:2:1", "should not blank"), (None, None),
                                        ("228:200:6:2:0", "blanks"), ("161:200:6:2:1", None),
                                        ("195:200:6:2:1", None)])
def test_status_says_whether_a_switch_blanks_where_that_is_known(rig, vbt, words):
    start(rig, "intel_backlight", 19200, vbt)
    status = rig.ctl("status")
    assert words in status if words else "blank" not in status


def test_intel_may_not_blank_a_panel_that_has_a_range_of_rates(rig):
    start(rig, "intel_backlight", 19200, "250:200:6:2:0", edids.with_range(EDID, 40, 61, 2))
    assert rig.get("RefreshRates") == [60.05, 48.04] and rig.get("RefreshSwitch") == ""


def test_each_step_moves_the_duty_where_amdgpu_has_only_whole_percents(rig):
    start(rig, "amdgpu_bl1", 65535, edid=edids.unknown(), scale="linear")
    levels = [rig.json(*words)["level"] for words in (("set", "0"), *[("up",)] * 3, ("down",))]
    duties = [round((3084 + 62451 * level / 65535) / 655.35) for level in levels]
    assert duties[0] < duties[1] < duties[2] < duties[3] > duties[4]


@pytest.mark.parametrize("value", [0, 3])
def test_doctor_names_amdgpus_own_dimming(rig, value):
    start(rig, "amdgpu_bl1", 255)
    (rig.connector.directory / "amdgpu").mkdir()
    rig.connector.set("amdgpu/panel_power_savings", value)
    report = rig.ctl("doctor")
    assert f"panel_power_savings for eDP-1: {value}, owned by no program" in report
    assert ("amdgpu.abmlevel=0" in report) == bool(value)
