"""Brightness on a real kernel, judged by the kernel's own log."""

import time

import pytest

from support import BUS_NAME, PANEL0, edids, gaps_ms, levels
from support.vm import BACKLIGHT

CALL = f"busctl call -- {BUS_NAME} {PANEL0} {BUS_NAME}"
PARAMETERS = "/sys/module/vlaptop/parameters"
LONG_DWELL_MS = 250  # at a PWM frequency of 20 Hz


def test_ramps_and_a_burst_keep_floor_and_dwell(laptop):
    vm = laptop()
    vm.run(f"{CALL} SetBrightness d 0")
    vm.wait_for_duty(960)
    assert len(vm.writes()) > 1
    vm.run(f"for i in $(seq 40); do {CALL} SetBrightness d $((i % 3 * 50)) & done; wait\n"
           f"{CALL} SetBrightness d 50")
    vm.wait_for_duty(5520)
    assert min(levels(vm.writes())) == 960 and min(gaps_ms(vm.writes())) >= 25


def test_only_root_and_the_user_at_the_seat_may_set(laptop):
    vm = laptop()
    vm.run(f"runuser -u nobody -- {CALL} SetBrightness d 0", status=1)
    assert "at the laptop's seat" in vm.run("runuser -u nobody -- panelctl down", status=1)
    for value in "nan", "-1", "101":
        assert "from 0 to 100" in vm.run(f"{CALL} SetBrightness d {value}", status=1)
    assert not vm.writes()

    vm.run("as-user desktop sleep infinity")
    vm.wait_for(lambda: "ACTIVE_UID=1000" in vm.run("cat /run/systemd/seats/seat0"))
    vm.run("systemctl mask --runtime --now polkit; runuser -u user -- panelctl set 50")
    assert "could not be asked" in vm.run("runuser -u nobody -- panelctl down", status=1)
    vm.run("systemctl unmask --runtime polkit")
    vm.wait_for_duty(5520)

    vm.switch_vt(1)
    vm.wait_for(lambda: "ACTIVE_UID" not in vm.run("cat /run/systemd/seats/seat0"))
    vm.run("runuser -u user -- panelctl set 0", status=1)
    assert vm.get("Level") == 5520


def test_other_writers(laptop):
    vm = laptop()
    vm.run("brightnessctl set 1%")
    vm.wait_for_duty(960)
    vm.at_seat("busctl call org.freedesktop.login1 /org/freedesktop/login1/session/auto "
               "org.freedesktop.login1.Session SetBrightness ssu backlight intel_backlight 9000")
    vm.wait_until_equal(lambda: vm.get("Level"), 9000)
    written = levels(vm.writes())  # the first ends with the login, since nobody was there for it
    assert written[:2] == [192, 960] and written[-2:] == [19200, 9000]


def test_a_closed_lid_is_not_lit(laptop):
    vm = laptop()
    vm.run(f"echo 1 >{PARAMETERS}/lid_closed")
    vm.wait_for(lambda: "true" in vm.run(
        "busctl get-property org.freedesktop.login1 /org/freedesktop/login1 "
        "org.freedesktop.login1.Manager LidClosed"))
    vm.run(f"echo 0 >{BACKLIGHT}/brightness; sleep 3")
    assert levels(vm.writes()) == [0]
    vm.run(f"echo 0 >{PARAMETERS}/lid_closed")
    vm.wait_for_duty(19200)


def lengthen_the_dwell(vm):
    vm.put("/etc/paneld/panels.d/slow.conf", "[Panel]\nPwmFrequencyHz=20\n")
    vm.run("panelctl reload; sleep 1")


def quiet_ms(vm):
    """The time from each adapter event to each later write."""
    writes = vm.writes()
    return [write.ms - ms for ms, text in vm.events if text.startswith("ac ")
            for write in writes if write.ms > ms]


def test_nothing_is_written_for_a_dwell_after_an_adapter_event(laptop):
    vm = laptop()
    vm.run("panelctl refresh unmanaged; adapter 0")
    vm.wait_for_duty(19200)
    assert min(quiet_ms(vm)) >= 25

    # The event takes some milliseconds to reach paneld, which must be a small part of the dwell.
    lengthen_the_dwell(vm)
    vm.forget()
    vm.run("panelctl set 0 --fade 7000\n"
           "for i in $(seq 12); do sleep 0.3; adapter $((i % 2)); done")
    vm.wait_for_duty(960)
    assert levels(vm.writes()) == sorted(levels(vm.writes()), reverse=True)
    # A write that had begun when the event came cannot be called back. Without the pause, each of
    # the twelve events would have one.
    early = [ms for ms in quiet_ms(vm) if ms < LONG_DWELL_MS]
    assert len(early) <= 3, early


