"""What udev and paneld-probe find in debugfs."""

from support import edids, vbts

EDID = edids.datasheet("B156HAN02.5")


def serve(vm, table, **parameters):
    (vm.share / "vbt").write_bytes(table)
    vm.run("install -D /host/vbt /lib/firmware/laptop.vbt")
    vm.plug(EDID, vbt="laptop.vbt", **parameters)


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


def test_a_boot_on_battery_finds_floor_and_rate_even_without_debugfs(laptop):
    vm = laptop()
    serve(vm, vbts.table(hz=1000), ac=0)
    vm.run("systemctl mask --no-reload sys-kernel-debug.mount")
    vm.reboot()
    try:
        vm.wait_until_equal(lambda: floor_and_dwell(vm), (521, 5))
        vm.wait_for_rate(48)
        vm.run("adapter 1")  # or paneld would keep the card open, and the driver could not go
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
