"""Draws what the real programs write and print on a mock laptop, as SVG."""

import math
import sys
import time
from html import escape
from pathlib import Path

from . import Write, edids, wait_for, wait_until_equal
from .devices import Backlight
from .peers import SensorProxy, TellingAgent
from .rig import Rig

WIDTH, HEIGHT, LEFT, TOP, BOTTOM = 760, 280, 70, 50, 240
INK, BLUE, AMBER, RED = "#24292f", "#0969da", "#9a6700", "#cf222e"


def svg(width: int, height: int, background: str, font: str, parts: list[str]) -> str:
    return "\n".join([
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'font-family="{font}" font-size="13">',
        f'<rect width="100%" height="100%" rx="6" fill="{background}"/>', *parts, "</svg>\n"])


def text(x: float, y: float, words: str, colour: str = INK, anchor: str = "start") -> str:
    return (f'<text x="{x:.0f}" y="{y:.0f}" fill="{colour}" text-anchor="{anchor}" '
            f'xml:space="preserve">{escape(words)}</text>')


def chart(writes: list[Write], pictures: list[tuple[float, float]], foreign: Write,
          notes: list[tuple[float, str]], floor: int, top: int) -> str:
    """The axis is the square root of the light, which gives the dark end room."""
    start, end = notes[0][0], foreign.ms + 1300

    def x(ms: float) -> float:
        return LEFT + (ms - start) / (end - start) * (WIDTH - LEFT - 20)

    def y(level: float) -> float:
        return BOTTOM - math.sqrt(level / top) * (BOTTOM - TOP)

    def line(points: list[tuple[float, float]], colour: str) -> str:
        steps = " ".join(f"H{x(ms):.1f} V{y(level):.1f}" for ms, level in points)
        return (f'<path d="M{LEFT} {y(top):.1f} {steps} H{WIDTH - 20}" fill="none" '
                f'stroke="{colour}" stroke-width="1.5"/>')

    def light(ms: float) -> float:
        level = [top, *(write.level for write in writes if write.ms <= ms)][-1]
        return level * [100, *(share for at, share in pictures if at <= ms)][-1] / 100

    parts = [f'<rect x="{LEFT}" y="{y(floor):.0f}" width="{WIDTH - LEFT - 20}" '
             f'height="{BOTTOM - y(floor):.0f}" fill="#f3f4f6"/>',
             text(LEFT + 8, BOTTOM - 10, "Under the floor, the backlight rests and the picture "
                  "darkens", AMBER),
             line([(ms, light(ms)) for ms, _ in sorted([*writes, *pictures])], AMBER),
             line(sorted([*writes, foreign]), BLUE),
             f'<circle cx="{x(foreign.ms):.1f}" cy="{y(foreign.level):.1f}" r="4" fill="{RED}"/>',
             text(WIDTH / 2, HEIGHT - 14, f"{(end - start) / 1000:.0f} seconds on a mock laptop. "
                  "Blue is the backlight, with a dot for each write. Amber is the light.",
                  anchor="middle")]
    parts += [f'<circle cx="{x(w.ms):.1f}" cy="{y(w.level):.1f}" r="2" fill="{BLUE}"/>'
              for w in writes]
    parts += [text(LEFT - 8, y(level) + 4, f"{100 * level / top:.0f} %", anchor="end")
              for level in (0, floor / 10, floor, top / 2, top)]
    parts += [text(x(ms), TOP - 20, words) for ms, words in notes]
    return svg(WIDTH, HEIGHT, "#ffffff", "sans-serif", parts)


def settle(rig: Rig, backlight: Backlight) -> None:
    wait_until_equal(lambda: backlight.level, rig.get("Level"))
    time.sleep(0.5)


def draw_ramps(rig: Rig, backlight: Backlight) -> str:
    rig.configure("[Panel]\nMinDutyPercent=25\n[Policy]\nDarkestPicturePercent=10\n")
    rig.ctl("reload")
    desktop = TellingAgent(rig, 60.05, Picture="a mock desktop", Darkens=True)
    notes = []
    for percent in "0", "80":
        notes.append((time.monotonic() * 1000, f"panelctl set {percent} --fade 900"))
        rig.ctl("set", percent, "--fade", "900")
        wait_until_equal(lambda: desktop.pictures[-1][1], rig.get("PicturePercent"))
        settle(rig, backlight)
    foreign = Write(backlight.write_from_outside(1500), 1500)
    notes.append((foreign.ms - 100, "Another program goes too low"))
    wait_for(lambda: backlight.level > foreign.level)
    settle(rig, backlight)
    writes = [write for write in backlight.writes() if write.ms > notes[0][0]]
    pictures = [picture for picture in desktop.pictures if picture[0] > notes[0][0]]
    desktop.close()
    return chart(writes, pictures, foreign, notes, rig.get("MinLevel"), rig.get("MaxBrightness"))


def draw_terminal(rig: Rig, backlight: Backlight) -> str:
    desktop, sensor = TellingAgent(rig, 60.05), SensorProxy(rig, 20)
    rig.ctl("set", "35")
    rig.ctl("auto", "on")
    rig.adapter.plug(False)
    wait_for(lambda: rig.get("AutoPoints") and desktop.hz < 60)
    sensor.light(2000)
    wait_for(lambda: rig.get("Brightness") > 35)
    settle(rig, backlight)

    lines = ["$ panelctl why", *rig.ctl("why").splitlines(), "",
             "$ panelctl auto", *rig.ctl("auto").splitlines()]
    return svg(8 * max(map(len, lines)) + 28, 17 * len(lines) + 22, "#1c2128", "monospace", [
        text(14, 24 + 17 * i, line, "#7ee787" if line.startswith("$") else "#e6edf3")
        for i, line in enumerate(lines)])


def main() -> None:
    folder = Path(sys.argv[1])
    folder.mkdir(exist_ok=True)
    for name, draw in ("ramps", draw_ramps), ("terminal", draw_terminal):
        rig = Rig("minimal")
        try:
            backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
            rig.start()
            (folder / f"{name}.svg").write_text(draw(rig, backlight))
        finally:
            rig.close()


if __name__ == "__main__":
    main()
