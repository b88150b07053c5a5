"""paneld under whole desktops, by the kernel's log. Each desktop is started once, so the tests of
a class run in order, and those that change the session for good come last."""

import os
import re
import shutil
import time

import pytest

from support import gaps_ms, levels, sessions
from support.guests import (FLOOR, LEVEL_40, TWENTY_FADES, comes_to_rest, fades_arrive, level_of,
                            settle, wait_for_keys)
from support.manual import example
from support.sessions import KEY_BRIGHTNESS_DOWN, KEY_BRIGHTNESS_UP, KEY_SHIFT

PORTALS = [("xdg-desktop-portal-gtk", "org.freedesktop.impl.portal.desktop.gtk"),
           ("xdg-desktop-portal", "org.freedesktop.portal.Desktop")]
FIREFOX_SETTINGS = """
user_pref("media.autoplay.default", 0);
user_pref("media.rdd-process.startup_timeout_ms", 900000);
user_pref("browser.aboutwelcome.enabled", false);
user_pref("browser.preonboarding.enabled", false);
user_pref("datareporting.policy.dataSubmissionEnabled", false);
user_pref("browser.startup.homepage_override.mstone", "ignore");
user_pref("browser.newtab.preload", false);
user_pref("browser.newtabpage.enabled", false);
user_pref("dom.ipc.processPrelaunch.enabled", false);
user_pref("extensions.webextensions.remote", false);
user_pref("ui.prefersReducedMotion", 1);
"""


def set_idle_time(vm, seconds):
    vm.put("/etc/paneld/paneld.conf", f"[Policy]\nIdleDimSec={seconds}\n")
    vm.run("systemctl reload paneld")


def dims_until_a_key(vm):
    vm.wait_for(lambda: vm.get("Dimmed"))
    dimmed = vm.get("Level")
    vm.wait_for_duty(dimmed)
    assert FLOOR <= dimmed < LEVEL_40
    vm.forget()
    vm.run(f"press {KEY_SHIFT}")
    vm.wait_for(lambda: LEVEL_40 in levels(vm.writes()))
    vm.wait_for_duty(dimmed)


class Guest:
    hardware = {}
    quiet = 1  # seconds after which the desktop has no more to say about a write

    @pytest.fixture(scope="class")
    def desktop(self, laptop):
        desktop = self.kind(laptop(external=1, **self.hardware))
        desktop.start()
        desktop.start_agent()
        wait_for_keys(desktop.vm)
        settle(desktop.vm, 4)
        return desktop

    @pytest.fixture
    def vm(self, desktop):
        """On AC, at 40 %, and with an empty log."""
        vm = desktop.vm
        vm.run("adapter 1; systemctl reset-failed; systemctl start paneld")
        desktop.wait_for_agent()
        vm.wait_until_equal(lambda: round(vm.get("RefreshHz")), 60)
        vm.run("panelctl set 40")
        vm.wait_for(lambda: desktop.has_seen(LEVEL_40))
        vm.wait_for(lambda: settle(vm, self.quiet) in ([], [LEVEL_40]))
        vm.forget()
        return vm

    def switch_and_back(self, vm, desktop):
        layout = desktop.layout()
        vm.forget()
        for adapter, hz in (0, 48), (1, 60):
            vm.run(f"adapter {adapter}")
            vm.wait_for_rate(hz)
            comes_to_rest(vm, LEVEL_40, quiet=self.quiet)
            assert vm.get("Level") == LEVEL_40 and desktop.layout() == layout
        assert [mode[:2] for mode in vm.modes()] == ["48", "60"] and vm.monitor_events() == []

    def test_twenty_fades_arrive(self, vm):
        fades_arrive(vm, TWENTY_FADES, self.quiet / 2)

    def test_a_key_goes_one_step_on_from_a_level_that_was_set(self, vm, desktop):
        for percent, key in (70, KEY_BRIGHTNESS_UP), (20, KEY_BRIGHTNESS_UP), \
                            (55, KEY_BRIGHTNESS_DOWN):
            level = level_of(percent)
            vm.run(f"panelctl set {percent}")
            vm.wait_for(lambda: desktop.has_seen(level))
            comes_to_rest(vm, level, quiet=self.quiet)
            vm.run(f"press {key}")
            vm.wait_for(lambda: abs(vm.get("Level") - level) > 10)
            step = settle(vm, self.quiet)[0] - level
            assert 0 < (step if key == KEY_BRIGHTNESS_UP else -step) <= 19200 * 0.11

    def test_a_write_with_nobody_there_is_shown_and_one_after_a_key_is_saved(self, vm):
        vm.run("sleep 8; brightnessctl set 3000")
        assert vm.saved() == 40 and vm.get("Level") == 3000
        vm.run(f"brightnessctl set {LEVEL_40}; sleep 2")
        vm.run(f"for i in 1 2 3 4 5 6; do press {KEY_SHIFT}; sleep 1; done &\n"
               "sleep 2; brightnessctl set 1690; wait")
        assert round(vm.saved()) == 20

    def test_the_adapter_moves_the_rate_and_nothing_else(self, vm, desktop):
        self.switch_and_back(vm, desktop)

    def test_stopping_paneld_puts_the_rate_back_and_a_restart_does_not(self, vm, desktop):
        vm.run("adapter 0")
        vm.wait_for_rate(48)
        comes_to_rest(vm, LEVEL_40, quiet=self.quiet)
        vm.run("systemctl restart paneld; sleep 7")
        assert len(vm.modes()) == 1
        vm.run("systemctl stop paneld")
        vm.wait_until_equal(lambda: [mode[:2] for mode in vm.modes()], ["48", "60"])
        comes_to_rest(vm, *range(LEVEL_40 - 1, LEVEL_40 + 2), quiet=3)  # as the desktop rounds it

    def test_a_quiet_minute(self, vm):
        settle(vm, 4)
        vm.forget()
        assert vm.wakeups(60, "paneld", "paneld-agent") == [0, 0] and vm.log() == []

    def test_typing_wakes_nobody(self, vm):
        vm.run(f"systemd-run -q --unit=typist sh -c 'while press {KEY_SHIFT}; do sleep 0.2; done'")
        try:
            time.sleep(5)
            # A busy machine can hold up the keys for long enough to be taken for a pause.
            vm.wait_until_equal(lambda: vm.wakeups(10, "paneld", "paneld-agent"), [0, 0])
        finally:
            vm.run("systemctl stop typist")


