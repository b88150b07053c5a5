"""What udev and paneld-probe find in debugfs, and what a boot brings back."""

from support import edids, vbts
from support.guests import settle
from support.vm import BACKLIGHT

EDID = edids.datasheet("B156HAN02.5")
RESTORER = "systemd-backlight@backlight:intel_backlight"


def serve(vm, table):
    (vm.share / "vbt").write_bytes(table)
    vm.run("install -D /host/vbt /lib/firmware/laptop.vbt")
    vm.plug(EDID, vbt="laptop.vbt")


def floor_and_dwell(vm):
    return vm.get("MinLevel"), vm.get("DwellMs")


def test_a_late_driver_brings_its_floor_and_writes_do_not_lose_it(laptop):
    vm = laptop()
    serve(vm, vbts.table(hz=1000))
    vm.wait_until_equal(lambda: floor_and_dwell(vm), (521, 5))
    vm.run("panelctl set 0")
    vm.wait_for_duty(521)
    assert "PANELD_VBT=" in vm.run("udevadm settle; udevadm info /sys/class/backlight/*")

    serve(vm, vbts.table(minimum=15)[:300])
    vm.wait_for(lambda: "it is cut short" in str(vm.get("Warnings")))
    assert floor_and_dwell(vm) == (960, 25)


def has_started_cleanly(vm):
    assert vm.run("systemctl is-active paneld") == "active" and vm.get("Profile") == "B156HAN02.5"
    vm.run("systemd-analyze security --threshold=15 paneld")
    assert vm.run("journalctl -q -b -u paneld -p warning") == ""


def start_systemd_backlight(vm):
    """It stands back only for a paneld that is enabled."""
    vm.run(f"systemctl disable --no-reload paneld; systemctl start {RESTORER}\n"
           "systemctl enable --no-reload paneld")
    assert vm.run(f"systemctl is-active {RESTORER}") == "active"


def has_replaced_systemd_backlight(vm):
    assert vm.run(f"systemctl is-active {RESTORER}", None) == "inactive"
    assert vm.writers == {"paneld"}
    start_systemd_backlight(vm)
    vm.run(f"systemctl stop {RESTORER}")


def test_a_boot_brings_back_floor_level_and_rate_even_without_debugfs(laptop):
    """One test for all that needs a boot, since that takes the laptop half a minute."""
    vm = laptop()
    serve(vm, vbts.table(hz=1000))
    vm.wait_until_equal(lambda: floor_and_dwell(vm), (521, 5))
    start_systemd_backlight(vm)
    vm.run("panelctl set 50; panelctl refresh low")
    vm.wait_for_duty(5191)
    vm.wait_for_rate(48)
    assert vm.saved() == 50
    vm.run(f"echo 4 >{BACKLIGHT}/bl_power; echo 0 >{BACKLIGHT}/brightness")  # systemd saves that
    vm.run("systemctl mask --no-reload sys-kernel-debug.mount")
    vm.reboot()
    try:
        vm.wait_until_equal(lambda: floor_and_dwell(vm), (521, 5))
        vm.wait_for_rate(48)
        vm.wait_for_duty(5191)
        assert (vm.get("Brightness"), vm.get("RefreshMode")) == (50, "low")
        has_started_cleanly(vm)
        has_replaced_systemd_backlight(vm)

        vm.run("panelctl refresh native")
        vm.wait_for_rate(60)
        settle(vm, 3)
        vm.forget()
        vm.run("systemctl restart paneld; sleep 1")
        assert not vm.writes()

        serve(vm, vbts.table(minimum=15))
        vm.wait_until_equal(lambda: floor_and_dwell(vm), (1, 25))
        assert "debugfs" not in vm.run("cat /proc/1/mounts")
        assert vm.run("systemctl list-units --failed --plain --no-legend 'paneld*'") == ""
    finally:
        vm.run("systemctl unmask sys-kernel-debug.mount; systemctl start sys-kernel-debug.mount")


def test_a_user_hears_of_self_refresh_from_the_probe(laptop):
    vm = laptop(psr="PSR2")
    vm.run("panelctl set 40; udevadm settle")
    assert "Panel self refresh of eDP-1: on\n" in vm.at_seat("panelctl doctor")
