"""measure, on batteries of each kind. tests/unit/test-measure.c has the statistics."""

import threading
import time

import pytest

from support import edids, wait_for, wait_until_equal
from support.peers import Agent


class Laptop:
    """Draws 5 W, 3.4 W more at full duty, and 0.04 W for each hertz."""

    def __init__(self, rig, publish, model="B156HAN02.5"):
        self.backlight = rig.add_laptop(edids.datasheet(model), brightness=5520)
        self.rig, self.publish = rig, publish
        rig.adapter.plug(False)
        publish(rig, 8, 40)
        rig.start()
        self.agent = Agent(rig, 60.05)
        self.ended = threading.Event()
        self.thread = threading.Thread(target=self.discharge)

    def discharge(self):
        left, then = 40, time.monotonic()
        while not self.ended.wait(0.02):
            watts = 5 + 3.4 * self.backlight.level / 19200 + 0.04 * self.agent.hz
            now = time.monotonic()
            left, then = left - watts * (now - then) / 3600, now
            self.publish(self.rig, watts, left)

    def __enter__(self):
        self.thread.start()
        return self

    def __exit__(self, *error):
        self.ended.set()
        self.thread.join()


def in_watts(rig, watts, left):
    rig.battery.set("power_now", round(watts * 1e3) * 1000)
    rig.battery.set("energy_full", 50_000_000)


def in_amperes_beside_an_idle_one(rig, watts, left):
    if not hasattr(rig, "second"):
        rig.second = rig.devices.supply("BAT1", type="Battery", voltage_now=12_500_000,
                                        charge_full=2_000_000)
        rig.battery.set("power_now", 0)
        rig.battery.set("energy_full", 25_000_000)
    rig.second.set("current_now", -round(watts / 12.5 * 1e6))


def in_energy_alone(rig, watts, left):
    rig.battery.set("energy_now", round(left * 1e6))


@pytest.mark.slow
@pytest.mark.parametrize("publish", [in_watts, in_amperes_beside_an_idle_one])
def test_it_finds_both_draws_and_puts_all_back(rig, publish):
    with Laptop(rig, publish) as laptop:
        result = rig.json("measure", "--seconds", "24")
    refresh, light = result["refresh"], result["backlight"]
    assert refresh["measurable"] and abs(refresh["saved_watts"] - 0.48) <= refresh["error_watts"]
    assert abs(light["watts"] - 3.4) <= light["error_watts"] < 1
    assert abs(refresh["saved_minutes"] - 22) <= refresh["error_minutes"]
    assert refresh["top_hz"] is refresh["low_hz"] is None
    wait_until_equal(lambda: (laptop.backlight.level, laptop.agent.hz), (5520, 48.04))
    assert rig.get("RefreshMode") == "auto" and "Brightness=50.0" in rig.saved()


@pytest.mark.slow
def test_energy_alone_will_do_and_a_panel_with_one_rate_has_no_refresh(rig):
    with Laptop(rig, in_energy_alone, "G156HAN03.0"):
        result = rig.json("measure", "--seconds", "24")
    assert result["refresh"] is result["backlight"]["minutes"] is None
    assert result["backlight"]["measurable"] and 2 < result["backlight"]["watts"] < 5


def test_it_stops_when_the_adapter_is_plugged_in(rig):
    with Laptop(rig, in_watts) as laptop:
        plug = threading.Thread(target=lambda: (wait_for(lambda: laptop.backlight.level != 5520),
                                                rig.adapter.plug(True)))
        plug.start()
        assert "adapter was plugged in" in rig.ctl("measure", status=1)
        plug.join()
    wait_until_equal(lambda: (laptop.backlight.level, laptop.agent.hz), (5520, 60.05))


def test_a_battery_that_never_updates_is_named(rig):
    Laptop(rig, in_watts)
    output = rig.ctl("measure", "--seconds", "24", status=1)
    assert "never updates" in output and "Block 4" not in output


def test_it_says_at_once_what_is_missing(rig, backlight):
    assert "pull the adapter" in rig.ctl("measure", status=1)
    assert "from 24 to 7200" in rig.ctl("measure", "--seconds", "5", status=2)
    rig.adapter.set("online", 0)
    assert "neither its power" in rig.ctl("measure", status=1)
    rig.battery.set("present", 0)
    assert "no battery" in rig.ctl("measure", status=1)
    assert {write.level for write in backlight.writes()} <= {19200}


def test_a_rate_of_0_just_after_the_plug_is_pulled_is_waited_out(rig):
    Laptop(rig, lambda rig, watts, left: in_watts(rig, 0, left))
    threading.Timer(3, in_watts, (rig, 8, 40)).start()
    assert "never updates" in rig.ctl("measure", "--seconds", "24", status=1)
