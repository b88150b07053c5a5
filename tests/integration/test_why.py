"""panelctl why."""

import time

from support import wait_until_equal
from support.peers import Agent


def test_each_change_is_one_line_with_its_cause_and_time(rig, backlight):
    assert "Neither the level nor the rate" in rig.ctl("why")
    agent = Agent(rig, 60.05)
    started = time.time()
    for command, level in ("set 40", 3878), ("dim", 1690), ("undim", 3878):
        rig.ctl(*command.split())
        wait_until_equal(lambda: backlight.level, level)
    backlight.write_from_outside(10)
    wait_until_equal(lambda: backlight.level, 960)
    backlight.set("brightness", 9000)
    backlight.event(SOURCE="hotkey")
    wait_until_equal(lambda: rig.get("Level"), 9000)
    rig.ctl("refresh", "low")
    rig.ctl("refresh", "unmanaged")
    agent.report(60.05)

    changes = rig.json("why")["changes"]
    assert [(change["cause"], change["level"], change["hz"]) for change in changes] == [
        ("request", 3878, None), ("dim", 1690, None), ("undim", 3878, None), ("program", 10, None),
        ("floor", 960, None), ("hotkey", 9000, None), ("request", None, 48.04),
        ("desktop", None, 60.05)]
    times = [started - 0.001, *(change["time"] for change in changes), time.time()]
    assert times == sorted(times)
    lines = rig.ctl("why").splitlines()
    assert len(lines) == 8 and "40%, level 3878" in lines[0] and "another program" in lines[3]
    assert time.strftime("%H:%M:%S", time.localtime(changes[0]["time"])) in lines[0]


def test_only_the_last_changes_are_kept(rig, backlight):
    for percent in range(50):
        rig.call("SetBrightness", "d", percent)
    levels = [change["level"] for change in rig.json("why")["changes"]]
    assert len(levels) == 32 and levels == sorted(levels) and levels[-1] == rig.get("Level")