class HasKeys:
    def test_the_keys_end_at_the_floor(self, vm):
        vm.run(f"for i in $(seq 12); do press {KEY_BRIGHTNESS_DOWN}; sleep 0.3; done")
        # Plasma's slider has a coarser scale, and rounds up.
        comes_to_rest(vm, FLOOR, FLOOR + 1, quiet=3)


class DimsByItself:
    def test_its_idle_dim_is_not_saved_and_ends_on_the_exact_level(self, vm, desktop):
        vm.run("panelctl set 80")
        comes_to_rest(vm, level_of(80), quiet=self.quiet)
        vm.run(f"press {KEY_SHIFT}")
        desktop.dim_when_idle(True)
        try:
            # With nothing else to draw, KWin 6.3 stops after the first frame of its dim.
            vm.wait_for(lambda: vm.writes()[-1].level < level_of(80) - 1000)
            assert vm.saved() == 80
            vm.run(f"press {KEY_SHIFT}")
            vm.wait_for_duty(level_of(80))
        finally:
            desktop.dim_when_idle(False)
        comes_to_rest(vm, level_of(80), quiet=self.quiet)
        assert (vm.get("Brightness"), vm.saved()) == (80, 80)


class Asks:
    def test_paneld_alone_writes_for_its_keys_its_slider_and_its_idle_dim(self, vm, desktop):
        vm.run(f"for i in $(seq 10); do press {KEY_BRIGHTNESS_DOWN}; sleep 0.3; done")
        comes_to_rest(vm, FLOOR, quiet=self.quiet)
        desktop.move_slider(70)
        comes_to_rest(vm, level_of(70), quiet=self.quiet)
        assert round(desktop.slider(), 2) == round(vm.saved(), 2) == 70
        vm.run(f"press {KEY_SHIFT}")
        desktop.dim_when_idle(True)
        try:
            vm.wait_for_duty(level_of(35))
            assert vm.get("Dimmed") and round(vm.saved(), 2) == 70
            vm.run(f"press {KEY_SHIFT}")
            vm.wait_for_duty(level_of(70))
        finally:
            desktop.dim_when_idle(False)
        assert vm.writers == {"paneld"}
        assert min(levels(vm.writes())) == FLOOR and min(gaps_ms(vm.writes())) >= 25
        why = vm.run("panelctl why")
        assert "the desktop's slider" in why and "the desktop dimmed" in why

    def test_a_key_just_after_a_switch_counts(self, vm):
        vm.run("adapter 0")
        vm.wait_for(vm.modes)
        vm.run(f"press {KEY_BRIGHTNESS_UP}")
        comes_to_rest(vm, level_of(45), quiet=6)
        assert round(vm.saved()) == 45 and vm.writers == {"paneld"}

    def test_its_keys_teach_automatic_brightness_and_its_slider_follows_that(self, vm, desktop):
        vm.run("light 100; panelctl auto forget; panelctl auto on")
        try:
            vm.wait_until_equal(lambda: vm.get("AutoPoints"), [[100, 40]])
            vm.run(f"press {KEY_BRIGHTNESS_UP}")
            vm.wait_until_equal(lambda: round(vm.get("AutoPoints")[-1][1]), 45)
            vm.run("light 3000")
            vm.wait_for(lambda: vm.get("Brightness") > 70 and desktop.has_seen(vm.get("Level")))
        finally:
            vm.run("panelctl auto off; light 100")

    def test_the_slider_does_not_follow_a_dim(self, vm, desktop):
        vm.run("panelctl dim")
        comes_to_rest(vm, vm.get("Level"), quiet=4)
        assert vm.get("Dimmed") and desktop.has_seen(LEVEL_40)
        vm.run("panelctl undim")
        comes_to_rest(vm, LEVEL_40)

    def test_its_keys_work_while_paneld_is_dead_and_ask_again_after(self, vm, desktop):
        vm.run("mkdir -p /run/systemd/system/paneld.service.d; cd $_\n"
               "printf '[Service]\\nRestart=no\\n' >stay-dead.conf; systemctl daemon-reload\n"
               "pkill -KILL -x paneld; rm stay-dead.conf")
        vm.wait_for(lambda: 19 < desktop.slider() < 21)
        vm.run(f"press {KEY_BRIGHTNESS_UP}")
        vm.wait_for(lambda: (settle(vm, self.quiet) or [0])[0] > LEVEL_40 + 10)
        assert max(levels(vm.writes())) <= LEVEL_40 + 19200 * 0.06
        vm.run("systemctl daemon-reload; systemctl reset-failed; systemctl start paneld")
        desktop.start_agent()


