"""The scale under the floor, under whole desktops, by the scanned-out pixels and the kernel's gamma
ramp. The tests of a class run in order."""

import shutil
import time
from pathlib import Path

import pytest

from support import edids, levels, sessions
from support.guests import draw_pixels
from support.sessions import KEY_BRIGHTNESS_DOWN, KEY_BRIGHTNESS_UP, put_config
from support.vm import BACKLIGHT

FLOOR = 9600
KEY_ESCAPE, KEY_A = 1, 30
CLICK = "echo 12 >/sys/module/vlaptop/parameters/click"
CONFIG = """[Panel]
MinDutyPercent={floor}
MinRefreshHz=48
[Policy]
RefreshMode=auto
DarkestPicturePercent=10
{more}
"""


def configure(vm, floor=50, more=""):
    vm.put("/etc/paneld/paneld.conf", CONFIG.format(floor=floor, more=more))
    vm.run("systemctl reload paneld")


def shows(vm, percent, crtc=0):
    """Waits until all of that screen has this share of its light, to within a pixel's rounding."""
    def seen():
        picture = vm.picture(crtc)
        return [min(picture), max(picture)]

    vm.wait_until_equal(seen, pytest.approx([percent, percent], rel=0.04))


def can_darken(vm):
    vm.wait_for(lambda: "darkens the picture" in (vm.get("PictureStatus") or ""))


def darken(vm):
    vm.run("panelctl set 0")
    shows(vm, 10)


def unplug(vm):
    vm.wait_until_equal(lambda: round(vm.get("RefreshHz")), 60)
    vm.run("adapter 0")
    vm.wait_for_rate(48)


def window_heard(vm):
    return vm.run("cat /tmp/window.log").split()


