"""identify and edid-override, which need no daemon."""

import json
import os
import re
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from support import TOP, edids, read_table

FIELD = Path(os.environ.get("PANELD_FIELD_EDIDS", TOP.parent / "shared/edid/field.tsv"))
FACTS = FIELD.with_name("facts.tsv")
EDID = edids.datasheet("B156HAN02.2")


def identify(rig, edid):
    return rig.json("identify", "-", stdin=edid)


def tool(*command, stdin):
    return subprocess.run(command, input=stdin, capture_output=True).stdout


@pytest.mark.parametrize("model, rates, low", [
    ("B156HAN02.2", [60.05], (48.04, 113600, 2100, 1126, False)),
    ("B156HAN02.5", [60.05, 48.04], (48.04, 113600, 2100, 1126, True)),
    ("G156XTN02.0", [60.02], (48.8, 65000, 1558, 855, False)),
    ("G156HAN03.0", [60.05], None), ("B156XTN04.5", [60.02], None),
])
def test_the_five_panels(rig, model, rates, low):
    result = identify(rig, edids.datasheet(model))
    keys = "hz", "clock_khz", "htotal", "vtotal", "listed"
    assert (result["profile"], result["rates_hz"]) == (model, rates)
    assert (result["floor_percent"], result["dwell_ms"]) == (5, 25)
    assert result["low_refresh"] == (low and dict(zip(keys, low)))
    assert result["refresh_mode"] == ("auto" if low else "unmanaged")
    assert ("cannot be told apart" in (result["note"] or "")) == (model == "G156XTN02.0")


def test_a_product_code_alone_gives_no_profile_and_no_derived_rate(rig):
    result = identify(rig, edids.relabel(EDID, b"B156HTN03.8", product=0x22ED))
    assert (result["product"], result["profile"], result["low_refresh"]) == ("0x22ED", None, None)
    result = identify(rig, edids.relabel(EDID, b"B156HAN02.5"))
    assert (result["profile"], result["low_refresh"]) == ("B156HAN02.5", None)


def test_extension_timings_and_a_bad_block_between_them(rig):
    bad = edids.displayid_block(240)[:-1] + b"\0"
    result = identify(rig, edids.extend(
        EDID, edids.cta_block(EDID, 283750), bad, edids.displayid_block(165),
        edids.displayid_block(144, type_vii=True)))
    assert result["rates_hz"] == [165, 144, 120, 60.05] and result["profile"] == "B156HAN02.2"
    assert len(result["warnings"]) == 1


def test_rates_that_the_kernel_drops_are_not_offered_until_an_override_mends_them(rig):
    block = bytearray(edids.displayid_block(120)[:127])
    block[5 + block[2]] ^= 1
    edid, out = edids.extend(edids.unknown(), edids.seal(bytes(block))), rig.root / "mended"
    result = identify(rig, edid)
    assert (result["rates_hz"], result["low_refresh"]) == ([60.05], None)
    assert "wrong checksum" in result["warnings"][0]
    assert "mends the checksum" in rig.ctl("edid-override", "-", "-o", out, stdin=edid)
    assert out.read_bytes() == edids.extend(edids.unknown(), edids.displayid_block(120))


def xrandr(edid, name):
    rows = "".join(f"\t\t{edid[at:at + 16].hex()}\n" for at in range(0, len(edid), 16))
    return (f"{name} connected 1920x1080+0+0 (0x47) normal\n\tTimestamp:  1234\n\tEDID: \n{rows}"
            "\tscaling mode: Full aspect\n").encode()


def xorg_log(edid, name, prefix="[    25.104] (II) modeset(0): "):
    lines = [f"EDID for output {name}", "Manufacturer: AUO  Model: 22ed", "EDID (in hex):",
             *(f"\t{edid[at:at + 16].hex()}" for at in range(0, len(edid), 16)),
             f"Printing probed modes for output {name}"]
    return "".join(f"{prefix}{line}\n" for line in lines).encode()


def quoted(text, mark=b"> "):
    return b"".join(mark + line for line in text.splitlines(True))