class LosesItsAgent:
    @pytest.mark.last
    def test_its_keys_work_while_the_agent_is_dead(self, vm, desktop):
        desktop.kill_agent()
        vm.wait_until_equal(lambda: vm.get("Desktop"), "")
        level = (settle(vm, 6) or [LEVEL_40])[0]
        vm.run(f"press {KEY_BRIGHTNESS_UP}")
        vm.wait_for(lambda: (settle(vm, self.quiet) or [0])[0] > level + 10)
        assert vm.writes()[-1].level <= level + 19200 * 0.06 and "paneld" not in vm.writers


class Mirrors:
    def test_a_mirror_stays(self, vm, desktop):
        apart = desktop.layout()
        desktop.mirror()
        vm.wait_for(lambda: desktop.layout() != apart)
        settle(vm, 3)
        self.switch_and_back(vm, desktop)


class Idles:
    def test_idleness_dims_unless_inhibited_and_a_key_undims(self, vm):
        try:
            vm.run("systemd-run -q --unit=film systemd-inhibit --what=idle sleep 600; sleep 1")
            set_idle_time(vm, 5)
            time.sleep(8)
            assert vm.writes() == []
            vm.run("systemctl stop film")
            dims_until_a_key(vm)
        finally:
            set_idle_time(vm, 0)
        vm.wait_for_duty(LEVEL_40)


