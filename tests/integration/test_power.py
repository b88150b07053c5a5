"""Whether the laptop is on AC, and when firmware is asked."""

import time

import pytest

from support import edids, wait_for, wait_until_equal
from support.peers import Signals


@pytest.mark.parametrize("adapter, battery, on_battery", [
    (0, dict(status="Charging"), False), (0, dict(status="Full"), True),
    (0, dict(status="Not charging"), True), (1, dict(status="Discharging"), False),
    (None, dict(status="Charging"), False), (None, dict(status="Discharging"), True),
    (0, None, False), (0, dict(present=0), False), (0, dict(scope="Device"), False),
], ids=str)
def test_the_rule_for_ac(rig, adapter, battery, on_battery):
    rig.devices.connector(rig.devices.gpu(), "card0-eDP-1", edids.unknown())
    if adapter is not None:
        rig.devices.supply("AC", type="Mains", online=adapter)
    if battery:
        rig.devices.supply("BAT0", type="Battery", **battery)
    rig.start()
    assert rig.get("OnBattery") == on_battery


def test_a_batterys_status_may_lag_and_catch_up_with_no_event(rig, backlight):
    rig.battery.set("status", "Charging")
    rig.adapter.plug(False)
    time.sleep(0.5)
    assert not rig.get("OnBattery")
    rig.battery.set("status", "Discharging")
    wait_until_equal(lambda: rig.get("OnBattery"), True)


def test_a_supply_that_lies_is_named_and_can_be_hidden(rig, backlight):
    liar = rig.devices.supply("ADP9", type="Mains", online=1)
    rig.adapter.plug(False)
    doctor = rig.ctl("doctor")
    assert "Supply ADP9: adapter, online" in doctor and "Supply AC: adapter, offline" in doctor
    assert 'KERNEL=="ADP9", ENV{PANELD_IGNORE}="1"' in doctor
    wait_until_equal(lambda: rig.get("OnBattery"), False)
    liar.event(PANELD_IGNORE="1")
    wait_until_equal(lambda: rig.get("OnBattery"), True)
    assert "Supply ADP9: hidden" in rig.ctl("doctor")


def test_no_request_and_no_step_reads_a_supply(rig, backlight):
    rig.adapter.set("online", 0)
    rig.ctl("set", "50")
    wait_until_equal(lambda: backlight.level, 5520)
    assert not rig.get("OnBattery")
    rig.battery.event()
    wait_until_equal(lambda: rig.get("OnBattery"), True)


@pytest.mark.parametrize("scanned_anew", [False, True])
@pytest.mark.parametrize("failing", ["adapter", "battery"])
def test_the_last_answer_stands_when_a_read_fails(rig, failing, scanned_anew):
    rig.add_laptop(edids.unknown())
    rig.adapter.set("online", int(failing == "adapter"))
    rig.battery.set("status", "Charging" if failing == "battery" else "Full")
    rig.start()
    signals = Signals(rig)
    supply, name = (rig.adapter, "online") if failing == "adapter" else (rig.battery, "status")
    (supply.directory / name).unlink()
    supply.event()
    if scanned_anew:
        rig.devices.supply("BAT1", type="Battery", status="Full")
    rig.ctl("set", "50")
    wait_for(lambda: signals.values("Brightness"))
    assert signals.values("OnBattery") == []

    supply.set(name, 0 if failing == "adapter" else "Discharging")  # with no event
    wait_until_equal(lambda: rig.get("OnBattery"), True)
