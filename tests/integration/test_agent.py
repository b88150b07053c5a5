"""The real paneld-agent and daemon, against stand-ins for desktops."""

import json
import shutil
import signal
import socket
import subprocess
import threading
import time

import pytest
from gi.repository import GLib

from support import edids, muffin, wait_for, wait_until_equal
from support.agent import Session
from support.compositor import Compositor, Niri, OldHyprland, Sway
from support.peers import Logind, Peer, SensorProxy, Signals

BUS = "org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus"


@pytest.fixture
def session(rig):
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.configure("[Policy]\nIdleDimSec=90\n")
    rig.start()
    session = Session(rig, backlight)
    yield session
    session.close()


KINDS = [(Sway, "sway"), (OldHyprland, "hyprland"), (Niri, "niri"), (Compositor, "wlroots")]
REQUESTS = {
    "sway": "output eDP-1 mode 1920x1080@48.042Hz",
    "hyprland": "keyword monitor eDP-1,1920x1080@48.04,2560x0,1.3333333,transform,1,bitdepth,10",
    "niri": {"Output": {"output": "eDP-1", "action": {"Mode": {"mode": {"Specific": {
        "width": 1920, "height": 1080, "refresh": 48.042}}}}}},
    "wlroots": 48042,
}


@pytest.mark.parametrize("kind, name", KINDS)
def test_one_request_switches_and_sigterm_puts_the_rate_back(session, kind, name):
    desktop = session.start(kind(session.directory), name)
    session.unplug()
    session.wait_for_status(f"48.04 Hz under {name}")
    assert desktop.requests == [REQUESTS[name]]
    session.stop_agent()
    assert desktop.millihertz == 60052


@pytest.mark.parametrize("kind, name", KINDS)
def test_a_variable_rate_is_left_alone(session, kind, name):
    desktop = kind(session.directory)
    desktop.variable = True
    session.start(desktop, name)
    session.unplug()
    session.wait_for_status("variable rate")
    assert desktop.requests == []


@pytest.mark.parametrize("kind, name", KINDS[:3])
def test_a_mode_of_the_users_own_is_left_alone(session, kind, name):
    desktop = kind(session.directory)
    desktop.custom = True
    session.start(desktop, name)
    session.unplug()
    session.wait_for_status("custom mode")
    assert desktop.requests == []


@pytest.mark.slow
@pytest.mark.parametrize("kind, name", KINDS[:3])
def test_a_rate_that_a_person_picks_stays_and_one_from_a_reload_does_not(session, kind, name):
    desktop = session.start(kind(session.directory).extend(), name)
    session.unplug()
    session.wait_for_rate(48.04)
    time.sleep(6)
    desktop.reload()
    wait_until_equal(lambda: len(desktop.requests), 2)
    session.wait_for_status(f"48.04 Hz under {name}")
    time.sleep(6)
    desktop.pick(60052)
    session.wait_for_status("as picked")
    assert len(desktop.requests) == 2


def test_niris_variable_rate_ends_with_the_games_window(session):
    desktop = Niri(session.directory)
    desktop.variable = True
    session.start(desktop, "niri")
    session.unplug()
    session.wait_for_status("variable rate")
    time.sleep(1)
    desktop.variable = False
    desktop.stream.sendall(b'{"WindowClosed":{"id":7}}\n')
    session.wait_for_rate(48.04)


def test_a_busy_stream_of_events_is_taken_up_again_once_it_was_dropped(session):
    desktop = session.start(OldHyprland(session.directory), "hyprland")
    first = wait_for(lambda: desktop.stream)
    first.sendall(b"windowtitle>>5d2a\n" * 2000)
    first.shutdown(socket.SHUT_RDWR)
    wait_for(lambda: desktop.stream is not first)


@pytest.mark.slow
def test_a_rule_that_hyprland_ignores_is_taken_back(session):
    desktop = session.start(OldHyprland(session.directory), "hyprland")
    desktop.obeys = False
    session.unplug()
    session.wait_for_status("kanshi")
    assert ["@48" in rule for rule in desktop.requests] == [True, False] * 3