class PlaysVideos:
    @pytest.mark.parametrize("player, portal", [("mpv", 0), ("firefox", 0), ("firefox", 1)])
    def test_a_video_holds_the_dim_off(self, vm, desktop, player, portal):
        vm.run("ffmpeg -y -v error -f lavfi -i testsrc=s=160x120:r=2 -f lavfi -i sine -t 20 "
               "-c:v libvpx -c:a libvorbis /tmp/film.webm")
        vm.put("/tmp/film.html", "<video src=film.webm autoplay loop onerror=this.load()></video>")
        sessions.put_config(desktop, "profile/user.js", FIREFOX_SETTINGS)
        command = {"mpv": f"mpv --loop --ao=null --vo={self.video_output} /tmp/film.webm",
                   "firefox": "firefox-esr --profile ~/.config/profile /tmp/film.html"}[player]
        # The portal's units do not start in a bare session, and Firefox would wait for them.
        desktop.run("systemctl --user mask --runtime xdg-desktop-portal{,-gtk}")
        for program, name in PORTALS if portal else ():
            desktop.launch(f"/usr/libexec/{program}")
            vm.wait_for(lambda: f"{name} " in desktop.run("busctl --user list --acquired"))
        set_idle_time(vm, 10)
        try:
            desktop.launch(f"MOZ_LOG=LinuxWakeLock:5 {command} >/tmp/{player}.log 2>&1")
            vm.wait_for(lambda: vm.run(f"grep -asiE 'VO:|succeeded' /tmp/{player}.log", None))
            vm.run(f"sleep 5; press {KEY_SHIFT}; sleep 3")
            vm.forget()
            time.sleep(25)
            assert vm.writes() == [] and not vm.get("Dimmed")
            if player == "firefox":
                # The picture and the sound each have a lock, and the two try their ways in any
                # order. The desktop's own way is tried only once the portal has failed.
                ways = re.findall(r"SendInhibit\(\) WakeLockType (\w+)",
                                  vm.run("grep -a SendInhibit /tmp/firefox.log"))
                assert "FreeDesktopPortal" in ways
                assert (self.native_inhibition in ways) == (not portal)
            vm.run(f"pkill {player}")
            vm.wait_for(lambda: vm.get("Dimmed"))
        finally:
            vm.run(f"pkill '{player}|xdg-desktop'", None)
            desktop.run("systemctl --user unmask --runtime xdg-desktop-portal{,-gtk}")
            print(vm.run(f"tail -n 20 /tmp/{player}.log; rm /tmp/{player}.log"))
            set_idle_time(vm, 0)


class Tiles:
    def test_the_lid_binding_works_after_a_switch(self, vm):
        vm.run("adapter 0")
        vm.wait_for_rate(48)
        vm.run("echo 1 >/sys/module/vlaptop/parameters/lid_closed")
        vm.wait_until_equal(lambda: vm.get("RefreshHz"), 0)
        vm.forget()
        vm.run("echo 0 >/sys/module/vlaptop/parameters/lid_closed")
        vm.wait_for_rate(48)

    def test_a_reload_works_after_a_switch(self, vm, desktop):
        vm.run("adapter 0")
        vm.wait_for_rate(48)
        desktop.configure(scale=1)
        desktop.reload()
        vm.wait_until_equal(desktop.monitor_scale, 1)
        settle(vm, 3)
        vm.wait_for_rate(48)


class TestSway(Mirrors, Tiles, PlaysVideos, Idles, HasKeys, Guest):
    kind = sessions.SwaySession
    video_output, native_inhibition = "wlshm", "WaylandIdleInhibit"

    def test_the_lines_for_swayidle(self, vm, desktop):
        desktop.paste(example("swayidle").replace("120", "5"))
        try:
            dims_until_a_key(vm)
        finally:
            vm.run("pkill swayidle; panelctl undim")

    def test_an_idle_daemons_restore_beside_panelds_dim_changes_nothing(self, vm, desktop):
        set_idle_time(vm, 5)
        vm.run("chmod a+w /sys/class/backlight/*/brightness")
        desktop.launch("swayidle timeout 10 'brightnessctl -s set 10' resume 'brightnessctl -r'")
        try:
            for _ in range(2):
                vm.wait_for(lambda: 10 in levels(vm.writes()))
                comes_to_rest(vm, FLOOR)
                vm.forget()
                vm.run(f"for i in 1 2 3 4 5 6; do press {KEY_SHIFT}; sleep 1; done")
                assert (vm.writes()[-1].level, vm.get("Brightness")) == (LEVEL_40, 40)
                assert "brightnessctl" in vm.writers
        finally:
            vm.run("pkill swayidle")
            set_idle_time(vm, 0)
        assert vm.saved() == 40

    def test_the_lines_for_wob(self, vm, desktop):
        sessions.put_config(desktop, "systemd/user/wob.service.d/verbose.conf",
                            "[Service]\nExecStart=\nExecStart=wob -vv\n")
        desktop.run("systemctl --user daemon-reload")
        desktop.paste(example("wob.sock"))
        vm.wait_for(lambda: "wob.sock" in vm.run("ls /run/user/1000"))
        vm.run(f"press {KEY_BRIGHTNESS_UP}")
        vm.wait_for(lambda: "value = 45" in vm.run("journalctl -q _COMM=wob"))

    def test_the_lines_for_waybar(self, vm, desktop):
        sessions.put_config(desktop, "waybar/config",
                            f'{{"modules-center": ["custom/paneld"], {example("--waybar")}}}')
        # Its log tells only of its size.
        sessions.put_config(desktop, "waybar/style.css", ".dimmed { min-height: 77px; }")
        desktop.run("setsid -f waybar &>/tmp/waybar.log")
        try:
            vm.wait_for(lambda: "Bar configured" in vm.run("cat /tmp/waybar.log"))
            assert "height: 77" not in vm.run("cat /tmp/waybar.log")
            vm.run("panelctl dim")
            vm.wait_for(lambda: "height: 77" in vm.run("cat /tmp/waybar.log"))
        finally:
            vm.run("pkill waybar")

    def test_a_hung_compositor_is_named_in_the_status(self, vm):
        vm.run("kill -STOP $(pgrep -xo sway); adapter 0")
        try:
            vm.wait_for_status("the desktop does not answer")
        finally:
            vm.run("kill -CONT $(pgrep -xo sway)")
        vm.wait_for_rate(48)

    def test_removing_the_package_on_battery_puts_the_rate_back(self, vm):
        vm.run("adapter 0")
        vm.wait_for_rate(48)
        try:
            vm.run("dpkg -r paneld")
            vm.wait_until_equal(lambda: [mode[:2] for mode in vm.modes()], ["48", "60"])
            vm.wait_until_equal(lambda: vm.run("pgrep -x paneld-agent", None), "")
        finally:
            vm.run("dpkg -i /host/paneld.deb")


