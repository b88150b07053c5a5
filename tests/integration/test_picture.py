"""The scale under the floor: the real daemon, agent and panelctl, under a stand-in compositor."""

import time

import pytest

from support import edids, levels, wait_for, wait_until_equal
from support.agent import Session
from support.compositor import Compositor, WithLayers
from support.peers import TellingAgent

CONFIG = "[Panel]\nMinDutyPercent=50\nLuminanceNits=400\n[Policy]\nDarkestPicturePercent=10\n"
OPACITY_OF_A_TENTH = 165


@pytest.fixture
def session(rig):
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.configure(CONFIG)
    rig.start()
    session = Session(rig, backlight)
    yield session
    session.close()


@pytest.fixture
def desktop(rig, session):
    desktop = session.start(WithLayers(session.directory), "wlroots")
    wait_for(lambda: "an overlay darkens" in rig.get("PictureStatus"))
    return desktop


def test_a_fade_is_one_pixel_a_frame_and_a_full_picture_has_no_surface(rig, session, desktop):
    assert "surface" not in desktop.objects
    began = time.monotonic() * 1000
    rig.ctl("set", "0", "--fade", "1000")
    wait_until_equal(lambda: desktop.opacity, OPACITY_OF_A_TENTH)
    opacities = [opacity for _, opacity in desktop.frames]
    assert opacities == sorted(set(opacities)) and desktop.pool_bytes == 4096
    assert len(opacities) <= 1 + (desktop.frames[-1][0] - began) * 60.052 / 1000
    wait_until_equal(lambda: session.backlight.level, 9600)
    assert min(levels(session.backlight.writes())) == 9600
    rig.ctl("set", "70")
    wait_until_equal(lambda: desktop.opacity, None)


def test_nits_why_and_status_use_the_one_scale(rig, desktop):
    result = rig.json("set", "50nits")
    assert (result["nits"], result["level"], result["picture_percent"]) == (50, 9600, 25)
    assert "28%, picture 25%" in rig.ctl("why")
    assert "Picture     25% of its light; under the floor, an overlay" in rig.ctl("status")
    assert "20 to 400 nits" in rig.ctl("set", "19nits", status=1)
    assert "9600 to 19200 raw" in rig.ctl("set", "4800raw", status=1)


def test_why_keeps_the_percentages_of_an_earlier_scale(rig, desktop):
    rig.ctl("set", "80")
    rig.configure("")
    rig.ctl("reload")
    assert rig.json("why")["changes"][-1]["brightness"] == pytest.approx(80, abs=0.01)


@pytest.mark.parametrize("end", ["stop", "crash", "turn off"])
def test_the_overlay_goes_with_the_daemon_or_the_setting(rig, desktop, end):
    rig.ctl("set", "0")
    wait_until_equal(lambda: desktop.opacity, OPACITY_OF_A_TENTH)
    if end == "turn off":
        rig.configure("[Panel]\nMinDutyPercent=50\n")
        rig.ctl("reload")
        assert (rig.get("PicturePercent"), rig.get("PictureStatus")) == (100, "off")
    else:
        getattr(rig, end)()
    wait_until_equal(lambda: desktop.opacity, None)


def test_the_overlay_comes_back_on_an_output_that_is_made_anew(rig, desktop):
    rig.ctl("set", "0")
    wait_until_equal(lambda: desktop.opacity, OPACITY_OF_A_TENTH)
    desktop.renew_panel()
    wait_until_equal(lambda: desktop.opacity, OPACITY_OF_A_TENTH)


def test_a_ramp_that_is_lost_with_its_output_is_asked_for_again(rig, desktop):
    rig.configure(CONFIG + "PictureByGamma=yes\n")
    rig.ctl("reload")
    wait_for(lambda: "gamma ramp" in rig.get("PictureStatus"))
    rig.ctl("set", "0", "--fade", "0")
    wait_for(lambda: "ramp" in desktop.objects)
    desktop.renew_panel()
    wait_for(lambda: "ramp" in desktop.objects and desktop.opacity is None)


@pytest.mark.parametrize("kind, reason", [
    (None, "no desktop with paneld-agent"),
    (lambda directory: Compositor(directory).extend(), "lacks wlr-layer-shell"),
    (Compositor, "the same picture")])
def test_where_it_cannot_be_done_the_choice_is_kept_and_status_says_why(rig, session, kind, reason):
    if kind:
        session.start(kind(session.directory), "wlroots")
    rig.ctl("set", "20")
    wait_for(lambda: reason in rig.get("PictureStatus"))
    wait_until_equal(lambda: session.backlight.level, 9600)
    assert (rig.get("Brightness"), rig.get("PicturePercent"), rig.json("get")["nits"]) == \
        (20, 100, 200)


def test_a_ramp_that_an_agent_has_left_dark_is_remembered_over_a_crash(rig, session):
    agent = TellingAgent(rig, 60.05, Picture="the gamma ramp", Darkens=True, UsesGamma=True)
    rig.ctl("set", "0")
    wait_for(lambda: agent.pictures[-1:] and agent.pictures[-1][1] == 10)
    rig.crash()
    agent.close()
    rig.start()
    wait_for(lambda: "cannot lighten the console's picture" in rig.log())  # there is no real card


def test_a_new_floor_leaves_the_light_over_a_boot_too(rig, session):
    rig.ctl("set", "12000raw")
    rig.configure("")
    rig.reboot(session.backlight)
    wait_until_equal(lambda: session.backlight.level, 12000)
    rig.configure("[Panel]\nMinDutyPercent=60\n")
    rig.ctl("reload")
    assert rig.get("Level") == 12000


@pytest.mark.parametrize("line, words", [
    ("DarkestPicturePercent=0", "paneld.conf:2: DarkestPicturePercent=0: expected a number from 1"),
    ("PictureByGamma=yes", "paneld.conf:2: PictureByGamma has no effect")])
def test_a_setting_that_cannot_work_is_named(rig, session, line, words):
    rig.configure(f"[Policy]\n{line}\n")
    assert words in rig.ctl("check-config", status=None)
