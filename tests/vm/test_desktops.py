"""Refresh under real desktops, through paneld-agent."""

import time

import pytest

from support import edids
from support.desktops import KWin, Mutter, Sway, Xorg


def log_in(vm, kind=Sway):
    desktop = kind(vm)
    desktop.start()
    desktop.start_agent()
    return desktop


@pytest.mark.parametrize("kind", [Sway, Mutter, KWin, Xorg])
def test_only_the_panels_rate_changes(laptop, kind):
    vm = laptop(external=1)
    desktop = log_in(vm, kind)
    plain = desktop.layout()
    desktop.customise()
    layout = desktop.layout()
    assert layout != plain and len(layout) == 2
    time.sleep(5)  # for the desktop to finish drawing that

    vm.forget()
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    assert desktop.layout() == layout
    vm.run("adapter 1")
    vm.wait_for_rate(60)
    assert desktop.layout() == layout and vm.monitor_events() == []

    assert "already running" in desktop.run("paneld-agent")
    vm.run("systemctl restart paneld")
    desktop.wait_for_agent()
    vm.run("pkill -x 'sway|mutter|kwin_wayland|Xorg'")
    vm.wait_until_equal(lambda: vm.run("pgrep -x paneld-agent", status=None), "")


def test_hand_over_between_console_and_desktop(laptop):
    vm = laptop(ac=0)
    vm.wait_for_rate(48)
    sway = log_in(vm)
    vm.wait_for_status("48.04 Hz under sway")

    vm.switch_vt(4)
    vm.wait_for_status("48.04 Hz on the console")
    vm.wait_for_rate(48)
    vm.switch_vt(2)
    vm.wait_for_status("48.04 Hz under sway")
    vm.wait_for_rate(48)

    vm.run("nap; adapter 1")
    vm.wait_for_rate(60)
    vm.run("adapter 0")
    sway.stop()
    vm.wait_for_status("48.04 Hz on the console")
    vm.wait_for_rate(48)


def test_flapping_a_picked_rate_and_a_hung_agent(laptop):
    vm = laptop()
    sway = log_in(vm)
    vm.forget()
    vm.run("for i in 0 1 0 1 0 1 0 1 0 1 0; do adapter $i; sleep 0.3; done")
    vm.wait_for_rate(48)
    assert len(vm.modes()) == 1

    sway.message("output eDP-1 mode 1920x1080@60.052Hz")
    vm.wait_for_status("as picked")
    vm.run("sleep 3; adapter 1")
    vm.wait_until_equal(lambda: vm.get("PowerState"), "ac")
    assert [mode[:2] for mode in vm.modes()] == ["48", "60"]

    vm.run("pkill -STOP paneld-agent; adapter 0")
    vm.wait_for_status("does not answer")
    vm.run("panelctl set 50; adapter 1; sleep 3")
    vm.wait_for_duty(5520)

    # It wakes up to a request that is out of date, and that must not stick.
    vm.forget()
    vm.run("pkill -CONT paneld-agent")
    vm.wait_until_equal(lambda: [mode[:2] for mode in vm.modes()], ["48", "60"])


def test_a_closed_lid_with_an_external_monitor(laptop):
    vm = laptop(external=1)
    sway = log_in(vm)
    vm.run("echo 1 >/sys/module/vlaptop/parameters/lid_closed")
    sway.message("output eDP-1 disable")
    vm.wait_until_equal(lambda: vm.get("RefreshHz"), 0)
    vm.forget()
    vm.run("adapter 0")
    vm.wait_for_status("switched off")
    assert [text for _, text in vm.log()] == ["ac 0"]
    sway.message("output eDP-1 enable")
    vm.wait_for_rate(48)


def test_a_monitor_that_was_off_and_on_again_is_left_alone(laptop):
    vm = laptop(external=1)
    sway = log_in(vm)
    sway.message("output HDMI-A-1 scale 2 position 0 1080")
    sway.message("output HDMI-A-1 disable")
    sway.message("output HDMI-A-1 enable")
    layout = sway.layout()
    vm.forget()
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    assert sway.layout() == layout and vm.monitor_events() == []