@pytest.mark.slow
def test_a_slow_start_does_not_lead_to_the_wlroots_protocol(session):
    desktop = Sway(session.directory)
    desktop.busy_for = 1
    session.start(desktop, "sway")


def test_a_switch_waits_for_the_end_of_a_mirror(session):
    cosmic = Compositor(session.directory)
    cosmic.mirrored = True
    session.start(cosmic, "wlroots")
    session.unplug()
    session.wait_for_status("could end its mirroring; extend the desktop to it instead")
    assert cosmic.requests == []
    cosmic.mirrored = False
    cosmic.announce_heads()
    session.wait_for_rate(48.04)


def test_a_monitor_beside_the_panel_holds_nothing(rig, session):
    session.start(Compositor(session.directory).extend(), "wlroots")
    session.unplug()
    session.wait_for_rate(48.04)
    rig.adapter.plug(True)
    session.wait_for_rate(60.05)


@pytest.mark.parametrize("policy, words", [(1, "48.04 Hz under"), (2, "variable rate")])
def test_cosmics_variable_rate_counts_only_if_it_is_always_on(session, policy, words):
    cosmic = Compositor(session.directory)
    cosmic.globals.append("zcosmic_output_manager_v1")
    cosmic.cosmic_vrr = policy
    session.start(cosmic, "wlroots")
    session.unplug()
    session.wait_for_status(words)


@pytest.mark.parametrize("name, service", [("cinnamon", muffin.CINNAMON), ("gnome", muffin.GNOME)])
def test_display_config_gets_the_whole_layout_and_the_leases(rig, session, name, service):
    desktop = session.start(muffin.DisplayConfig(rig, service), name)
    session.unplug()
    session.wait_for_rate(48.04)
    assert desktop.applied == [(7, 1, [(0, 0, 1.5, 0, True, [("eDP-1", "48.042", {})])],
                                {"monitors-for-lease": [muffin.HEADSET]})]
    assert "dims by itself" in rig.get("IdleStatus")


def test_a_mirror_under_gnome_keeps_its_monitor_and_that_ones_mode(rig, session):
    desktop = muffin.DisplayConfig(rig, muffin.GNOME)
    desktop.mirrored = True
    session.start(desktop, "gnome")
    session.unplug()
    session.wait_for_rate(48.04)
    assert desktop.applied[0][2] == [
        (0, 0, 1.5, 0, True, [("eDP-1", "48.042", {}), ("HDMI-1", "50.000", {})])]


def test_the_extension_is_turned_on_once_and_the_user_is_told_how_to_turn_it_off(rig, session):
    notifications, shell = muffin.Notifications(rig), muffin.Shell(rig, "51.0", 0)
    gnome = session.start(muffin.DisplayConfig(rig, muffin.GNOME), "gnome")
    assert "is not loaded" in rig.ctl("doctor")
    shell.change(shell.INITIALIZED)
    wait_for(lambda: "extension: running" in rig.ctl("doctor"))
    assert f"gnome-extensions disable {shell.UUID}" in wait_for(lambda: notifications.calls)[0][4]

    shell.change(shell.INACTIVE)
    wait_for(lambda: f"gnome-extensions enable {shell.UUID}" in rig.ctl("doctor"))
    session.stop_agent()
    wait_until_equal(lambda: rig.get("Desktop"), "")
    session.start(gnome, "gnome")
    assert rig.get("DesktopExtension") == "off"
    assert shell.members.count("EnableExtension") == len(notifications.calls) == 1


@pytest.mark.parametrize("version, state, word", [
    ("48.7", muffin.Shell.OUT_OF_DATE, ""), ("77.alpha", muffin.Shell.OUT_OF_DATE, "outdated")])
