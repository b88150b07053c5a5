"""The daemon's side of refresh under a desktop. tests/vm has the console and real desktops."""

import pytest
from gi.repository import GLib

from support import BUS_NAME, edids, wait_for, wait_until_equal
from support.peers import Agent


def wait_for_status(rig, words):
    wait_for(lambda: words in rig.get("RefreshStatus"), timeout=30)


def test_low_is_refused_where_the_panel_allows_none(rig):
    rig.add_laptop(edids.datasheet("G156HAN03.0"))
    rig.start()
    with pytest.raises(GLib.Error, match="RateNotAllowed.*no less than 60 Hz"):
        rig.call("SetRefreshMode", "s", "low")
    assert (rig.get("RefreshMode"), rig.get("RefreshRates")) == ("unmanaged", [60.05])


def test_the_four_modes(rig, backlight):
    agent = Agent(rig, 60.05, output="eDP1")
    for mode, hz in ("low", 48.04), ("auto", 60.05), ("low", 48.04), ("unmanaged", 48.04), (
            "native", 60.05):
        assert rig.json("refresh", mode)["refresh_hz"] == agent.hz == hz


def test_policy_applies_when_starting_on_battery(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.adapter.plug(False)
    rig.start()
    agent = Agent(rig, 60.05)
    wait_until_equal(lambda: rig.get("RefreshHz"), 48.04)
    assert agent.calls == [("eDP-1", 48.04)]


def test_an_ignored_request_is_admitted(rig, backlight):
    agent = Agent(rig, 60.05)
    agent.obeys = False
    rig.call("SetRefreshMode", "s", "low")
    wait_for_status(rig, "had no effect")
    assert rig.get("RefreshHz") == 60.05 and len(agent.calls) == 3


def test_a_panel_that_is_off_is_not_asked_for(rig, backlight):
    agent = Agent(rig, 0)
    assert "switched off" in rig.ctl("refresh", "low") and not agent.calls
    agent.report(60.05)
    wait_until_equal(lambda: rig.get("RefreshHz"), 48.04)


def test_a_hung_agent_blocks_nothing(rig, backlight):
    agent = Agent(rig, 60.05)
    agent.hung = True
    rig.call("SetRefreshMode", "s", "low")
    wait_for(lambda: agent.calls)
    rig.ctl("set", "0")
    wait_until_equal(lambda: backlight.level, 960)
    assert rig.get("RefreshHz") == 60.05
    agent.close()
    wait_until_equal(lambda: rig.get("Desktop"), "")


def test_a_desktop_is_not_asked_for_an_unlisted_rate(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.2"))
    rig.start()
    agent = Agent(rig, 60.05)
    assert "EDID override is needed" in rig.ctl("refresh", "low") and not agent.calls


def test_a_desktop_that_kept_the_low_rate_over_a_reboot_gets_its_own_back(rig):
    rig.add_laptop(edids.extend(edids.unknown(), edids.displayid_block(165),
                                edids.displayid_block(120)))
    rig.adapter.plug(False)
    rig.start()
    agent = Agent(rig, 120)
    assert rig.json("refresh", "auto")["refresh_hz"] == 60.05
    agent.close()
    rig.stop()
    rig.adapter.plug(True)
    rig.start()
    agent = Agent(rig, 60.05)
    wait_until_equal(lambda: agent.hz, 120)


@pytest.mark.parametrize("desktop, outputs", [
    ("../x=\n", []), ("kde", [("eDP-1", float("nan"))]), ("kde", [("e" * 99, 60)]),
    ("kde", [("eDP-1", 60)] * 9),
], ids=range(4))
def test_a_malformed_report_is_refused(rig, backlight, desktop, outputs):
    with pytest.raises(GLib.Error, match="InvalidArgs"):
        rig.call("ReportOutputs", "ssa(sd)", desktop, "", outputs, path="/org/paneld",
                 interface=BUS_NAME + ".Manager")
    assert rig.get("Desktop") == ""


@pytest.mark.parametrize("arguments, status, words", [
    ([], 3, "Found no desktop"), (["--desktop", "cde"], 2, "wlroots kde gnome cinnamon x11"),
])
def test_the_agent_says_why_it_cannot_run(rig, arguments, status, words):
    assert words in rig.run("env", "-i", f"XDG_RUNTIME_DIR={rig.root}",
                            f"DBUS_SYSTEM_BUS_ADDRESS={rig.address}",
                            rig.build / "src/paneld-agent", *arguments, status=status)
