"""Even steps, by what a driver reads back."""

import bisect
import itertools
import os
import time
from pathlib import Path

import pytest

from support import TOP, edids, read_table, wait_for

TABLE = Path(os.environ.get("PANELD_FIELD_DRIVERS", TOP.parent / "shared/drivers/amdgpu.tsv"))
FIELD = {" ".join(name): list(rows) for name, rows in itertools.groupby(
    read_table(TABLE) if TABLE.exists() else [],
    lambda row: (row["kernel"], row["firmware_min"], row["curve"]))}


def made_up(shape, top=65535, lowest=0):
    """Rows like the table's. shape gives the reading for a level, both as shares of the top."""
    readings = [(level, round(top * shape(level / top))) for level in [*range(0, top, 64), top]]
    return [dict(max_brightness=top, scale="non-linear", level=level, actual_brightness=reading,
                 duty=100 * (lowest + (65535 - lowest) * reading / 65535) / 65535)
            for level, reading in readings]


COARSE = made_up(lambda x: round(max(x, 0.06), 2))
BENT = made_up(lambda x: max(x - 0.05, 0) ** 1.7 / 0.95 ** 1.7, 62451, 3084)


class Driver:
    def __init__(self, rig, rows, edid=edids.unknown()):
        self.rig = rig
        rig.connector = rig.devices.connector(rig.devices.gpu(driver="amdgpu"), "card0-eDP-1", edid)
        self.backlight = rig.devices.backlight(
            rig.connector, "amdgpu_bl1", rows[0]["max_brightness"], scale=rows[0]["scale"],
            actual_brightness=0)
        self.become(rows)
        rig.start()

    def become(self, rows):
        self.rows = rows
        self.levels = [int(row["level"]) for row in rows]
        self.backlight.set("response", "\n".join(f"{row['level']} {row['actual_brightness']}"
                                                 for row in rows))

    def after(self, *words):
        self.rig.ctl(*words)
        return self.duty()

    def step(self, count):
        """Over the bus, since the tables need a thousand steps and panelctl is slow under ASan."""
        self.rig.call("StepBrightness", "i", count)
        return self.duty()

    def duty(self):
        """The duty, once the backlight has come to rest. A step that has changed nothing goes on
        after its last level has been read back, so the pause counts from the arrival."""
        def is_still():
            level = self.rig.get("Level")
            if self.backlight.level != level:
                return False
            time.sleep(0.1)
            return self.rig.get("Level") == self.backlight.level == level == self.rig.get("Level")

        wait_for(is_still)
        return float(self.rows[bisect.bisect(self.levels, self.backlight.level) - 1]["duty"])

    def go_down(self):
        while self.rig.get("Brightness") > 0:
            self.step(-1)


def is_even(driver):
    duties = [driver.after("set", "0")]
    while driver.rig.get("Brightness") < 100:
        duties.append(driver.step(1))
    assert all(a < b for a, b in zip(duties, duties[1:])) and len(duties) > 15, duties
    half = driver.after("set", "50")
    assert 0.18 <= (half - duties[0]) / (duties[-1] - duties[0]) <= 0.33
    assert driver.after("dim") < 0.8 * half and driver.after("undim") == half


@pytest.mark.parametrize("rows", [COARSE, BENT], ids=["coarse", "bent"])
@pytest.mark.parametrize("way", ["steps", "one ramp"])
def test_the_scale_is_even_once_the_user_has_been_down_it(rig, rows, way):
    driver = Driver(rig, rows)
    if way == "steps":
        driver.go_down()
    is_even(driver)
    assert "evened out" in rig.ctl("status")
    assert rig.json("set", "20000raw")["level"] == 20000


@pytest.mark.parametrize("name", FIELD or [pytest.param("", marks=pytest.mark.skip(
    reason=f"{TABLE} is not there"))])
def test_real_drivers(rig, name):
    driver = Driver(rig, FIELD[name])
    driver.go_down()
    is_even(driver)


def test_a_level_from_an_earlier_release_gives_the_same_light(rig):
    (rig.root / "var/lib/paneld/AUO-1234.state").write_text("[State]\nVersion=1\nBrightness=50\n")
    driver = Driver(rig, COARSE)
    before = driver.after("get")
    assert 50 < before < 52 and before < driver.after("up") < before + 8


def test_what_was_learnt_outlasts_a_boot_but_not_the_driver(rig):
    driver = Driver(rig, COARSE)
    driver.go_down()
    half = driver.after("set", "50")
    rig.reboot(driver.backlight)
    assert driver.after("get") == half and rig.get("ResponseLearnt")
    driver.become(made_up(lambda x: x ** 1.8))
    driver.after("set", "100")
    driver.go_down()
    is_even(driver)


@pytest.mark.parametrize("fault", ["echo", "stuck", "other scale", "falls", "savings", "curve"])
def test_a_reading_that_says_nothing_sure_leaves_the_plain_scale(rig, fault):
    shapes = {"echo": lambda x: x, "stuck": lambda x: 0.5, "other scale": lambda x: x / 257,
              "falls": lambda x: x + 0.1 * (round(40 * x) % 2) * (x < 0.8)}
    rig.configure("[Panel]\nCurve=linear\n" * (fault == "curve"))
    driver = Driver(rig, made_up(shapes[fault]) if fault in shapes else COARSE)
    if fault == "savings":
        (rig.connector.directory / "amdgpu").mkdir()
        rig.connector.set("amdgpu/panel_power_savings", 2)
    driver.after("set", "0", "--fade", "1500")
    assert rig.json("set", "50")["level"] == 33096 and not rig.get("ResponseLearnt")


def test_a_rated_floor_becomes_exact(rig):
    driver = Driver(rig, BENT, edids.datasheet("B156HAN02.5"))
    assert "approximate" in rig.ctl("status")
    driver.after("set", "0", "--fade", "1500")
    duty = driver.after("set", "0")
    assert 5 <= duty < 6 and rig.get("FloorDutyPercent") == pytest.approx(duty, abs=0.1)
    assert "% duty)" in rig.ctl("status") and not rig.get("FloorApproximate")