class TestHyprland(Mirrors, Tiles, Idles, HasKeys, Guest):
    kind = sessions.Hyprland

    def test_the_lines_for_hypridle(self, vm, desktop):
        sessions.put_config(desktop, "hypr/hypridle.conf", example("listener").replace("120", "5"))
        desktop.run("setsid -f hypridle &>/dev/null")
        try:
            dims_until_a_key(vm)
        finally:
            vm.run("pkill hypridle; panelctl undim")

    def test_kanshi_is_named_and_no_rule_lies_in_wait_for_its_end(self, vm, desktop):
        sessions.put_config(desktop, "kanshi/config",
                            "profile {\noutput eDP-1 mode 1920x1080@60.052Hz\noutput *\n}\n")
        desktop.run("setsid -f kanshi &>/tmp/kanshi.log")
        try:
            # Hyprland takes the mode, but does not tell kanshi so.
            vm.wait_for(lambda: "head 'eDP-1'" in vm.run("cat /tmp/kanshi.log"))
            vm.run("adapter 0")
            vm.wait_for_status("kanshi")
        finally:
            vm.run("pkill kanshi; sleep 5")
        assert not any(mode.startswith("48") for mode in vm.modes())


class TestLabwc(Mirrors, HasKeys, Guest):
    kind = sessions.Labwc

    @pytest.mark.parametrize("cause", ["adapter 1", "systemctl stop paneld"])
    def test_a_switch_waits_for_a_monitor_that_sleeps(self, vm, desktop, cause):
        vm.run("adapter 0")
        vm.wait_for_rate(48)
        desktop.run("wlopm --off HDMI-A-1")
        vm.wait_until_equal(lambda: vm.monitor_events(), ["monitor off"])
        vm.run(f"{cause}; sleep 12")
        try:
            assert len(vm.modes()) == 1 and vm.monitor_events() == ["monitor off"]
            if cause == "adapter 1":
                vm.wait_for_status("a monitor is asleep")
        finally:
            desktop.run("wlopm --on HDMI-A-1")
        vm.wait_until_equal(lambda: [mode[:2] for mode in vm.modes()], ["48", "60"])

    def test_a_compositor_that_is_silent_for_minutes_is_waited_for(self, vm, desktop):
        vm.run("pkill -x paneld-agent")
        vm.wait_until_equal(lambda: vm.run("pgrep -x paneld-agent", None), "")
        vm.run("pkill -STOP -x labwc")
        try:
            desktop.run("setsid -f paneld-agent &>/tmp/agent.log; sleep 150")
            assert vm.run("cat /tmp/agent.log").endswith("does not answer yet; waiting for it.")
        finally:
            vm.run("pkill -CONT -x labwc")
        desktop.wait_for_agent()


class TestWayfire(HasKeys, Guest):
    kind = sessions.Wayfire

    def test_a_mirror_holds_the_rate_and_status_names_the_remedy(self, vm, desktop):
        desktop.mirror()
        vm.forget()
        vm.run("adapter 0")
        vm.wait_for_status("extend the desktop")
        assert not any(mode.startswith("48") for mode in vm.modes())


class TestXfce(Guest):
    kind = sessions.Xfce


class TestCinnamon(Guest):
    kind = sessions.Cinnamon
    quiet = 2