def test_a_shell_that_cannot_run_the_extension_is_not_asked_to(rig, session, version, state, word):
    shell = muffin.Shell(rig, version, state)
    session.start(muffin.DisplayConfig(rig, muffin.GNOME), "gnome")
    assert rig.get("DesktopExtension") == word and "EnableExtension" not in shell.members
    assert ("extension" in rig.ctl("doctor")) == bool(word)


def log_in_on_battery(rig, session, version, seconds_ago=0):
    Logind(rig).login_time -= seconds_ago
    shell = muffin.Shell(rig, version, muffin.Shell.OUT_OF_DATE)
    session.unplug()
    session.start(muffin.DisplayConfig(rig, muffin.GNOME), "gnome")
    return shell


@pytest.mark.parametrize("version", ["48.7", "49.9"])
def test_a_switch_waits_until_an_older_shell_has_shown_its_overview(rig, session, version):
    shell = log_in_on_battery(rig, session, version)
    wait_for(lambda: session.desktop.applied or "still be starting" in rig.get("RefreshStatus"))
    assert session.desktop.applied == []
    shell.show_overview(True)
    session.wait_for_rate(48.04)
    shell.show_overview(False)
    rig.adapter.plug(True)
    session.wait_for_rate(60.05)


def test_a_shell_that_shows_no_overview_is_waited_for_until_ten_minutes_after_login(rig, session):
    start = time.monotonic()
    log_in_on_battery(rig, session, "48.7", seconds_ago=597)
    session.wait_for_rate(48.04)
    assert time.monotonic() - start >= 3


def test_a_newer_shell_is_not_waited_for(rig, session):
    log_in_on_battery(rig, session, "50.0")
    session.wait_for_rate(48.04)


def test_a_slow_muffin_is_waited_for(rig, session):
    manager = Peer(rig, "org.gnome.SessionManager")
    late = threading.Timer(7, lambda: setattr(session, "desktop",
                                              muffin.DisplayConfig(rig, muffin.CINNAMON)))
    late.start()
    session.start(None, "cinnamon", XDG_CURRENT_DESKTOP="X-Cinnamon")
    manager.close()


@pytest.mark.slow
@pytest.mark.parametrize("late", ["shell", "logind"])
def test_gnomes_own_write_is_known_however_late_it_comes(rig, session, late):
    peers = {"logind": Logind(rig), "shell": muffin.Shell(rig, "50.0", muffin.Shell.OUT_OF_DATE)}
    session.start(muffin.DisplayConfig(rig, muffin.GNOME), "gnome")
    backlight = session.backlight
    peers[late].hung = True
    rig.ctl("set", "40")
    wait_until_equal(lambda: backlight.level, 3878)
    time.sleep(12)
    backlight.write_from_outside(9000)
    peers[late].wake()
    wait_until_equal(lambda: backlight.level, 3878)
    assert rig.get("Brightness") == 40


@pytest.mark.slow
def test_the_level_is_written_again_though_the_way_back_is_confirmed_late(rig, session):
    class Late(muffin.DisplayConfig):
        def answer(self, *arguments):
            reply = super().answer(*arguments)
            self.hung = len(self.applied) == 2
            return reply

    logind = Logind(rig)
    write = "backlight", rig.get("Backlight"), 19200
    gnome = session.start(Late(rig, muffin.GNOME), "gnome")
    session.unplug()
    session.wait_for_rate(48.04)
    rig.stop()  # or the daemon may put the level back before the agent does
    session.agent.terminate()
    wait_for(lambda: gnome.unanswered, 20)
    time.sleep(8)
    session.backlight.write_from_outside(9000)  # the shell's stale level, at the late switch
    gnome.answer = super(Late, gnome).answer
    assert write not in logind.calls
    gnome.wake()
    wait_for(lambda: write in logind.calls, 20)
    assert session.agent.wait(30) == 0


