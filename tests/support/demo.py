"""Runs the real daemon on a private bus, over a mock panel and sensor. No device is touched."""

import argparse
import math
import os
import select
import shlex
import subprocess
import sys
import time
from pathlib import Path

from . import BUS_NAME, PANEL0, TOP, Write, gaps_ms, levels, wait_for, wait_until_equal
from .devices import Backlight
from .peers import SensorProxy, TellingAgent
from .rig import Rig

WIDTH, HEIGHT = 72, 14
GREETING = """
This shell talks to that daemon, whose files are under {root}.
A mock desktop sets the refresh rate. Besides panelctl, there are these commands:

  adapter on, adapter off    Plug the charger in, or pull it
  light 500                  Make the sensor read 500 lux
  darken on, darken off      Raise the floor to 50 %, and darken the picture under it
  screen                     Show the backlight, the picture and the light that they give

Try 'adapter off' and 'panelctl why', or 'darken on', 'panelctl set 10' and 'screen'.
'exit' ends the demo."""
DARKENING = "[Panel]\nMinDutyPercent=50\n[Policy]\nDarkestPicturePercent=10\n"


def show(rig: Rig, *command: str) -> int:
    print(f"\n$ {shlex.join(command)}", flush=True)
    return subprocess.run(command, env=rig.env).returncode


def add_command(rig: Rig, name: str, script: str) -> None:
    path = rig.root / "bin" / name
    path.write_text(f"#!/bin/sh\n{script}\n")
    path.chmod(0o755)


def default_to_rig_root(rig: Rig) -> None:
    """Makes a plain panelctl read the demo's profiles and configuration, not this machine's."""
    command = shlex.join([str(rig.build / "src/panelctl"), "--root", str(rig.root)])
    (rig.root / "bin").mkdir()
    add_command(rig, "panelctl", f'exec {command} "$@"')
    rig.env["PATH"] = f"{rig.root}/bin:{rig.env['PATH']}"


def draw(writes: list[Write], floor: int, top: int) -> None:
    """The axis is the square root of the level, which gives the dark end room."""
    def row_of(level: int) -> int:
        return round(math.sqrt(level / top) * HEIGHT)

    span = max(writes[-1].ms - writes[0].ms, 1)
    rows = [["-" if row == row_of(floor) else " "] * (WIDTH + 1) for row in range(HEIGHT + 1)]
    for write in writes:
        rows[row_of(write.level)][round((write.ms - writes[0].ms) / span * WIDTH)] = "*"

    labels = {0: "0", HEIGHT: str(top), row_of(floor): f"floor {floor}"}
    print("\nEach * is a write that paneld made to the brightness file:\n")
    for row in range(HEIGHT, -1, -1):
        print(f"{labels.get(row, ''):>12} |{''.join(rows[row])}".rstrip())
    print(f"{'':>12} +{'-' * (WIDTH + 1)}\n{'':>14}0{span:>{WIDTH - 3}.0f} ms\n")
    print(f"{len(writes)} writes; lowest {min(levels(writes))}, floor {floor}; "
          f"closest two {min(gaps_ms(writes), default=0):.1f} ms apart.")


def perform(rig: Rig, backlight: Backlight) -> None:
    def settle() -> None:
        wait_until_equal(lambda: backlight.level, rig.get("Level"))
        time.sleep(0.1)

    for command in (["panelctl", "set", "0", "--fade", "600"],
                    ["busctl", "call", BUS_NAME, PANEL0, BUS_NAME, "SetBrightness", "d", "50"]):
        if show(rig, *command) != 0:
            sys.exit(rig.log())
        settle()

    print("\n# Another program writes 1.")
    backlight.write_from_outside(1)
    time.sleep(0.2)
    settle()
    print(f"# The level is now {backlight.level}.")
    show(rig, "panelctl", "set", "80")
    settle()
    show(rig, "panelctl", "status")
    draw(backlight.writes(), rig.get("MinLevel"), rig.get("MaxBrightness"))


def follow_the_light(rig: Rig, backlight: Backlight) -> SensorProxy:
    print("\n# A mock sensor reads 20 lx.")
    sensor = SensorProxy(rig, 20)
    show(rig, "panelctl", "set", "40")
    show(rig, "panelctl", "auto", "on")
    wait_for(lambda: rig.get("AutoPoints"))
    print("\n# The sun comes in: 2000 lx.", flush=True)
    sensor.light(2000)
    wait_for(lambda: rig.get("Brightness") > 40 and backlight.level == rig.get("Level"))
    print(f"# paneld has ramped to {rig.get('Brightness'):.0f}%. The user likes it dimmer.")
    show(rig, "panelctl", "set", "80")
    show(rig, "panelctl", "auto")
    return sensor