class TestXorg(Mirrors, PlaysVideos, Idles, HasKeys, Guest):
    kind = sessions.XorgSession
    video_output, native_inhibition = "x11", "XScreenSaver"

    def test_the_level_returns_when_the_agent_dies(self, vm):
        set_idle_time(vm, 5)
        vm.wait_for(lambda: vm.get("Dimmed") and vm.writes())
        vm.run("kill -KILL $(pgrep -xo paneld-agent)")
        vm.wait_for_duty(LEVEL_40)


class TestGnome48(Guest):
    kind, image = sessions.Gnome48, "trixie"
    quiet = 2

    def test_it_needs_no_extension(self, vm):
        assert "extension" not in vm.run("panelctl doctor")


class TestGnome48sLogin:
    image = "trixie"

    def test_a_switch_waits_until_the_shell_has_its_wallpaper(self, laptop):
        vm = laptop()
        desktop = sessions.Gnome48(vm)
        vm.run("mkfifo /run/wallpaper")
        desktop.log_in("org.gnome.desktop.background picture-uri file:///run/wallpaper")
        desktop.wait_for_agent()
        vm.forget()
        vm.run("adapter 0")
        vm.wait_for(lambda: "still be starting" in vm.get("RefreshStatus")
                    or round(vm.get("RefreshHz")) == 48)
        assert round(vm.get("RefreshHz")) == 60 and not desktop.has_started()
        vm.run("exec 3<>/run/wallpaper; rm /run/wallpaper")
        vm.wait_for_rate(48)
        vm.wait_for(desktop.has_started)
        wait_for_keys(vm)


class TestGnome(LosesItsAgent, Asks, Mirrors, HasKeys, Guest):
    kind = sessions.Gnome
    hardware = {"lux": 100}
    quiet = 2

    def test_a_hundred_fades_arrive(self, vm):
        fades_arrive(vm, [((37 * i) % 101, (2000, 600, 1000)[i % 3]) for i in range(1, 101)], 0.5)

    def test_an_unconfirmed_layout_is_still_reverted(self, vm, desktop):
        layout = desktop.layout()
        desktop.arrange("1920 0 1 0 false", method=2)
        vm.run("adapter 0")
        vm.wait_for_status("waiting to be confirmed")
        vm.wait_for_rate(48)
        assert desktop.layout() == layout

    def test_paneld_stands_back_for_automatic_brightness(self, vm, desktop):
        assert not vm.get("DesktopAutoBrightness")
        for setting in True, False:
            desktop.run(f"gsettings set {desktop.plugin} ambient-enabled {str(setting).lower()}")
            vm.wait_until_equal(lambda: vm.get("DesktopAutoBrightness"), setting)