@pytest.mark.slow
def test_a_switch_that_mutter_confirms_late_is_not_taken_for_the_users(rig, session):
    class Late(muffin.DisplayConfig):
        def answer(self, *arguments):
            if arguments and not self.applied:
                time.sleep(11)
            return super().answer(*arguments)

    gnome = session.start(Late(rig, muffin.GNOME), "gnome")
    session.unplug()
    wait_until_equal(lambda: rig.get("RefreshHz"), 48.04, 40)
    rig.adapter.plug(True)
    statuses = set()
    wait_for(lambda: statuses.add(rig.get("RefreshStatus")) or gnome.current == "60.052", 40)
    assert not any("confirmed" in status for status in statuses)


def test_gnomes_variable_rate_is_left_alone(rig, session):
    gnome = muffin.DisplayConfig(rig, muffin.GNOME)
    gnome.current = "60.052+vrr"
    session.start(gnome, "gnome")
    session.unplug()
    session.wait_for_status("variable rate")
    assert gnome.applied == []


@pytest.mark.parametrize("kind, name, nonsense, words", [
    pytest.param(Niri, "niri", b"", "does not answer", marks=pytest.mark.slow),
    (Niri, "niri", b'{"Ok": 5}\n', "makes no sense"),
    (OldHyprland, "hyprland", b"\x1b[2J\xff", "makes no sense"),
    (Sway, "sway", b"i3-ipc\xff\xff\xff\xff\0\0\0\0[", "hangs up"),
])
def test_a_bad_answer_is_named_and_passes(rig, session, kind, name, nonsense, words):
    desktop = session.start(kind(session.directory), name)
    desktop.nonsense = nonsense
    session.unplug()
    session.wait_for_status(words)
    assert rig.get("RefreshHz") == 60.05 and rig.get("Level") == 19200
    desktop.nonsense = None
    session.wait_for_rate(48.04)
    assert "it has ended" not in rig.log()


@pytest.mark.slow
def test_a_request_with_no_effect_is_named(session):
    session.start(Niri(session.directory), "niri").obeys = False
    session.unplug()
    session.wait_for_status("did not change the rate")


@pytest.mark.parametrize("kind, name", KINDS[:3])
def test_a_hostile_name_gets_into_no_command(session, kind, name):
    desktop = session.start(kind(session.directory, 'eDP-1"}) x(); exec y,'), name)
    session.unplug()
    session.wait_for_status("no panel's name")
    assert desktop.requests == []


@pytest.mark.slow
def test_the_rate_returns_when_the_daemon_stays_away(rig, session):
    desktop = session.start(Niri(session.directory), "niri")
    session.unplug()
    session.wait_for_status("48.04 Hz under")
    rig.stop()
    rig.start()
    time.sleep(6)
    assert len(desktop.requests) == 1
    stopped_at = time.monotonic()
    rig.stop()
    wait_until_equal(lambda: desktop.millihertz, 60052)
    assert time.monotonic() - stopped_at > 4


class Systemd(Peer):
    job = 7

    def answer(self, *arguments):
        return GLib.Variant("(a{sv})", ({"Job": GLib.Variant("(uo)", (self.job, "/"))},))


@pytest.mark.slow
def test_the_rate_stays_for_as_long_as_systemd_restarts_the_daemon(rig, session):
    systemd = Systemd(rig, "org.freedesktop.systemd1")
    desktop = session.start(Niri(session.directory), "niri")
    session.unplug()
    session.wait_for_status("48.04 Hz under")
    rig.stop()
    time.sleep(7)
    assert len(desktop.requests) == 1
    systemd.job = 0
    wait_until_equal(lambda: desktop.millihertz, 60052)


@pytest.mark.slow
def test_the_rate_stays_if_the_restart_ends_while_systemd_is_asked(rig, session):
    class LateSystemd(Systemd):
        def _reply(self, call):
            if self.job and call.get_path().endswith("/paneld_2eservice"):
                rig.start()
                self.job = 0
            super()._reply(call)

    systemd = LateSystemd(rig, "org.freedesktop.systemd1")
    desktop = session.start(Niri(session.directory), "niri")
    session.unplug()
    session.wait_for_status("48.04 Hz under")
    rig.stop()
    wait_until_equal(lambda: systemd.job, 0)
    session.wait_for_status("48.04 Hz under")
    assert len(desktop.requests) == 1