@pytest.mark.parametrize("convert", [
    lambda e: e.hex().encode(), lambda e: e.hex(" ").upper().encode("utf-16"),
    lambda e: ", ".join(map("0x{:02x}".format, e)).encode(),
    lambda e: tool("xxd", stdin=e), lambda e: tool("xxd", "-a", "-g1", stdin=e),
    lambda e: tool("xxd", "-p", stdin=e).replace(b"\n", b"\r\n"),
    lambda e: b"$ hexdump -C edid\n" + tool("hexdump", "-C", stdin=e),
    lambda e: tool("edid-decode", stdin=e),
    lambda e: xrandr(edids.unknown(), "HDMI-1") + xrandr(e, "eDP-1"),
    lambda e: xorg_log(edids.unknown(), "HDMI-1") + xorg_log(e, "eDP-1"),
    lambda e: xorg_log(e, "eDP1", "Dec 24 10:00:02 cafe gdm-x-session[812]: (II) intel(0): "),
    lambda e: quoted(xrandr(edids.unknown(), "HDMI-1") + xrandr(e, "eDP-1")),
    lambda e: quoted(tool("hexdump", "-C", stdin=e), b">> > "),
    lambda e: quoted(tool("xxd", stdin=e), b"# "), lambda e: tool("od", "-tx1", stdin=e),
    lambda e: tool("od", "-Ad", "-tx1", stdin=e), lambda e: tool("od", "-Ax", "-tx1z", stdin=e),
    lambda e: f"HDMI1 {edids.unknown().hex()}\neDP1 {e.hex()}\n".encode(),
    lambda e: json.dumps({"name": "face", "edid": e.hex(), "id": 12}).encode(),
    lambda e: b"edid = b'" + "".join(map("\\x{:02x}".format, e)).encode() + b"'",
], ids=["hex", "utf-16", "c", "xxd", "xxd-a", "xxd-p", "hexdump", "edid-decode", "xrandr", "xorg",
        "journal", "quoted", "quoted-twice", "commented", "od", "od-decimal", "od-hex", "labelled",
        "json", "escaped"])
def test_each_dump_reads_as_the_binary_does(rig, convert):
    edid = edids.extend(EDID, edids.displayid_block(165))
    (rig.root / "dump").write_bytes(convert(edid))
    for result in rig.json("identify", rig.root / "dump"), identify(rig, convert(edid)):
        assert (result["edid"], result["rates_hz"]) == (edid.hex(), [165, 60.05])


@pytest.mark.parametrize("data, words", [
    (b"", "empty"), (EDID[:100], "cut short"), (EDID[:-1] + b"\0", "checksum"),
    (b"hello\n", "no EDID found"), (EDID[:32].hex().encode() + b"\nzz\n", "line 2"),
    (b"\0" * 2**21, "limit of 1 MiB"),
], ids=range(6))
def test_bad_input_names_the_file_and_the_cause(rig, data, words):
    (rig.root / "bad").write_bytes(data)
    assert re.search(f"/bad: .*{words}", rig.ctl("identify", rig.root / "bad", status=1))


def test_endless_input_is_refused(rig):
    assert "limit of 1 MiB" in rig.ctl("identify", "/dev/zero", status=1)


@pytest.mark.skipif(not (FIELD.exists() and FACTS.exists()),
                    reason=f"there are no tables of real EDIDs in {FIELD.parent}")
@pytest.mark.slow
def test_real_laptops(rig):
    def disagreement(row):
        r = json.loads(subprocess.check_output(
            [TOP / "build/release/src/panelctl", "--root", rig.root, "identify", "--json", "-"],
            input=row["edid"].encode(), env={}))
        got = (r["vendor"], int(r["product"], 16), f"{r['width']}x{r['height']}", r["rates_hz"],
               r["profile"] or "-", str(r["luminance_nits"] or "-"), str(int(r["oled"])),
               str(r["range_min_hz"] or "-"))
        rates = [float(rate) for rate in re.findall(r"[\d.]+", row["rates_hz"])]
        if any("DisplayID section has a wrong checksum" in text for text in r["warnings"]):
            rates = rates[-len(r["rates_hz"]):]  # the table has those that the kernel drops
        expected = (row["vendor"], int(row["product"], 16), row["size"], rates, row["profile"],
                    row["luminance_nits"], row["oled"], row["range_min_hz"])
        return None if got == expected else (row["source"], got, expected)

    facts = {row["source"]: row for row in read_table(FACTS)}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        results = list(pool.map(disagreement,
                                ({**row, **facts[row["source"]]} for row in read_table(FIELD))))
    assert results and [result for result in results if result] == []


@pytest.mark.parametrize("text", [b"X123ABC45.6", b"'a*,\"|[1] #\\\x1b", b"no digits"])
def test_a_new_profile_matches_its_panel_alone(rig, text):
    edid = edids.relabel(EDID, text, product=0x4321)
    profile = rig.ctl("identify", "-", "--new-profile", stdin=edid)
    rig.configure(profile.replace("#MinDutyPercent=1", "MinDutyPercent=4"), "panels.d/new.conf")
    assert rig.json("check-config")["warnings"] == []
    assert identify(rig, edid)["profile"] and identify(rig, edid)["floor_percent"] == 4
    assert identify(rig, edids.unknown())["profile"] is None


def faults(edid):
    report = tool("edid-decode", "--check", stdin=edid).decode()
    assert "EDID conformity" in report
    return set(re.split("Warnings:|Failures:|EDID conformity", report, maxsplit=1)[1].splitlines())