def test_the_hold_does_not_wait_for_udev(laptop):
    vm = laptop()
    lengthen_the_dwell(vm)
    vm.run("udevadm control --stop-exec-queue\n"
           "adapter 0; panelctl set 50; udevadm control --start-exec-queue")
    vm.wait_for_duty(5520)
    assert min(quiet_ms(vm)) >= LONG_DWELL_MS


def test_the_main_job_on_slow_and_forgetful_firmware(laptop):
    vm = laptop(forgets=1, write_ms=30, adapter_ms=100)
    vm.run("panelctl set 100 --fade 0; sleep 1; panelctl set 40 --fade 6000")
    vm.wait_for_duty(3878)
    assert min(gaps_ms(vm.writes())) >= 55
    # Were the adapter read at each step, no two writes could be this close.
    assert min(gaps_ms(vm.writes())) < 130

    for command, hz in ("adapter 0", 48), ("adapter 1", 60), ("adapter 0", 48):
        vm.run(command)
        vm.wait_for_rate(hz)
        vm.wait_for_duty(3878)
    vm.forget()
    vm.run("systemctl stop paneld")
    assert levels(vm.writes()) == [19200, 3878] and vm.modes()[-1].startswith("60")


def test_a_wake_hook_has_the_last_word(laptop):
    vm = laptop()
    hook = "/usr/lib/systemd/system-sleep/light"
    vm.put(hook, f'#!/bin/sh\n[ "$1" = pre ] || echo 15000 >{BACKLIGHT}/brightness\n')
    vm.run(f"panelctl set 50; chmod +x {hook}; nap; rm {hook}")
    vm.wait_until_equal(lambda: levels(vm.writes())[-2:], [15000, 15000])
    assert vm.get("Level") == 15000


def test_the_level_is_written_again_after_resume(laptop):
    vm = laptop()
    vm.run("panelctl set 50")
    vm.wait_for_duty(5520)
    vm.forget()
    vm.run("nap")
    vm.wait_for_duty(5520)


def test_recovery_from_eio(laptop):
    vm = laptop()
    vm.run(f"echo 1 >{PARAMETERS}/fail_writes")
    assert "Input/output error" in vm.run("panelctl set 50", status=1)
    time.sleep(1)
    assert vm.get("Level") == 19200 and not vm.writes()
    vm.run(f"echo 0 >{PARAMETERS}/fail_writes")
    vm.wait_for_duty(5520)
    assert vm.get("Level") == 5520


def test_a_reloaded_driver_needs_no_restart(laptop):
    vm = laptop()
    vm.run("panelctl set 50")
    pid = vm.run("pgrep -x paneld")
    vm.plug(edids.datasheet("B156HAN02.5"), max_brightness=1000)
    vm.wait_for_duty(288)
    assert (vm.get("Brightness"), vm.run("pgrep -x paneld")) == (50, pid)
    vm.run("adapter 0")
    vm.wait_for_rate(48)


def test_etc_and_udev_move_the_floor_at_run_time(laptop):
    vm = laptop()
    vm.run("panelctl set 0")
    vm.put("/etc/paneld/panels.d/mine.conf", "[Match]\nName=5NG4M\n[Panel]\nMinDutyPercent=8\n")
    vm.run("systemctl reload paneld")
    vm.wait_for_duty(1536)
    vm.put("/etc/udev/rules.d/95-mine.rules",
           'SUBSYSTEM=="backlight", ENV{PANELD_MIN_DUTY_PERCENT}="10"\n')
    vm.run("udevadm control --reload; udevadm trigger --subsystem-match=backlight")
    vm.wait_for_duty(1920)
    vm.put("/etc/paneld/panels.d/mine.conf", "nonsense\n")
    vm.run("systemctl reload paneld", status=1)
    assert vm.get("MinLevel") == 1920