def test_the_agent_outlives_its_compositor(rig, session):
    session.start(Niri(session.directory), "niri").close()
    wait_until_equal(lambda: rig.get("Desktop"), "")
    session.desktop = Niri(session.directory)
    session.unplug()
    session.wait_for_status("48.04 Hz under niri")


def test_idleness_dims_until_input_or_the_agents_death(rig, session):
    desktop = session.start(Niri(session.directory), "niri")
    wait_until_equal(lambda: desktop.idle_ms, 90000)
    for wake in lambda: desktop.set_idle(False), lambda: session.agent.send_signal(signal.SIGKILL):
        desktop.set_idle(True)
        wait_for(lambda: rig.get("AppliedLevel") < 10000)
        wake()
        wait_until_equal(lambda: rig.get("AppliedLevel"), 19200)
    session.agent.wait()


SAVER = "org.freedesktop.ScreenSaver", "/ScreenSaver", "org.freedesktop.ScreenSaver"
PORTAL = "org.freedesktop.impl.portal"


class Obliging(Peer):
    def answer(self, *arguments):
        return GLib.Variant("(u)", (1,))


@pytest.fixture
def idle_desktop(rig, session):
    """Dimmed, after a second without input."""
    rig.configure("[Policy]\nIdleDimSec=1\n")
    rig.ctl("reload")
    desktop = session.start(Niri(session.directory), "niri")
    wait_until_equal(lambda: desktop.idle_ms, 1000)
    desktop.set_idle(True)
    wait_for(lambda: rig.get("Dimmed"))
    return desktop


@pytest.mark.parametrize("way", ["screen saver", "portal", "crash"])
def test_a_video_holds_the_dim_off_until_an_idle_time_after_its_end(rig, idle_desktop, way):
    owner, browser = Obliging(rig, SAVER[0]), Peer(rig)
    if way == "portal":
        browser.call(SAVER[0], "/", f"{PORTAL}.Inhibit", "Inhibit", "ossua{sv}",
                     "/r", "", "", 8, {})
    else:
        browser.call(*SAVER, "Inhibit", "ss", "firefox", "video-playing")
    wait_for(lambda: not rig.get("Dimmed"))
    assert len(owner.calls) == 1
    ended = time.monotonic()
    if way == "portal":
        browser.call(SAVER[0], "/r", f"{PORTAL}.Request", "Close", "u", 0)
    elif way == "crash":
        browser.close()
    else:
        browser.call(*SAVER, "UnInhibit", "u", 1)
    wait_for(lambda: rig.get("Dimmed"))
    assert time.monotonic() - ended >= 1


def test_an_inhibition_that_nobody_takes_is_refused_and_holds_nothing(rig, idle_desktop):
    idle_desktop.set_idle(False)
    wait_for(lambda: not rig.get("Dimmed"))
    browser = Peer(rig)
    with pytest.raises(GLib.Error, match="ServiceUnknown"):
        browser.call(*SAVER, "Inhibit", "ss", "firefox", "video-playing")
    idle_desktop.set_idle(True)
    wait_for(lambda: rig.get("Dimmed"))


@pytest.mark.parametrize("keys, on_ac, on_battery", [
    ("IdleDimSecOnBattery=30", None, 30000), ("IdleDimSec=90\nIdleDimSecOnAC=0", None, 90000),
    ("IdleDimSec=90\nIdleDimSecOnBattery=1 min", 90000, 60000),
], ids=range(3))
def test_each_power_source_has_its_idle_time(rig, session, keys, on_ac, on_battery):
    rig.configure(f"[Policy]\n{keys}\n")
    rig.ctl("reload")
    desktop = session.start(Niri(session.directory), "niri")
    wait_until_equal(lambda: desktop.idle_ms, on_ac)
    session.unplug()
    wait_until_equal(lambda: desktop.idle_ms, on_battery)


