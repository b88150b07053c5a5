"""The power states under real desktops, with the real daemons of power profiles, on a panel of
three rates."""

import time

import pytest

from support import edids, sessions

KEY_SHIFT = 42
LEVEL_50 = 4944  # with the default floor
CHARGE = "echo {} >/sys/module/vlaptop/parameters/capacity"
SETTINGS = dict(RefreshHzOnBattery=60, RefreshHzOnSaver=48, LightPercentOnBattery=75,
                LightPercentOnSaver=50, SaverBelowPercent=20, FollowPowerProfile="yes")


def arrives(vm, hz, share):
    vm.wait_for_rate(hz)
    vm.wait_for_duty(LEVEL_50 * share // 100)


class Powered:
    @pytest.fixture(scope="class")
    def desktop(self, laptop):
        vm = laptop(edids.small((120, 60, 48)), external=1)
        desktop = self.kind(vm)
        desktop.start()
        desktop.start_agent()
        vm.run("\n".join(f"panelctl config {key} {value}" for key, value in SETTINGS.items()))
        return desktop

    @pytest.fixture
    def vm(self, desktop):
        """On a full battery, with no memory of earlier plugs."""
        vm = desktop.vm
        vm.run(CHARGE.format(80) + "; adapter 0; systemctl reset-failed; systemctl restart paneld")
        desktop.start_agent()
        vm.run("panelctl set 50")
        arrives(vm, 60, 75)
        return vm

    def test_a_rate_that_is_picked_in_the_desktop_lasts_until_the_state_changes(self, vm, desktop):
        time.sleep(8)
        self.pick(desktop, 120)
        vm.wait_for_status("as picked")
        time.sleep(5)
        vm.wait_for_rate(120)
        vm.run(CHARGE.format(10) + "; udevadm trigger -s power_supply")
        vm.wait_for_rate(48)
        vm.run(f"press {KEY_SHIFT}")  # on a low battery, GNOME dims whatever it has been told
        arrives(vm, 48, 50)


class Reloads(Powered):
    def test_a_rate_that_a_reload_has_reset_does_not_stay(self, vm, desktop):
        time.sleep(8)
        vm.forget()
        desktop.reload()
        vm.wait_until_equal(lambda: [mode.split()[0] for mode in vm.modes()], ["120", "60"])


class HasProfiles:
    def test_the_profile_wins_over_the_plug_while_its_daemon_runs(self, vm):
        def choose(profile):
            name = "org.freedesktop.UPower.PowerProfiles"
            vm.run(f"busctl --timeout=600 set-property {name} /{name.replace('.', '/')} {name} "
                   f"ActiveProfile s {profile}")

        vm.run(f"systemctl unmask {self.services}; {self.prepare}; systemctl start {self.services}")
        try:
            choose("power-saver")
            arrives(vm, 48, 50)
            choose("performance")
            arrives(vm, 120, 100)
        finally:
            vm.run(f"systemctl mask --now {self.services}")
        arrives(vm, 60, 75)


class UnderSway(HasProfiles, Reloads):
    kind = sessions.SwaySession

    def pick(self, desktop, hz):
        desktop.message(f"output eDP-1 mode 800x600@{hz}Hz")

    def test_a_rate_that_a_reload_has_reset_does_not_stay(self, vm, desktop):
        """sway's reload leaves a mode alone unless its file names one."""
        desktop.config += "output eDP-1 mode 800x600@120Hz\n"
        desktop.configure(scale=2)
        super().test_a_rate_that_a_reload_has_reset_does_not_stay(vm, desktop)


class TestSway(UnderSway):
    services = "power-profiles-daemon"
    # The virtual laptop has no platform profile, without which there is no "performance".
    prepare = ("top=/var/lib/power-profiles-daemon; mkdir -p $top/sys/firmware/acpi; cd $_; "
               "echo low-power balanced performance >platform_profile_choices; "
               "echo balanced >platform_profile; "
               "mkdir -p /run/systemd/system/power-profiles-daemon.service.d; cd $_; "
               "printf '[Service]\\nEnvironment=UMOCKDEV_DIR=%s\\n' $top >profiles.conf; "
               "systemctl daemon-reload")

    @pytest.mark.slow
    def test_a_charge_that_falls_with_no_event_is_found_at_one_wakeup_a_minute(self, vm):
        time.sleep(8)
        assert vm.wakeups(60, "paneld")[0] in (1, 2)
        vm.run(CHARGE.format(10))
        arrives(vm, 48, 50)
        vm.run("adapter 1")
        arrives(vm, 120, 100)

    def test_the_user_at_the_seat_can_hold_and_a_stranger_cannot(self, vm, desktop):
        assert "without a hold" in vm.run("runuser -u nobody -- panelctl hold -- true")
        desktop.run("setsid -f panelctl hold -- sleep 1000 &>/dev/null")
        arrives(vm, 120, 100)
        assert "sleep (process" in vm.run("panelctl status")
        vm.run("pkill -xf 'sleep 1000'")
        arrives(vm, 60, 75)

    def test_only_root_can_change_a_setting(self, desktop):
        assert "run this with sudo" in desktop.run("panelctl config RampMs 5 2>&1", status=1)


class TestTuned(UnderSway):
    image, services, prepare = "trixie", "tuned tuned-ppd", "true"


class TestHyprland(Reloads):
    kind = sessions.Hyprland

    def pick(self, desktop, hz):
        desktop.control("eval", f'hl.monitor({{output = "eDP-1", mode = "800x600@{hz}"}})')


class TestGnome(Powered):
    kind = sessions.Gnome

    def pick(self, desktop, hz):
        desktop.arrange("800 200 1 1 false")

    def test_its_key_reaches_full_light(self, vm):
        vm.run("panelctl set 100")
        vm.wait_for_duty(14400)
        vm.run(f"for i in 1 2 3; do press {sessions.KEY_BRIGHTNESS_UP}; sleep 1; done")
        vm.wait_for_duty(19200)