class TestGnomesExtension:
    quiet = 2

    @pytest.fixture(scope="class")
    def desktop(self, laptop):
        desktop = sessions.Gnome(laptop(external=1))
        desktop.start()
        desktop.start_agent()
        return desktop

    def test_the_first_login_turns_it_on_and_says_how_to_turn_it_off(self, desktop):
        assert "extension: running" in desktop.vm.run("panelctl doctor")
        assert f"disable {desktop.extension}" in desktop.vm.run("journalctl _COMM=paneld-agent")

    def test_removing_the_package_takes_it_out_of_the_session(self, desktop):
        vm = desktop.vm
        vm.run("dpkg -i /host/paneld.deb; sleep 5")
        assert desktop.extension in desktop.enabled_extensions()
        try:
            vm.run("dpkg -r paneld")
            vm.wait_for(lambda: desktop.extension not in desktop.enabled_extensions())
            assert "paneld" not in vm.run("find /home/user")
            vm.forget()
            vm.run(f"press {KEY_BRIGHTNESS_DOWN}")
            vm.wait_for(vm.writes)
        finally:
            vm.run("dpkg -i /host/paneld.deb")
            desktop.restart_agent()
        vm.wait_until_equal(lambda: vm.get("DesktopExtension"), "active")

    def test_once_it_is_turned_off_it_stays_off_and_all_else_works(self, desktop):
        vm = desktop.vm
        desktop.run(f"gnome-extensions disable {desktop.extension}")
        vm.wait_until_equal(lambda: vm.get("DesktopExtension"), "off")
        desktop.restart_agent()
        vm.forget()
        fades_arrive(vm, TWENTY_FADES, 1)
        vm.run("panelctl set 40; adapter 0")
        vm.wait_for_rate(48)
        comes_to_rest(vm, LEVEL_40)
        assert "extension: not running" in vm.run("panelctl doctor")

    def test_without_it_a_key_just_after_a_switch_counts_and_an_idle_dim_does_not(self, desktop):
        vm = desktop.vm
        desktop.run(f"gnome-extensions disable {desktop.extension}")
        vm.wait_until_equal(lambda: vm.get("DesktopRoute"), "writes")
        vm.run("adapter 1; panelctl set 40")
        vm.wait_until_equal(lambda: round(vm.get("RefreshHz")), 60)
        settle(vm, 6)
        vm.forget()
        vm.run("adapter 0")
        vm.wait_for(vm.modes)
        vm.run(f"press {KEY_BRIGHTNESS_DOWN}")
        vm.wait_for(lambda: vm.saved() != 40)
        assert settle(vm, 6) == [level_of(vm.saved())]
        DimsByItself.test_its_idle_dim_is_not_saved_and_ends_on_the_exact_level(self, vm, desktop)

    # The shell echoes only the few levels that its rounding changes, such as that of 60 %.
    @pytest.mark.parametrize("cause, percent", [
        pytest.param("panelctl set 60 --fade 0; sleep 5; panelctl set 90", 90, id="echo"),
        pytest.param("panelctl refresh native", 55, id="switch")])
    def test_without_it_a_very_late_write_of_the_shells_is_no_choice(self, desktop, cause, percent):
        vm = desktop.vm
        desktop.run(f"gnome-extensions disable {desktop.extension}")
        vm.wait_until_equal(lambda: vm.get("DesktopExtension"), "off")
        vm.run("panelctl set 40; panelctl refresh low")
        vm.wait_until_equal(lambda: round(vm.get("RefreshHz")), 48)
        comes_to_rest(vm, LEVEL_40, quiet=6)
        # At a switch, the shell writes the level that it had at the last one, if that differs.
        vm.run("panelctl set 55")
        comes_to_rest(vm, level_of(55), quiet=6)
        try:
            vm.run(f"pkill -STOP -x systemd-logind; {cause}; sleep 12")
        finally:
            vm.run("pkill -CONT -x systemd-logind")
        vm.wait_for(lambda: "seat0" in vm.run("loginctl list-seats", None))
        comes_to_rest(vm, level_of(percent), quiet=6)
        assert vm.get("Brightness") == percent


class TestPlasma63(LosesItsAgent, Asks, Guest):
    kind, image = sessions.Plasma, "trixie"
    hardware = {"lux": 100}
    quiet = 2


class TestPlasma(LosesItsAgent, Asks, Mirrors, HasKeys, Guest):
    kind = sessions.Plasma
    hardware = {"lux": 100}
    quiet = 2

    def test_kwin_saves_its_settings_once_for_a_fade(self, vm):
        times = vm.run("panelctl set 90 --fade 4000; for i in $(seq 40); do sleep 0.1\n"
                       "stat -c %y /home/user/.config/kwinoutputconfig.json; done")
        comes_to_rest(vm, level_of(90))
        assert len(set(times.splitlines())) <= 3 < len(vm.writes())

    def test_its_automatic_brightness_is_shown_and_not_saved_and_outlasts_a_dim(self, vm, desktop):
        assert not vm.get("DesktopAutoBrightness")
        desktop.run("kscreen-doctor output.eDP-1.autoBrightness.enable")
        try:
            vm.wait_for(lambda: vm.get("DesktopAutoBrightness"))
            vm.run("light 2000")
            vm.wait_for(lambda: vm.get("Brightness") != 40)
            level, = settle(vm, 6)
            vm.run("panelctl dim; sleep 3; panelctl undim")
            comes_to_rest(vm, level)
            assert min(levels(vm.writes()[-8:])) < level and vm.saved() == 40
        finally:
            desktop.run("kscreen-doctor output.eDP-1.autoBrightness.disable")
        vm.wait_for(lambda: not vm.get("DesktopAutoBrightness"))


class TestWholePlasma:
    def test_the_agent_comes_first_and_the_login_keeps_the_level(self, laptop):
        vm = laptop()
        vm.run("panelctl set 40")
        vm.wait_for_duty(LEVEL_40)
        desktop = sessions.WholePlasma(vm)
        desktop.start()
        desktop.start_agent()
        vm.wait_for(lambda: desktop.has_seen(LEVEL_40))
        assert vm.get("Brightness") == 40
        wait_for_keys(vm)
        comes_to_rest(vm, vm.get("Level"), quiet=6)
        assert vm.writers == {"paneld"} and vm.run("pgrep -cx paneld-agent") == "1"

        percent = vm.get("Brightness")
        desktop.stop()
        vm.wait_until_equal(lambda: vm.run("pgrep 'paneld-agent|kwin'", None), "")
        assert vm.saved() == pytest.approx(percent) == vm.get("Brightness")