def test_status_says_why_idleness_is_not_watched(rig, session):
    desktop = Niri(session.directory)
    desktop.globals.remove("ext_idle_notifier_v1")
    session.start(desktop, "niri")
    wait_for(lambda: "ext-idle-notify-v1" in rig.get("IdleStatus"))
    assert "let swayidle run" in rig.ctl("doctor")


def test_a_desktop_with_a_power_manager_is_not_dimmed(rig, session):
    desktop = session.start(Compositor(session.directory), "wlroots",
                            XDG_CURRENT_DESKTOP="LXQt:labwc")
    wait_for(lambda: "dims by itself" in rig.get("IdleStatus"))
    assert desktop.idle_ms is None


def test_cinnamon_is_left_to_adjust_while_its_setting_is_on(rig, session):
    tools = rig.root / "tools"
    tools.mkdir()
    (tools / "gsettings").write_text(f'#!/bin/sh\nexec cat "{tools}/$2.$3"\n')
    (tools / "gsettings").chmod(0o755)
    setting = tools / "org.cinnamon.settings-daemon.plugins.power.ambient-enabled"
    setting.write_text("true\n")
    sensor, dconf = SensorProxy(rig, 100), Peer(rig, "ca.desrt.dconf")
    plugin = Peer(rig, "org.cinnamon.SettingsDaemon.Power")
    session.start(muffin.DisplayConfig(rig, muffin.CINNAMON), "cinnamon",
                  PATH=f"{tools}:{rig.env['PATH']}")
    rig.ctl("auto", "on")
    wait_for(lambda: "the desktop" in rig.get("AutoStatus"))
    assert not sensor.claimant
    setting.write_text("false\n")
    dconf.emit("/ca/desrt/dconf/Writer/user", "ca.desrt.dconf.Writer", "Notify", "sass",
               "/org/cinnamon/settings-daemon/plugins/power/ambient-enabled", [""], "tag")
    wait_until_equal(lambda: rig.get("AmbientLux"), 100)
    plugin.close()


@pytest.mark.parametrize("program", ["wluma", ".wluma-wrapped"])
def test_wluma_is_reported_while_it_runs(rig, session, program):
    reports = rig.root / "reports"
    with open(reports, "w") as file:
        monitor = subprocess.Popen(["busctl", f"--address={rig.address}", "monitor"], stdout=file)
    wluma = subprocess.Popen([shutil.copy("/bin/sleep", rig.root / program), "600"])
    try:
        wait_for(lambda: rig.answers() and "Ping" in reports.read_text())
        session.start(Niri(session.directory), "niri")
        wait_for(lambda: '"wluma"' in reports.read_text())
        wluma.kill()
        wait_for(lambda: '"wluma"' not in reports.read_text().split("Member=Report")[-1])
    finally:
        for process in wluma, monitor:
            process.kill()
            process.wait()


def test_a_stranger_cannot_tell_the_agent_that_its_desktop_has_gone(rig, session):
    session.start(muffin.DisplayConfig(rig, muffin.GNOME), "gnome")
    signals, stranger = Signals(rig), Peer(rig)
    for name in json.loads(rig.run("busctl", "-j", "call", *BUS, "ListNames"))["data"][0]:
        if name.startswith(":"):
            stranger.emit(*BUS[1:], "NameOwnerChanged", "sss", muffin.GNOME, ":1.1", "", to=name)
    rig.ctl("refresh", "low")
    wait_for(lambda: 48.04 in signals.values("RefreshHz"))
    assert signals.values("Desktop") == []


def test_the_agent_says_whether_a_write_came_with_input(rig, session):
    desktop = session.start(Compositor(session.directory), "wlroots")
    wait_for(lambda: "input notification" in desktop.objects)
    desktop.set_input(False)
    session.backlight.write_from_outside(3000)
    wait_for(lambda: "nobody was there" in rig.ctl("why"))
    desktop.set_input(True)
    session.backlight.write_from_outside(12634)
    wait_for(lambda: "Brightness=80." in rig.saved())