RANGE_LIMITS = bytes([0, 60, 61, 67, 68, 15, 1]) + b"\n      "


@pytest.mark.parametrize("edid", [
    EDID, edids.datasheet("G156XTN02.0"), edids.patch(EDID, 90, b"\0\0\0\xfd" + RANGE_LIMITS),
], ids=["B156HAN02.2", "G156XTN02.0", "range-limits"])
def test_an_override_lists_the_derived_timing_and_changes_no_more(rig, edid):
    out, again = rig.root / "o u't.bin", rig.root / "again.bin"
    before = identify(rig, edid)
    steps = rig.ctl("edid-override", "-", "-o", out, stdin=edid)
    after = rig.json("identify", out)

    assert after["low_refresh"] == {**before["low_refresh"], "listed": True}
    assert (after["profile"], after["names"]) == (before["profile"], before["names"])
    assert out.read_bytes()[:72] == edid[:72] and faults(out.read_bytes()) <= faults(edid)
    for words in "Debian", "Fedora", "Arch", "undo", "another panel", "u'\\''t.bin'":
        assert words in steps
    assert not rig.json("edid-override", out, "-o", again)["changed"]
    assert again.read_bytes() == out.read_bytes()


@pytest.mark.parametrize("edid, words", [
    (edids.datasheet("G156HAN03.0"), "no less than 60 Hz"), (edids.unknown(), "no profile"),
    (edids.datasheet("B156XTN04.5"), "no less than 60 Hz"),
    (edids.with_range(edids.unknown(), 40, 61), "DeriveFromRange"),
    (edids.patch(EDID, 126, b"\1"), "kernel would reject"),
], ids=range(5))
def test_an_override_is_refused_with_a_reason(rig, edid, words):
    assert words in rig.ctl("edid-override", "-", "-o", rig.root / "out", stdin=edid, status=1)
    assert not (rig.root / "out").exists()


def test_an_override_does_not_replace_its_input(rig):
    (rig.root / "in").write_bytes(EDID)
    assert "is the input" in rig.ctl("edid-override", rig.root / "in", "-o", rig.root / "in",
                                     status=1)
    assert (rig.root / "in").read_bytes() == EDID


@pytest.mark.parametrize("source", edids.with_facts())
def test_facts_from_the_edid(rig, source):
    edid, *expected = edids.with_facts()[source]
    result = identify(rig, edid)
    assert [result[key] for key in ("luminance_nits", "oled", "range_min_hz")] == expected


def test_a_new_profile_starts_filled_in(rig):
    edid = edids.with_facts()["hp"][0]
    profile = rig.ctl("identify", "-", "--new-profile", stdin=edid)
    assert "\nLuminanceNits=250\n" in profile and "\nBacklightWatts=3.2\n" in profile
    rig.configure(profile, "panels.d/new.conf")
    result = identify(rig, edid)
    assert result["profile"] and not result["enforce_floor"]
    oled = edids.with_facts()["name"][0]
    assert "PWM" not in rig.ctl("identify", "-", "--new-profile", stdin=oled)


@pytest.mark.parametrize("index, lowest, hz, size", [(2, 40, 48.02, 128), (1, 40, 48.02, 256),
                                                     (1, 50, 50.01, 256)])
def test_a_rate_from_the_range_differs_in_vertical_blank_alone(rig, index, lowest, hz, size):
    edid, out = edids.with_range(edids.unknown(), lowest, 61, index), rig.root / "out"
    assert identify(rig, edid)["low_refresh"] is None
    rig.configure("[Panel]\nDeriveFromRange=yes\n")
    low = identify(rig, edid)["low_refresh"]
    assert (low["hz"], low["clock_khz"], low["htotal"], low["listed"]) == (hz, 142000, 2100, False)
    assert identify(rig, edid)["refresh_mode"] == "unmanaged"

    rig.ctl("edid-override", "-", "-o", out, stdin=edid)
    assert rig.json("identify", out)["low_refresh"] == {**low, "listed": True}
    decoded = tool("edid-decode", stdin=out.read_bytes()).decode()
    assert out.stat().st_size == size and f" {hz:.0f}.0" in decoded and "should be" not in decoded


@pytest.mark.parametrize("lowest", [48, 60])
def test_a_derived_rate_wins_over_a_listed_one_that_is_higher(rig, lowest):
    base = edids.with_range(edids.patch(edids.unknown(), 54, (34050).to_bytes(2, "little")),
                            lowest, 165)
    edid = edids.extend(base, edids.displayid_block(165))
    assert round(identify(rig, edid)["low_refresh"]["hz"]) == 144
    rig.configure("[Panel]\nDeriveFromRange=yes\nMinRefreshHz=60\n")
    assert round(identify(rig, edid)["low_refresh"]["hz"]) == 60
