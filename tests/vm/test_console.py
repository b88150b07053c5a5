"""Refresh on a bare console, through libdrm."""

import time

from support import edids


def open_cards(vm):
    return vm.run("ls -l /proc/$(pgrep -x paneld)/fd").count("/dev/dri/")


def test_48_hz_on_battery_and_60_on_ac(laptop):
    vm = laptop()
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    vm.run("adapter 1")
    vm.wait_for_rate(60)
    assert vm.modes() == ["48 Hz 113600 kHz 2100x1126", "60 Hz 142000 kHz 2100x1126"]
    assert open_cards(vm) == 0


def test_five_quick_plugs_and_pulls_make_one_change(laptop):
    vm = laptop()
    vm.run("sleep 4; for i in 0 1 0 1 0 1 0 1 0 1 0; do adapter $i; sleep 0.3; done")
    vm.wait_for_rate(48)
    assert len(vm.modes()) == 1


def test_the_rate_comes_back_after_a_vt_switch_and_a_resume(laptop):
    vm = laptop(ac=0)
    vm.wait_for_rate(48)
    vm.forget()
    vm.switch_vt(4)
    vm.wait_until_equal(lambda: [mode[:2] for mode in vm.modes()], ["60", "48"])
    vm.run("nap")
    vm.wait_for_rate(48)


def test_a_60_hz_panel_is_never_touched(laptop):
    vm = laptop(edids.datasheet("G156HAN03.0"), fixed_modes=0)
    vm.run("adapter 0; sleep 7; adapter 1; sleep 3")
    assert "no less than 60 Hz" in vm.run("panelctl refresh low", status=1)
    assert vm.modes() == []


def test_a_derived_timing_where_the_driver_takes_it(laptop):
    vm = laptop(edids.datasheet("G156XTN02.0"), fixed_modes=0, ac=0)
    vm.wait_for_rate(49)
    assert vm.modes() == ["49 Hz 65000 kHz 1558x855"] and vm.get("RefreshHz") == 48.8


def test_165_hz_drops_to_60_and_the_choice_is_kept(laptop):
    vm = laptop(edids.gaming(), ac=0)
    assert vm.get("RefreshMode") == "unmanaged"
    assert "165.00 Hz" in vm.run("panelctl refresh native")
    assert "60.05 Hz" in vm.run("panelctl refresh auto")
    vm.wait_for_rate(60)
    vm.run("adapter 1")
    vm.wait_for_rate(165)
    vm.run("systemctl stop paneld; rm -rf /run/paneld")
    vm.plug(edids.gaming(), ac=0)
    vm.run("systemctl start paneld")
    vm.wait_for_rate(60)
    assert vm.get("RefreshMode") == "auto"


def test_the_card_is_left_alone_while_a_display_manager_is_active(laptop):
    vm = laptop()
    vm.put("/run/systemd/system/display-manager.service", "[Service]\nExecStart=sleep infinity\n")
    vm.run("systemctl daemon-reload; systemctl start display-manager; adapter 0")
    vm.wait_for_status("display manager")
    assert vm.modes() == [] and open_cards(vm) == 0


def test_a_blanked_console_stays_blank(laptop):
    vm = laptop()
    vm.run("echo 4 >/sys/class/graphics/fb0/blank; adapter 0")
    vm.wait_for_status("the panel is off")
    time.sleep(3)
    assert vm.modes() == []
    vm.run("echo 0 >/sys/class/graphics/fb0/blank")
    vm.wait_for_rate(48)
