"""Breaks the policy on purpose, in a copy of the tree, to see what "meson test" notices."""

import argparse
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator, NamedTuple

from . import TOP

SWAPS = {
    "==": ["!="], "!=": ["=="], "&&": ["||"], "||": ["&&"], "<": ["<=", ">"], ">": [">=", "<"],
    "<=": ["<", ">"], ">=": [">", "<"], "+": ["-"], "-": ["+"], "*": ["/"], "/": ["*"], "!": [""],
    "|=": ["&="], "&=": ["|="], "+=": ["-="], "true": ["false"], "false": ["true"], "0": ["1"],
    "1": ["0"], "MIN": ["MAX"], "MAX": ["MIN"], "fmin": ["fmax"], "fmax": ["fmin"],
}
SEEDS = 10000  # in which the simulation must find a break
TOKEN = re.compile(r'/\*.*?\*/|"[^"\n]*"|#include[^\n]*|[\w.]+|->|[<>+&|=!-]{2}|\S', re.S)

# What goes wrong, the rule that this breaks, a file, some text of it, and what takes its place.
SABOTAGE = [
    ("writes inside a dwell", 1, "ramp.c", "MAX(p->now, b->dwell_until)", "p->now"),
    ("trusts a write to a dark screen", 2, "ramp.c", "b->stale |= !screen_is_lit(p);", ""),
    ("ignores the power source's level", 2, "level.c", "if (saved < 0 || percent == b->percent)",
     "if (true)"),
    ("shows a lease that a crash would leave", 3, "policy.c",
     "passing = b->lease.held || ramp_is_owed(p) ||", "passing ="),
    ("leaves a returning session dark", 3, "picture.c", "(Picture){.agent = agent}",
     "(Picture){.agent = agent, .sent = 100}"),
    ("leaves a console dark", 3, "picture.c", "    lighten_console(p);",
     "    (void)lighten_console;"),
    ("shows a dim only with the backlight", 6, "level.c",
     "curve_picture_for(&p->setup.curve, shown_light(p))",
     "p->session.dimmed ? p->backlight.ramp.to_picture"
     " : curve_picture_for(&p->setup.curve, shown_light(p))"),
    ("keeps the percentage under a new floor", 2, "scale.c",
     "move_percent(m, &b->percent);", ""),
    ("never saves another program's choice", 4, "writer.c", "level_adopt(p, cause, true);",
     "level_adopt(p, cause, cause != CAUSE_PROGRAM_CHOSE);"),
    ("saves an idle dim", 4, "writer.c", "screen_is_lit(p) && spell_person_is_there(p))",
     "screen_is_lit(p))"),
    ("never learns", 4, "light.c", "p->saved.preference = c->before;", "lux = 0;"),
    ("makes steps three times too large", 5, "level.c", "share_step(p, from, delta,",
     "share_step(p, from, 3 * delta,"),
    ("never follows the light", 5, "light.c",
     "level_automate(p, percent, duration, CAUSE_AUTOMATIC);", ""),
    ("does not end a dim that is under way", 6, "level.c", "void level_undim(Policy *p) {",
     "void level_undim(Policy *p) { if (p->backlight.state == WRITE_RUNNING) return;"),
    ("acts on a repeated report", 7, "power.c",
     "p->power.adapters == before.adapters)", "false)"),
    ("saves a share", 4, "level.c", "*chosen(p, &l->own) = percent;",
     "*chosen(p, &l->own) = percent * share_now(p);"),
    ("stays dim during a hold", 6, "power.c", "        level_undim(p);", "        (void)0;"),
    ("follows a charge that wavers", 9, "power.c", "CHARGE_MARGIN 5", "CHARGE_MARGIN 0"),
    ("follows a bad charger", 9, "power.c", "DROPS_TRUSTED 2", "DROPS_TRUSTED 99"),
    ("undoes a rate that was picked", 9, "rate.c", "reset_serial > 0", "reset_serial > 999"),
    ("keeps a dim after its session", 8, "seat.c", "level_undim(p);\n        lease_end(p);",
     "p->level.own.percent /= 1 + p->session.dimmed;"),
    ("keeps a rate that was never confirmed", 9, "rate.c", "if (was_seen && mode_allows_low(p)",
     "if (false && was_seen"),
    ("keeps a timer at rest", 10, "writer.c", "    follow_spell(p);",
     "    follow_spell(p); is_due(p, p->now + 3600 * USEC_PER_SEC);"),
]


