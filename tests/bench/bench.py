"""Measures paneld's cost beside its peers. Exits with 1 if a goal is missed."""

import argparse
import shutil
import sys
from pathlib import Path
from statistics import median
from typing import Iterator, NamedTuple, Optional

from support import TOP, edids
from support.desktops import Sway, Xorg
from support.vm import AS_USERS_HAVE_IT, Vm

ROUNDS = 4  # the contenders take turns, so that a slow minute hits them all
REQUESTS = 15
PROFILES = "/usr/share/paneld/panels.d"


class Row(NamedTuple):
    what: str
    figure: str
    met: Optional[bool] = None


def latency(vm: Vm) -> Iterator[Row]:
    """From a request on an open connection to the kernel's log of the first write."""
    samples: dict[tuple[str, int], list[float]] = {("paneld", 0): [], ("paneld", 100): [],
                                                   ("logind", 0): []}
    for _ in range(ROUNDS):
        for (name, adapter_ms), times in samples.items():
            # logind is measured with paneld stopped, so that nothing reacts to its writes.
            vm.run(f"systemctl {'start' if name == 'paneld' else 'stop'} paneld\n"
                   f"echo {adapter_ms} >/sys/module/vlaptop/parameters/adapter_ms")
            vm.forget()
            sent = vm.at_seat(f"sleep 3; request-timer {name} {REQUESTS + 1}").split()
            writes = vm.writes()
            for ms in (int(ns) / 1e6 for ns in sent[1:]):
                times.append(min(write.ms for write in writes if write.ms > ms) - ms)
    vm.run("systemctl start paneld")
    ours, slowed, theirs = (median(times) for times in samples.values())
    yield Row("Request to first write: paneld, logind",
              f"{ours:.2f} ms, {theirs:.2f} ms: {ours / theirs:.2f}", ours <= theirs / 5)
    yield Row("The same when reading the adapter takes 100 ms",
              f"{slowed:.2f} ms: {slowed / theirs:.2f}", slowed <= ours * 1.5)


def whole_process(vm: Vm, has_brightnessctl: bool) -> Iterator[Row]:
    commands = {"panelctl set": "panelctl set $((62 + i % 2 * 4))",
                "a minimal logind client": "logind-set $((8000 + i % 2 * 1000))"}
    if has_brightnessctl:
        commands["brightnessctl"] = "brightnessctl-logind -q set $((8000 + i % 2 * 1000))"
    samples: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(ROUNDS):
        for name, command in commands.items():
            vm.run(f"systemctl {'start' if name == 'panelctl set' else 'stop'} paneld")
            output = vm.at_seat(f"sleep 3; for i in $(seq {REQUESTS}); do sleep 0.5; "
                                f"a=$EPOCHREALTIME; {command}; echo $a $EPOCHREALTIME; done")
            samples[name] += [(float(end) - float(start)) * 1000
                              for start, end in map(str.split, output.splitlines())]
    vm.run("systemctl start paneld")
    ours = median(samples.pop("panelctl set"))
    for name, times in samples.items():
        yield Row(f"Whole process: panelctl set, {name}",
                  f"{ours:.1f} ms, {median(times):.1f} ms: {ours / median(times):.2f}",
                  ours <= median(times) if name == "brightnessctl" or len(samples) == 1 else None)


def idle(vm: Vm) -> Iterator[Row]:
    sway = Sway(vm)
    sway.start()
    sway.wait_for_agent()
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    vm.run("sleep 8")
    counts = vm.wakeups(60, "paneld", "paneld-agent")
    yield Row("Wake-ups in 60 s: daemon, agent", f"{counts[0]}, {counts[1]}", counts == [0, 0])
    yield Row("The daemon's RssAnon", f"{vm.private_kib()} KiB", vm.private_kib() <= 500)
    vm.run("adapter 1")
    sway.stop()