class TestPlasmaWithoutThePackage:
    def test_removal_gives_powerdevil_the_backlight_back(self, laptop):
        vm = laptop(external=1)
        desktop = sessions.Plasma(vm)
        desktop.start()
        desktop.start_agent()
        wait_for_keys(vm)
        vm.run("panelctl set 40")
        comes_to_rest(vm, LEVEL_40, quiet=4)
        try:
            vm.forget()
            vm.run("dpkg -r paneld")
            level = (settle(vm, 6) or [LEVEL_40])[0]
            vm.run(f"press {KEY_BRIGHTNESS_UP}")
            vm.wait_for(lambda: (settle(vm) or [0])[0] > level + 10)
            assert vm.writes()[-1].level <= level + 19200 * 0.06 and "paneld" not in vm.writers
        finally:
            vm.run("dpkg -i /host/paneld.deb")


class CarriesTheLevel(DimsByItself, Guest):
    kind = sessions.PlasmaWithPowerDevilFirst
    quiet = 4

    def test_twenty_fades_arrive(self, vm):
        fades_arrive(vm, TWENTY_FADES, 1)

    @pytest.mark.parametrize("program", ["kwin_wayland", "org_kde_powerde"])
    def test_the_level_arrives_during_a_long_hang_and_stays_after_it(self, vm, desktop, program):
        level = level_of(90)
        try:
            vm.run(f"pkill -STOP -x {program}; panelctl set 90")
            vm.wait_for_duty(level)
            time.sleep(35)
            vm.forget()
        finally:
            vm.run(f"pkill -CONT -x {program}")
        vm.wait_for(lambda: desktop.has_seen(level))
        comes_to_rest(vm, level, quiet=self.quiet)
        assert vm.get("Level") == level

    def test_paneld_follows_the_slider(self, vm, desktop):
        desktop.move_slider(70)
        comes_to_rest(vm, 13440, quiet=self.quiet)
        assert (vm.get("Level"), desktop.slider(), vm.get("DesktopRoute")) == (13440, 70, "writes")
        assert level_of(vm.saved()) == 13440


class TestPlasma63WithPowerDevilFirst(CarriesTheLevel):
    image = "trixie"


class TestPlasmaWithPowerDevilFirst(HasKeys, CarriesTheLevel):
    def test_the_agent_survives_a_crash_of_kwin(self, vm):
        agent = vm.run("pgrep -x paneld-agent")
        vm.run("kill -KILL $(pgrep -xn kwin_wayland); adapter 0")
        vm.wait_for_status("48.04 Hz under kde, as the desktop reports")
        assert vm.run("pgrep -x paneld-agent") == agent


@pytest.mark.parametrize("kind", [sessions.Gnome, sessions.PlasmaWithPowerDevilFirst])
class TestUpgrade:
    def test_the_agent_and_the_extension_of_0_3_go_on_working(self, laptop, kind):
        old = f"{os.environ['PANELD_DEBS']}/sid-0.3.deb"
        if not os.path.exists(old):
            pytest.skip("release 0.3 is not in this clone")
        vm = laptop(external=1)
        shutil.copy(old, vm.share / "old.deb")
        desktop = kind(vm)
        try:
            vm.run("dpkg -i /host/old.deb")
            desktop.start()
            if kind is sessions.Gnome:
                vm.wait_until_equal(lambda: vm.get("DesktopExtension"), "active")
            else:
                desktop.start_agent()
            wait_for_keys(vm)
            vm.run("panelctl set 40")
            comes_to_rest(vm, LEVEL_40, quiet=6)
        finally:
            vm.run("dpkg -i /host/paneld.deb")
        desktop.wait_for_agent()
        assert (vm.get("Brightness"), vm.get("DesktopRoute")) == (40, "writes")
        fades_arrive(vm, TWENTY_FADES[:6], 3)
        vm.run("panelctl set 40; adapter 0")
        vm.wait_for_rate(48)
        comes_to_rest(vm, LEVEL_40, quiet=6)
        vm.run(f"press {KEY_BRIGHTNESS_UP}")
        vm.wait_for(lambda: LEVEL_40 < level_of(vm.saved()) <= LEVEL_40 + 19200 * 0.06)