def test_only_the_active_users_agent_is_believed(laptop):
    vm = laptop()
    log_in(vm)
    vm.run("dbus-monitor --system member=PropertiesChanged >/tmp/signals & sleep 2\n"
           "runuser -u nobody -- busctl call org.paneld.Panel1 /org/paneld "
           "org.paneld.Panel1.Manager ReportOutputs 'ssa(sd)' other '' 1 eDP-1 33\n"
           "panelctl set 50; sleep 2; kill $!")
    signals = vm.run("cat /tmp/signals")
    assert '"Brightness"' in signals and '"other"' not in signals

    agent = vm.run("busctl list --unique | awk '/paneld-agent/ {print $1}'")
    assert "denied" in vm.run(f"runuser -u nobody -- busctl call {agent} /org/paneld/agent "
                              "org.paneld.Agent1 SetRate sd eDP-1 48", status=1)


def test_refusal_then_override_then_booting_on_battery_into_sway(laptop):
    vm = laptop(edids.datasheet("B156HAN02.2"), fixed_modes=1, ac=0)
    vm.wait_for_status("the driver refuses it: an EDID override is needed")
    assert vm.modes() == [] and vm.get("RefreshHz") == 60.05

    advice, = [line for line in vm.run("panelctl doctor").splitlines() if "edid-override" in line]
    steps = vm.run(f"cd /tmp; {advice}").splitlines()
    vm.run("cd /tmp; " + next(line for line in steps if "sudo" in line).replace("sudo", ""))
    vm.put("/etc/modprobe.d/drm.conf", "options drm edid_firmware=eDP-1:edid/paneld.bin\n")
    # The boot lasts until the desktop is there, however slowly that starts.
    vm.put("/etc/systemd/system/autologin.service",
           f"[Unit]\nAfter=systemd-user-sessions.service systemd-logind.service\n[Service]\n"
           f"Type=oneshot\nExecStart=sh -c \"{Sway.start_command}\"\n"
           "ExecStart=sh -c 'until pgrep -x paneld-agent; do sleep 1; done'\n"
           "[Install]\nWantedBy=multi-user.target\n")
    vm.run("systemctl enable --no-reload autologin")
    vm.reboot()
    vm.run("systemctl disable --no-reload autologin")
    vm.wait_for_status("48.04 Hz under sway")
    assert vm.modes()[-1] == "48 Hz 113600 kHz 2100x1126" and vm.get("Profile") == "B156HAN02.2"
    assert "on the console" not in vm.run("journalctl -b -u paneld")


def meets_other_ramps(vm, xorg):
    """A ramp that reaches full light cannot hold paneld's own darkening. A dimmed one may."""
    xorg.run("xrandr --output eDP-1 --gamma 1:0.9:0.8 --brightness 1")
    vm.wait_until_equal(lambda: round(max(vm.picture())), 10)
    xorg.run("xrandr --output eDP-1 --gamma 1:1:1 --brightness 0.8")
    vm.wait_for(lambda: "another program" in vm.get("PictureStatus"))
    assert round(max(vm.picture())) == 61
    xorg.run("xrandr --output eDP-1 --brightness 1")
    vm.wait_until_equal(lambda: round(max(vm.picture())), 10)


@pytest.mark.parametrize("kind", [Sway, Xorg])
def test_the_picture_darkens_under_the_floor_and_outlasts_no_agent(laptop, kind):
    vm = laptop(edids.small(), external=1)
    vm.put("/etc/paneld/paneld.conf",
           "[Panel]\nMinDutyPercent=50\n[Policy]\nDarkestPicturePercent=10\n")
    vm.run("systemctl reload paneld")
    desktop = log_in(vm, kind)
    desktop.whiten()

    def lights():
        return [round(max(vm.picture(crtc))) for crtc in (0, 1)] + [round(min(vm.picture()))]

    vm.wait_until_equal(lights, [100, 100, 100])
    vm.run("panelctl set 0")
    vm.wait_until_equal(lights, [10, 100, 10])
    vm.wait_for_duty(9600)
    if kind is Xorg:
        meets_other_ramps(vm, desktop)
    vm.run("kill -KILL $(pidof paneld-agent)")
    vm.wait_until_equal(lights, [100, 100, 100])
    vm.wait_until_equal(lambda: vm.run("pgrep paneld-gamma", None), "")
