"""The daemon under a desktop that has ways of its own. tests/sid has the real ones."""

import time

import pytest
from gi.repository import GLib

from support import BUS_NAME, edids, levels, wait_for, wait_until_equal
from support.peers import Agent, Logind, TellingAgent

LONG_ENOUGH = 0.6


def set_40(rig, backlight):
    rig.ctl("set", "40", "--fade", "0")
    wait_until_equal(lambda: backlight.level, 3878)


def writes_before_it_catches_up(rig, agent, backlight, level, event):
    agent.hung = True
    backlight.write_from_outside(level)
    wait_for(lambda: agent.unanswered)
    event()
    agent.wake()


def test_gnomes_stale_level_at_a_switch_is_undone_and_a_key_after_it_is_not(rig):
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start("lag")
    agent = TellingAgent(rig, 60.05, "gnome")
    set_40(rig, backlight)
    agent.during_switch = lambda: backlight.write_from_outside(19200)
    rig.ctl("refresh", "low")
    wait_until_equal(lambda: backlight.level, 3878)
    assert rig.get("Brightness") == 40
    agent.hung = True
    agent.ask("own")
    backlight.write_from_outside(9000)
    agent.wake()
    wait_for(lambda: "Brightness=66." in rig.saved())


def test_gnomes_stale_level_at_a_hotplug_is_undone(rig, backlight):
    agent = TellingAgent(rig, 60.05, "gnome", EchoesLevel=False)
    set_40(rig, backlight)
    writes_before_it_catches_up(rig, agent, backlight, 19200, lambda: agent.tell(LayoutSerial=1))
    wait_until_equal(lambda: backlight.level, 3878)
    wait_for(lambda: "Brightness=40." in rig.saved())


def test_a_desktop_that_asks_gets_ramps_the_floor_and_its_slider_moved(rig, backlight):
    agent = TellingAgent(rig, 60.05, "gnome", Asks=True)
    assert rig.get("DesktopRoute") == "asks"
    agent.ask("slider", 0)
    wait_until_equal(lambda: backlight.level, 960)
    assert len(backlight.writes()) > 1
    agent.ask("key", 1)
    wait_until_equal(lambda: agent.levels[-1], 5)
    assert "key" in rig.ctl("why").splitlines()[-1]

    rig.ctl("set", "80")
    agent.tell(Dims=True)
    wait_until_equal(lambda: (backlight.level, agent.levels[-1]), (3878, 80))
    agent.close()
    wait_until_equal(lambda: (backlight.level, rig.get("DesktopRoute")), (12634, ""))


@pytest.mark.parametrize("control, value", [("knob", 1), ("slider", 101), ("slider", float("nan")),
                                            ("key", float("inf"))])
def test_a_desktop_cannot_ask_for_nonsense(rig, backlight, control, value):
    agent = TellingAgent(rig, 60.05, "gnome", Asks=True)
    with pytest.raises(GLib.Error, match="InvalidArgs"):
        agent.ask(control, value)
    assert rig.get("Brightness") == 100


def test_only_the_agent_speaks_for_the_desktop(rig, backlight):
    TellingAgent(rig, 60.05, "gnome", Asks=True)
    with pytest.raises(GLib.Error, match="AccessDenied"):
        rig.call("Ask", "sd", "slider", 0, path="/org/paneld", interface=BUS_NAME + ".Manager")


def test_paneld_stands_back_while_the_desktop_adjusts(rig, backlight):
    agent = TellingAgent(rig, 60.05, "gnome", AutoBrightness=True)
    assert rig.get("DesktopAutoBrightness") and "desktop's automatic" in rig.ctl("status")
    backlight.write_from_outside(100)
    rig.adapter.plug(False)
    wait_until_equal(lambda: agent.hz, 48.04)
    time.sleep(LONG_ENOUGH)
    assert not backlight.writes() and "Brightness=100." in rig.saved()

    agent.tell(AutoBrightness=False)
    wait_until_equal(lambda: backlight.level, 960)
    for adjusts in False, True:
        agent.tell(AutoBrightness=adjusts)
        said = rig.run("sh", "-c", "panelctl set 90 2>&1")
        assert ("desktop's automatic" in said) == adjusts


def test_a_desktop_that_is_told_the_level_makes_no_choice(rig, backlight):
    agent = TellingAgent(rig, 60.05, "kde")
    set_40(rig, backlight)
    manager = dict(path="/org/paneld", interface=BUS_NAME + ".Manager")
    with pytest.raises(GLib.Error, match="AccessDenied"):
        rig.call("ExpectWrites", "u", 1000, **manager)
    agent.call(BUS_NAME, *manager.values(), "ExpectWrites", "u", 5000)
    for level in 17153, 9000:
        backlight.write_from_outside(level)
        wait_until_equal(lambda: backlight.level, 3878)