class Break(NamedTuple):
    path: Path
    start: int
    old: str
    new: str

    def __str__(self) -> str:
        before = self.path.read_text()[:self.start]
        line = before.rpartition("\n")[2].lstrip() + f"«{self.old}→{self.new}»"
        line += self.path.read_text()[self.start + len(self.old):].partition("\n")[0]
        return f"{self.path.name}:{before.count(chr(10)) + 1}: {line}"


def possible_breaks(tree: Path) -> Iterator[Break]:
    for path in sorted(tree.glob("src/policy/*.c")):
        for token in TOKEN.finditer(path.read_text()):
            for new in SWAPS.get(token[0], []):
                yield Break(path, token.start(), token[0], new)


def run_broken(tree: Path, change: Break, *command: str) -> tuple[int, str]:
    """Returns the command's status and output, or -1 if the break does not compile."""
    text = change.path.read_text()
    change.path.write_text(text[:change.start] + change.new + text[change.start + len(change.old):])
    try:
        if subprocess.run(["ninja", "-C", tree / "build", "meson-test-prereq"],
                          capture_output=True).returncode != 0:
            return -1, ""
        done = subprocess.run(command, cwd=tree / "build", capture_output=True, text=True)
        return abs(done.returncode), done.stdout
    finally:
        change.path.write_text(text)


def break_at_random(tree: Path, count: int, seed: int) -> bool:
    changes = list(possible_breaks(tree))
    random.Random(seed).shuffle(changes)
    tried = noticed = 0
    for change in changes:
        status, _ = run_broken(tree, change, "meson", "test", "--no-rebuild", "--maxfail=1",
                               "--timeout-multiplier=0.2")
        tried += status >= 0
        noticed += status > 0
        if status == 0:
            print(f"Not noticed: {change}", flush=True)
        if tried == count:
            break
    print(f"meson test noticed {noticed} of {tried} breaks.")
    return noticed >= 0.9 * tried


def break_each_rule(tree: Path) -> bool:
    seen = []
    for fault, rule, name, old, new in SABOTAGE:
        path = tree / "src/policy" / name
        change = Break(path, path.read_text().index(old), old, new)
        # A break of one rule may show as another first, so later seeds get their turn.
        seed, verdict = 1, ""
        while seed < SEEDS and f"rule {rule}:" not in verdict:
            _, output = run_broken(tree, change, "tests/simulate", "10000000", str(seed))
            verdict = output.rstrip().rpartition("\n")[2]
            seed = int(found[1]) + 1 if (found := re.search(r"Seed (\d+)", verdict)) else SEEDS
        seen.append(f"rule {rule}:" in verdict)
        verdict = verdict.lstrip("# ") if seen[-1] else f"rule {rule} was not seen to fail."
        print(f"A policy that {fault}: {verdict}", flush=True)
    return all(seen)


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/mutate", description=__doc__)
    parser.add_argument("--count", type=int, default=100, help="of random one-token breaks")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--rules", action="store_true",
                        help="instead, break each rule in known ways, for the simulation")
    options = parser.parse_args()

    with tempfile.TemporaryDirectory() as folder:
        tree = Path(folder) / "paneld"
        shutil.copytree(TOP, tree, ignore=lambda at, _: {"build", ".git"} if at == str(TOP) else {})
        subprocess.run(["meson", "setup", "-Dauto_features=disabled", "-Dtests=enabled",
                        "-Ddebug=false", "-Doptimization=1", "build"], cwd=tree, check=True,
                       stdout=subprocess.DEVNULL)
        subprocess.run(["meson", "test", "-C", "build"], cwd=tree, check=True,
                       stdout=subprocess.DEVNULL)
        return int(not (break_each_rule(tree) if options.rules
                        else break_at_random(tree, options.count, options.seed)))


if __name__ == "__main__":
    sys.exit(main())