class Darkens:
    by_overlay = False

    @pytest.fixture(scope="class")
    def desktop(self, laptop, booted):
        draw_pixels(booted, self.by_overlay)
        vm = laptop(edids.small(), external=1, pointer=1)
        configure(vm)
        desktop = self.kind(vm)
        desktop.start()
        desktop.start_agent()
        can_darken(vm)
        self.fill_screens(vm, desktop)
        yield desktop
        draw_pixels(booted, False)

    def fill_screens(self, vm, desktop):
        """A gamma ramp darkens whatever is shown, and takes no input."""

    @pytest.fixture
    def vm(self, desktop):
        """On AC, at 100 %, and with an empty log."""
        vm = desktop.vm
        vm.run("adapter 1; systemctl reset-failed; systemctl start paneld")
        configure(vm)
        can_darken(vm)
        vm.run("panelctl set 100")
        shows(vm, 100)
        # The picture is bright before the backlight has begun to rise.
        vm.wait_until_equal(lambda: int(vm.run(f"cat {BACKLIGHT}/brightness")), 19200)
        vm.forget()
        return vm

    def test_each_step_down_gives_less_light_until_a_tenth_of_the_picture_is_left(self, vm):
        for percent in range(95, -1, -5):
            light = 960 + (19200 - 960) * (percent / 100) ** 2
            vm.run("panelctl down")
            vm.wait_for_duty(max(round(light), FLOOR))
            shows(vm, min(100 * light / FLOOR, 100))
        assert min(levels(vm.writes())) == FLOOR and vm.get("PicturePercent") == 10
        shows(vm, 100, crtc=1)

    def test_nothing_wakes_while_it_is_dark_and_still(self, vm):
        darken(vm)
        time.sleep(8)
        vm.forget()
        assert vm.wakeups(20, "paneld", "paneld-agent") == [0, 0]
        assert vm.log() == []

    def test_it_lasts_through_a_switch_dpms_and_sleep(self, vm, desktop):
        darken(vm)
        unplug(vm)
        shows(vm, 10)

        vm.forget()
        desktop.power(False)
        vm.wait_for(lambda: "off" in [text for _, text in vm.log()])
        desktop.power(True)
        vm.wait_for(vm.modes)
        shows(vm, 10)

        vm.run("nap; sleep 5")
        desktop.power(True)
        shows(vm, 10)
        assert vm.get("Brightness") == 0 and set(levels(vm.writes())) <= {FLOOR}

        # The desktop may have moved the monitor's window by now.
        monitor = vm.picture(crtc=1)
        vm.run("panelctl set 100")
        shows(vm, 100)
        assert vm.picture(crtc=1) == monitor and max(monitor) > 0

    def test_another_programs_write_under_the_floor_gets_its_light(self, vm):
        vm.run("brightnessctl set 4800")
        vm.wait_for_duty(FLOOR)
        shows(vm, 50)

    def test_a_floor_of_100_needs_no_write(self, vm):
        configure(vm, floor=100)
        darken(vm)
        vm.run("panelctl set 50")
        shows(vm, 32.5)
        assert vm.writes() == []

    @pytest.mark.parametrize("signal", ["TERM", "KILL"])
    def test_it_is_bright_while_the_daemon_is_away(self, vm, signal):
        darken(vm)
        vm.run("sleep 3; mkdir -p /run/systemd/system/paneld.service.d; cd $_\n"
               "printf '[Service]\\nRestart=no\\n' >stay-dead.conf; systemctl daemon-reload\n"
               f"pkill -{signal} -x paneld; rm stay-dead.conf")
        shows(vm, 100)
        vm.run("systemctl daemon-reload; systemctl reset-failed; systemctl start paneld")
        shows(vm, 10)

    @pytest.mark.last
    @pytest.mark.parametrize("signal", ["TERM", "KILL"])
    def test_it_is_bright_while_the_agent_is_away(self, vm, desktop, signal):
        darken(vm)
        # So that systemd does not start it again.
        vm.run(f"chmod a-x /usr/bin/paneld-agent; pkill -{signal} -x paneld-agent")
        try:
            shows(vm, 100)
            assert vm.get("PicturePercent") == 100 and "not running" in vm.get("PictureStatus")
        finally:
            vm.run("chmod a+x /usr/bin/paneld-agent")
        desktop.run("setsid -f paneld-agent &>/tmp/agent.log")
        darken(vm)

    @pytest.mark.last
    def test_a_console_is_bright_and_the_session_is_dark_again(self, vm):
        darken(vm)
        vm.switch_vt(3)
        try:
            vm.wait_until_equal(lambda: (vm.get("PicturePercent"), vm.white()[0] // 256),
                                (100, 255))
        finally:
            vm.switch_vt(2)
        vm.wait_until_equal(lambda: vm.get("PicturePercent"), 10)
        shows(vm, 10)

    @pytest.mark.last
    def test_removing_the_package_lightens_it(self, vm, desktop):
        darken(vm)
        try:
            vm.run("dpkg -r paneld")
            shows(vm, 100)
        finally:
            vm.run("dpkg -i /host/paneld.deb")
        desktop.run("setsid -f paneld-agent &>/tmp/agent.log")

    @pytest.mark.last
    def test_a_mirror_is_not_darkened_and_nor_is_the_console_after_a_logout(self, vm, desktop):
        darken(vm)
        if self.by_overlay:
            desktop.mirror()
            vm.wait_for(lambda: "the same picture" in vm.get("PictureStatus"))
            assert vm.get("PicturePercent") == 100
            # Plasma's keys have lowered the monitor too, by a few steps and in software.
            vm.wait_for(lambda: max(vm.picture(crtc=1)) > 70)
        desktop.stop()
        vm.wait_until_equal(lambda: (vm.run("pgrep paneld-", None), vm.white()[0] // 256),
                            ("", 255))


class Overlays(Darkens):
    by_overlay = True

    def fill_screens(self, vm, desktop):
        for name in "white-window.py", "screenshot.py":
            shutil.copy(Path(__file__).with_name(name), vm.share)
        vm.run(f"install -m644 /host/*.py /tmp; press {KEY_ESCAPE}")
        desktop.run("NO_AT_BRIDGE=1 setsid -f python3 /tmp/white-window.py >/tmp/window.log")
        vm.wait_for(lambda: vm.run(f"press {KEY_ESCAPE}; {CLICK}; sleep 3; press {KEY_A}; sleep 2\n"
                                   "grep key /tmp/window.log", None))

    def test_clicks_keys_and_the_focus_pass_through(self, vm):
        # First with no overlay, since a switch or a sleep can move the pointer or the windows.
        clicks = window_heard(vm).count("button-press")
        vm.run(CLICK)
        vm.wait_until_equal(lambda: window_heard(vm).count("button-press"), clicks + 1)

        before = len(window_heard(vm))
        darken(vm)
        vm.run(f"press {KEY_A}; {CLICK}; press {KEY_A}")
        vm.wait_until_equal(lambda: window_heard(vm)[before:],
                            ["key-press", "button-press", "key-press"])

    def screenshot(self, desktop):
        return int(desktop.run(f"python3 /tmp/screenshot.py {desktop.back_end}"))

    def test_a_screenshot_is_darkened_too(self, vm, desktop):
        darken(vm)
        assert self.screenshot(desktop) == pytest.approx(90, abs=1)


class UnderWlroots(Overlays):
    def screenshot(self, desktop):
        return int(desktop.run("grim -o eDP-1 -t ppm - | tail -c1 | od -An -tu1"))

    def test_the_lock_screen_lies_over_the_overlay(self, vm, desktop):
        darken(vm)
        desktop.run("swaylock -f -u -c f0f0f0 &>/dev/null")
        try:
            vm.wait_until_equal(lambda: vm.pixels()[0], 240)
        finally:
            vm.run("pkill -USR1 swaylock")
        shows(vm, 10)


class Asks:
    def test_its_keys_and_its_slider_reach_the_darkest_end(self, vm, desktop):
        vm.wait_for(lambda: desktop.slider() == pytest.approx(100))
        desktop.move_slider(10)
        shows(vm, 11.9)
        # One at a time, since an emulated KWin that draws can hang for seconds.
        for key, percent, picture in ((KEY_BRIGHTNESS_DOWN, 5, 10.5), (KEY_BRIGHTNESS_DOWN, 0, 10),
                                      (KEY_BRIGHTNESS_UP, 5, 10.5)):
            vm.run(f"press {key}")
            vm.wait_until_equal(lambda: round(vm.get("Brightness")), percent)
            shows(vm, picture)
            vm.wait_until_equal(lambda: round(desktop.slider()), percent)
        assert vm.writers == {"paneld"} and min(levels(vm.writes())) == FLOOR


class HasNightLight:
    @pytest.mark.parametrize("first", ["night light", "paneld"])
    def test_night_light_works_beside_it(self, vm, desktop, first):
        def is_warm():
            """KWin tints the pixels, and the others the ramp."""
            red, _, blue = vm.white()
            return blue * vm.pixels(colour="blue")[0] < 0.97 * red * vm.pixels()[0]

        if first == "paneld":
            darken(vm)
        self.night_light(desktop, True)
        try:
            vm.wait_for(is_warm)
            vm.run("panelctl set 0")
            # KWin's night light takes a little of the red too.
            vm.wait_for(lambda: 8 < max(vm.picture()) < 10.4)
            assert is_warm()
        finally:
            self.night_light(desktop, False)
        vm.wait_for(lambda: not is_warm())
        shows(vm, 10)


class LendsItsRamp:
    def test_the_gamma_ramp_can_take_the_overlays_place(self, vm):
        configure(vm, more="PictureByGamma=yes")
        vm.wait_for(lambda: "gamma" in vm.get("PictureStatus"))
        darken(vm)
        assert set(vm.pixels()) == {255} and vm.white(1) == (65535,) * 3
        unplug(vm)
        shows(vm, 10)
        vm.run("panelctl set 100")
        shows(vm, 100)


class TestSway(HasNightLight, LendsItsRamp, UnderWlroots):
    kind = sessions.SwaySession

    def night_light(self, desktop, on):
        desktop.run("setsid -f wlsunset -T 3001 -t 3000 &>/dev/null" if on else "pkill wlsunset")

    def test_the_ramp_is_left_to_a_night_light_that_has_it(self, vm, desktop):
        configure(vm, more="PictureByGamma=yes")
        self.test_night_light_works_beside_it(vm, desktop, "night light")


class TestHyprland(LendsItsRamp, UnderWlroots):
    kind = sessions.Hyprland


class TestLabwc(UnderWlroots):
    kind = sessions.Labwc


class UnderX11(Darkens):
    def start_gammastep(self, desktop):
        desktop.run("setsid -f gammastep -m randr -r -l 0:0 -t 3000:3000 &>/dev/null")
        desktop.vm.wait_for(lambda: desktop.vm.white()[2] < 0.9 * desktop.vm.white()[0])

    def test_gammastep_keeps_the_ramp_that_it_had_first(self, vm, desktop):
        self.start_gammastep(desktop)
        before = len(vm.gammas)
        try:
            vm.run("panelctl set 0; sleep 12")
            assert "gammastep" in vm.get("PictureStatus") and vm.get("PicturePercent") == 100
            assert vm.log() and len(vm.gammas) == before
        finally:
            vm.run("pkill gammastep")
        shows(vm, 10)

    def test_it_gives_way_to_gammastep_and_mends_what_that_leaves_behind(self, vm, desktop):
        darken(vm)
        self.start_gammastep(desktop)
        before = len(vm.gammas)
        try:
            vm.run("panelctl set 20; sleep 6; panelctl set 100; sleep 6")
            assert "gammastep" in vm.get("PictureStatus")
            assert vm.log() and len(vm.gammas) == before
        finally:
            vm.run("pkill gammastep")
        shows(vm, 100)

    @pytest.mark.last
    def test_a_login_under_the_floor_is_dark(self, desktop):
        """Cinnamon's colour manager sets its ramp when the agent has darkened already."""
        desktop.stop()
        desktop.vm.run("panelctl set 0")
        desktop.start()
        desktop.start_agent()
        time.sleep(30)
        shows(desktop.vm, 10)


class TestXfce(UnderX11):
    kind = sessions.Xfce


class TestCinnamon(UnderX11):
    kind = sessions.Cinnamon


class UnderGnome(HasNightLight, Overlays):
    def night_light(self, desktop, on):
        color = "gsettings set org.gnome.settings-daemon.plugins.color night-light"
        desktop.run(f"{color}-schedule-automatic false; {color}-schedule-from 0\n"
                    f"{color}-schedule-to 23.99; {color}-enabled {str(on).lower()}")


class TestGnome48(UnderGnome):
    kind, image = sessions.Gnome48, "trixie"


class TestGnome(Asks, UnderGnome):
    kind = sessions.Gnome


class UnderPlasma(Asks, HasNightLight, Overlays):
    kind = sessions.Plasma

    def night_light(self, desktop, on):
        put_config(desktop, "kwinrc", "[NightColor]\nMode=Constant\nNightTemperature=5800\n"
                   f"Active={str(on).lower()}\n")
        desktop.busctl("emit /kwinrc org.kde.kconfig.notify ConfigChanged 'a{saay}' 1 NightColor 0")


class TestPlasma63(UnderPlasma):
    image = "trixie"


class TestPlasma(UnderPlasma):
    pass