def darkening(vm: Vm) -> Iterator[Row]:
    def agent(field: str, file: str) -> int:
        return int(vm.run(f"awk '{field}' /proc/$(pgrep -xn paneld-agent)/{file}"))

    vm.put("/etc/paneld/paneld.conf",
           "[Panel]\nMinDutyPercent=100\n[Policy]\nDarkestPicturePercent=10\n")
    vm.run("systemctl reload paneld")
    for kind in Sway, Xorg:
        desktop = kind(vm)
        vm.run("panelctl set 100")
        desktop.start()
        desktop.start_agent()
        vm.wait_for(lambda: "darkens" in vm.get("PictureStatus"))
        bright, times = agent("/RssAnon/ {print $2}", "status"), []
        for percent in 0, 100, 0, 100, 0:
            before = agent("{print $1}", "schedstat")
            vm.run(f"panelctl set {percent} --fade 1000; sleep 6")
            times.append((agent("{print $1}", "schedstat") - before) / 1e6)
        dark = agent("/RssAnon/ {print $2}", "status")
        counts = vm.wakeups(60, "paneld", "paneld-agent")
        yield Row(f"{desktop.back_end}: the agent's CPU time for a fade of 1 s",
                  f"{median(times):.0f} ms")
        yield Row(f"{desktop.back_end}: its RssAnon, bright and dark", f"{bright}, {dark} KiB",
                  dark <= bright + 500)  # a buffer of the screen would take 8,100
        yield Row(f"{desktop.back_end}: wake-ups in 60 s while dark: daemon, agent",
                  f"{counts[0]}, {counts[1]}", counts == [0, 0])
        desktop.stop()
    vm.run(": >/etc/paneld/paneld.conf; systemctl reload paneld")


def steady_light(vm: Vm) -> Iterator[Row]:
    vm.plug(edids.datasheet("B156HAN02.5"), lux=300)
    vm.run("systemctl restart paneld; panelctl auto on")
    vm.wait_until_equal(lambda: vm.get("AmbientLux"), 300)
    vm.run("sleep 15")
    count, proxy = vm.wakeups(60, "paneld", "iio-sensor-prox")
    yield Row("In steady light: wake-ups in 60 s, RssAnon", f"{count}, {vm.private_kib()} KiB",
              count == 0 and vm.private_kib() <= 500)
    vm.run("panelctl auto off; sleep 5")
    unclaimed, = vm.wakeups(60, "iio-sensor-prox")
    yield Row("iio-sensor-proxy's wake-ups in 60 s: claimed, not", f"{proxy}, {unclaimed}", None)


def many_profiles(vm: Vm) -> Iterator[Row]:
    results = {}
    for count in 5, 1000, 10000:
        vm.run(f"text=$(sed s/B156HAN02.2/MODEL/ {PROFILES}/B156HAN02.2.conf)\n"
               f"for i in $(seq {count - 5}); do echo \"${{text//MODEL/X$i}}\" "
               f">{PROFILES}/X$i.conf; done; sync")
        times = []
        for _ in range(5):
            start, ready = vm.run("systemctl restart paneld; systemctl show --value paneld -p "
                                  "ExecMainStartTimestampMonotonic,ActiveEnterTimestampMonotonic"
                                  ).split()
            times.append(abs(int(ready) - int(start)) / 1000)
        results[count] = ms, kib = median(times), vm.private_kib()
        # Memory is counted in pages, and differs by a few between two starts.
        met = kib <= results[5][1] + 32 and (count < 10000 or ms <= 10 * results[1000][0])
        yield Row(f"Start and RssAnon with {count:,} profiles", f"{ms:.0f} ms, {kib} KiB",
                  None if count == 5 else met)


def sandbox(vm: Vm) -> Iterator[Row]:
    ours, theirs = (float(vm.run(f"systemd-analyze security {unit} | tail -n1").split(": ")[1][:3])
                    for unit in ("paneld", "systemd-logind"))
    yield Row("systemd-analyze security: paneld, logind", f"{ours}, {theirs}", ours <= 1.0)


def main() -> int:
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__)
    parser.add_argument("--brightnessctl", type=Path, metavar="PROGRAM",
                        help="a brightnessctl built with logind support, which Debian's lacks")
    options = parser.parse_args()

    vm = Vm(edids.datasheet("B156HAN02.5"), machine=AS_USERS_HAVE_IT)
    try:
        (vm.share / "bin").mkdir()
        for name in "request-timer", "logind-set":
            shutil.copy(TOP / "build/release/tests" / name, vm.share / "bin")
        if options.brightnessctl:
            shutil.copy(options.brightnessctl, vm.share / "bin/brightnessctl-logind")
        vm.run("install /host/bin/* /usr/bin")
        assert vm.run("cat /proc/sys/kernel/randomize_va_space") == "2"

        missed = False
        for rows in (latency(vm), whole_process(vm, bool(options.brightnessctl)), idle(vm),
                     darkening(vm), steady_light(vm), sandbox(vm), many_profiles(vm)):
            for row in rows:
                verdict = {None: "", True: "met", False: "MISSED"}[row.met]
                print(f"{row.what:<56}{row.figure:<28}{verdict}", flush=True)
                missed |= row.met is False
        return int(missed)
    finally:
        vm.close()


if __name__ == "__main__":
    sys.exit(main())