def test_a_full_or_read_only_disk_costs_a_warning(laptop):
    vm = laptop()
    for options, words in ("size=4k", "No space left"), ("ro", "Read-only"):
        vm.run(f"mount -t tmpfs -o mode=755,uid=paneld,gid=paneld,{options} none /var/lib/paneld\n"
               "cat /dev/zero >/var/lib/paneld/filler || true\n"
               "systemctl restart paneld; panelctl down; panelctl refresh unmanaged")
        vm.wait_for(lambda: words in vm.run("journalctl -b -u paneld -p warning"))
        assert words in vm.run("panelctl status")
        vm.wait_for_duty(vm.get("Level"))
        vm.run("umount /var/lib/paneld")


def test_the_service_outlives_kill_logind_and_the_bus(laptop):
    vm = laptop()
    for blow in "pkill -KILL -x paneld", "systemctl restart systemd-logind", (
            "systemctl restart dbus.socket dbus; systemctl restart systemd-logind"):
        vm.run(f"panelctl set 100 --fade 0; panelctl set 0 --fade 3000; {blow}")
        vm.wait_for(lambda: vm.get("Level"))
        vm.run("panelctl set 50")
        vm.wait_for_duty(5520)
    assert min(levels(vm.writes())) >= 960


def test_a_request_finds_the_backlight_open(laptop):
    vm = laptop()
    vm.run("panelctl set 60 --fade 0\n"
           "strace -o /tmp/calls -e openat,pwrite64 -p $(pgrep -xn paneld) &\n"
           "until grep -q 'TracerPid:.[1-9]' /proc/$(pgrep -xn paneld)/status; do sleep 0.1; done\n"
           "panelctl set 50 --fade 0; kill $!; wait")
    before, write, _ = vm.run("cat /tmp/calls").partition('"5520')
    assert write and "/brightness" not in before


def test_a_dim_ends_with_its_session(laptop):
    vm = laptop()
    vm.run("as-user desktop sh -c 'panelctl dim; sleep infinity'")
    vm.wait_for_duty(5520)
    vm.run("loginctl terminate-user user")
    vm.wait_for_duty(19200)


@pytest.mark.parametrize("model, top, low", [
    ("B156HAN02.2", 60, 48), ("B156HAN02.5", 60, 48), ("G156HAN03.0", 60, None),
    ("G156XTN02.0", 60, 49), ("B156XTN04.5", 60, None),
])
def test_each_panel_keeps_its_floor_and_dwell_and_gets_its_low_rate(laptop, model, top, low):
    edid = (edids.relabel(edids.datasheet("G156XTN02.0"), model.encode(), product=0x45EC)
            if model == "B156XTN04.5" else edids.datasheet(model))
    vm = laptop(edid, fixed_modes=0)
    assert vm.get("Profile") == model
    vm.run("panelctl set 0 --fade 1500")
    vm.wait_for_duty(960)
    assert len(vm.writes()) > 3 and min(gaps_ms(vm.writes())) >= 25
    vm.run("panelctl set 50; sleep 4; brightnessctl set 1")
    vm.wait_for_duty(960)
    for adapter, hz in (0, low), (1, top):
        vm.run(f"adapter {adapter}")
        vm.wait_for_rate(hz) if low else vm.wait_for_status("no lower rate")
    assert len(vm.modes()) == (2 if low else 0)


def test_each_step_adds_light_on_a_driver_that_has_only_whole_percents(laptop):
    vm = laptop(edids.unknown(), coarse=1)
    vm.run("for i in $(seq 20); do panelctl down; sleep 0.3; done; sleep 1")
    duties = [int(duty) for duty in vm.run(
        f"for i in $(seq 21); do cat {BACKLIGHT}/actual_brightness; panelctl up >/dev/null\n"
        "sleep 1; done").split()]
    # A step that the driver swallows is made again, so the top can come a press early.
    assert (duties[0], duties[-1]) == (1152, 19200) and vm.get("ResponseLearnt")
    assert duties[:19] == sorted(set(duties[:19]))


def test_root_alone_turns_the_verbose_log_on_and_off_with_no_restart(laptop):
    vm = laptop()
    events = "journalctl -q _PID=$(pgrep -x paneld) | grep -cE ': event (snapshot|[0-9.]+ set)'"
    assert "denied" in vm.run("runuser -u user -- systemctl service-log-level paneld debug", 1)
    vm.run("systemctl service-log-level paneld debug; panelctl set 40\n"
           "systemctl service-log-level paneld info; panelctl set 50; journalctl --sync")
    assert vm.run(events) == "2" and vm.run("systemctl service-log-level paneld") == "info"