def describe_screen(rig: Rig, desktop: TellingAgent) -> str:
    """By what the mock backlight and the mock desktop were told, once a ramp has ended."""
    def picture() -> float:
        return desktop.pictures[-1][1] if desktop.pictures else 100

    if rig.get("PictureStatus") == "off":
        desktop.pictures.clear()
    wait_until_equal(lambda: (rig.get("AppliedLevel"), picture()) ==
                     (rig.get("Level"), rig.get("PicturePercent")), True, timeout=3600)
    duty = 100 * rig.get("AppliedLevel") / rig.get("MaxBrightness")
    bars = {"backlight": duty, "picture": picture(), "light": duty * picture() / 100}
    return "\n".join(f"{name:>9} {'#' * round(share / 2):.<50} {share:.1f} %"
                     for name, share in bars.items())


def obey(rig: Rig, sensor: SensorProxy, desktop: TellingAgent, words: list[str]) -> str:
    if words == ["screen"]:
        return describe_screen(rig, desktop)
    if words in (["darken", "on"], ["darken", "off"]):
        path = rig.configure(DARKENING * (words[1] == "on"))
        rig.ctl("reload")
        return f"{path} now has:\n{path.read_text()}".strip()
    if words in (["adapter", "on"], ["adapter", "off"]):
        rig.adapter.plug(words[1] == "on")
        wait_until_equal(lambda: rig.get("OnBattery"), words[1] == "off")
        return f"The laptop is on {'AC' if words[1] == 'on' else 'battery'}."
    if len(words) == 2 and words[0] == "light" and words[1].isdecimal():
        sensor.light(float(words[1]))
        return f"The sensor reads {words[1]} lx. paneld follows after a few seconds."
    return "Expected 'adapter' or 'darken' with 'on' or 'off', or 'light' with a whole number."


def run_shell(rig: Rig, sensor: SensorProxy) -> None:
    """The mocks live in this process, so the shell's commands reach them through two pipes."""
    asks, answers = rig.root / "asks", rig.root / "answers"
    for pipe in asks, answers:
        os.mkfifo(pipe)
    for name in "adapter", "light", "darken", "screen":
        add_command(rig, name, f'echo {name} "$@" >{shlex.quote(str(asks))}\n'
                               f"cat {shlex.quote(str(answers))}")
    desktop = TellingAgent(rig, max(rig.get("RefreshRates"), default=60), desktop="demo",
                           Picture="a mock desktop", Darkens=True)

    print(GREETING.format(root=rig.root), flush=True)
    shell = subprocess.Popen([os.environ.get("SHELL", "/bin/sh")], env=rig.env)
    with open(asks, "r+b", buffering=0) as requests:
        while shell.poll() is None:
            if select.select([requests], [], [], 0.2)[0]:
                words = requests.readline().decode(errors="replace").split()
                answers.write_text(obey(rig, sensor, desktop, words) + "\n")
    desktop.close()


def main() -> None:
    parser = argparse.ArgumentParser(prog="scripts/demo", description=__doc__)
    parser.add_argument("edid", nargs="?", type=Path, default=TOP / "tests/data/B156HAN02.5.bin",
                        help="an EDID, in any form that 'panelctl identify' takes")
    parser.add_argument("--shell", action="store_true", help="end in a shell connected to paneld")
    options = parser.parse_args()
    if not options.edid.is_file():
        parser.error(f"{options.edid}: no such file")

    rig = Rig("minimal")
    try:
        default_to_rig_root(rig)
        name = os.path.relpath(options.edid)
        if show(rig, "panelctl", "identify", name) == 0:
            edid = bytes.fromhex(rig.json("identify", name)["edid"])
        else:
            print("# paneld treats a panel with such an EDID as unknown.")
            edid = b""
        backlight = rig.add_laptop(edid)
        rig.start()
        perform(rig, backlight)
        sensor = follow_the_light(rig, backlight)
        if options.shell:
            run_shell(rig, sensor)
        sensor.close()
    finally:
        rig.close()


if __name__ == "__main__":
    main()