def test_a_desktop_that_carries_the_level_writes_it_and_paneld_makes_it_exact(rig, backlight):
    agent = TellingAgent(rig, 60.05, "kde", CarriesLevel=True)
    rig.ctl("set", "40")
    wait_until_equal(lambda: agent.levels[-1:], [3878])
    last = backlight.write_from_outside(3879)
    write, = wait_for(backlight.writes)
    assert write.level == 3878 and write.ms - last >= 25

    rig.ctl("set", "50")
    wait_until_equal(lambda: agent.levels[-1], 5520)
    agent.call(BUS_NAME, "/org/paneld", BUS_NAME + ".Manager", "ExpectWrites", "u", 0)
    backlight.write_from_outside(13440)  # its slider
    wait_until_equal(lambda: rig.get("Level"), 13440)


def test_an_agents_word_that_the_screen_is_on_brings_the_level_back(rig, backlight):
    agent = Agent(rig, 60.05)
    agent.report(0)
    backlight.write_from_outside(0)
    wait_for(lambda: "screen is off" in rig.get("BacklightStatus"))
    agent.report(60.05)
    wait_until_equal(lambda: levels(backlight.writes()), [19200])


def test_auto_is_not_stuck_at_a_low_rate_that_the_desktop_saved(rig, backlight):
    agent = Agent(rig, 48.04)
    wait_until_equal(lambda: agent.hz, 60.05)


def test_the_rate_to_put_back_is_published_and_can_be_released(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.adapter.plug(False)
    rig.start()
    agent = Agent(rig, 48.04)
    assert rig.get("ReplacedHz") == 60.05
    assert "released" in rig.ctl("refresh", "release")
    assert (agent.hz, rig.get("ReplacedHz"), rig.get("RefreshMode")) == (60.05, 0, "auto")


def test_a_variable_rate_is_left_alone_unless_the_user_says_otherwise(rig):
    rig.add_laptop(edids.gaming())
    rig.adapter.plug(False)
    rig.start()
    agent = TellingAgent(rig, 165, "gnome", Variable=["eDP-1"])
    assert "variable rate" in rig.ctl("refresh", "auto") and not agent.calls
    rig.configure("[Policy]\nSwitchUnderVrr=yes\n")
    rig.ctl("reload")
    wait_until_equal(lambda: agent.hz, 60.05)


@pytest.mark.parametrize("fact", ["Hold", "Fault"])
def test_a_switch_waits_for_the_desktop_and_status_says_why(rig, backlight, fact):
    agent = TellingAgent(rig, 60.05, **{fact: "it is \x1b[2Jbusy" + "é" * 500, "Novel": 7})
    assert "it is \\x1b[2Jbusy" in rig.ctl("refresh", "low") and not agent.calls
    agent.tell(**{fact: ""})
    wait_for(lambda: "48.04 Hz under sway, as the desktop reports" in rig.get("RefreshStatus"))


@pytest.mark.parametrize("end", ["input", "agent-dies", "inhibitor"])
def test_idleness_dims_and_the_exact_level_comes_back(rig, end):
    rig.configure("[Policy]\nIdleDimSec=2 min\n")
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"), brightness=9601)
    logind = Logind(rig)
    logind.inhibited = "sleep:idle"
    rig.start()
    agent = TellingAgent(rig, 60.05)
    wait_for(lambda: "inhibits" in rig.get("IdleStatus"))
    agent.tell(Idle=True)
    assert (rig.get("IdleDimSec"), rig.get("Dimmed")) == (120, False)
    logind.announce("BlockInhibited", "sleep", "s")
    wait_until_equal(lambda: backlight.level, 3120)
    if end == "input":
        agent.tell(Idle=False)
    elif end == "agent-dies":
        agent.close()
    else:
        logind.announce("BlockInhibited", "idle", "s")
    wait_until_equal(lambda: backlight.level, 9601)


def test_idle_dimming_is_off_by_default(rig, backlight):
    TellingAgent(rig, 60.05, Idle=True)
    assert (rig.get("IdleDimSec"), rig.get("Dimmed")) == (0, False)


@pytest.mark.parametrize("desktop, resets", [("novel", True), ("gnome", False)])
def test_the_agents_facts_count_and_not_the_desktops_name(rig, backlight, desktop, resets):
    agent = TellingAgent(rig, 60.05, desktop, ResetsLevel=resets, EchoesLevel=False)
    set_40(rig, backlight)
    agent.hung = True
    agent.tell(LayoutSerial=1)
    backlight.write_from_outside(19200)
    agent.wake()
    wait_for(lambda: f"Brightness={40 if resets else 100}." in rig.saved())
    wait_until_equal(lambda: backlight.level, 3878 if resets else 19200)
