"""Starts and inspects real desktops on the virtual laptop."""

import json
import re
import shlex
from typing import Any, Optional

from .vm import PATIENCE, Vm

MUTTER = ("org.gnome.Mutter.DisplayConfig /org/gnome/Mutter/DisplayConfig "
          "org.gnome.Mutter.DisplayConfig")
# Sends sway one message, of a type and a text. swaymsg would give up after 3 s.
SWAY_IPC = """
use Socket;
my ($path, $type, $text) = @ARGV;
socket(S, AF_UNIX, SOCK_STREAM, 0) && connect(S, pack_sockaddr_un($path)) or die "$path: $!";
syswrite(S, pack("a6LLa*", "i3-ipc", length $text, $type, $text));
read(S, my $header, 14) == 14 or die "sway hung up";
read(S, my $reply, unpack("x6L", $header));
print $reply;
"""


class Desktop:
    back_end: str
    start_command: str
    environment = "WAYLAND_DISPLAY=wayland-0 QT_QPA_PLATFORM=wayland"

    def __init__(self, vm: Vm):
        self.vm = vm

    def run(self, command: str, status: Optional[int] = 0) -> str:
        return self.vm.run(f"HOME=/home/user USER=user XDG_RUNTIME_DIR=/run/user/1000 "
                           f"{self.environment} setpriv --reuid=user --regid=user --init-groups "
                           f"bash -ec {shlex.quote(command)}", status)

    def insist(self, command: str, timed_out: int) -> str:
        """Repeats a command for as long as it gives up on a busy desktop, with that status."""
        return self.run(f'until out=$({command}); do (($? == {timed_out} && SECONDS < {PATIENCE})) '
                        '|| { echo "$out"; exit 1; }; done; echo "$out"')

    def busctl(self, arguments: str, status: Optional[int] = 0) -> str:
        """By itself, busctl gives a busy desktop only 25 s."""
        return self.run(f"SYSTEMD_BUS_TIMEOUT={PATIENCE} busctl --user {arguments}", status)

    def start(self) -> None:
        self.vm.run("systemctl reset-failed; " + self.start_command)
        self.vm.wait_for(self.is_up)

    def is_up(self) -> bool:
        try:
            return bool(self.layout())
        except (AssertionError, ValueError):
            return False

    def start_agent(self) -> None:
        self.run("systemctl --user import-environment WAYLAND_DISPLAY; "
                 "systemctl --user start paneld-agent")
        self.wait_for_agent()

    def wait_for_agent(self) -> None:
        self.vm.wait_until_equal(lambda: self.vm.get("Desktop"), self.back_end)

    def has_seen(self, level: int) -> bool:
        """Whether its own keys would step on from this level. Most read sysfs at each press."""
        return True

    def stop(self) -> None:
        self.vm.run("systemctl stop 'desktop.*'; loginctl terminate-user user || true")

    def layout(self) -> Any:
        """All about the outputs but their rates."""
        raise NotImplementedError

    def customise(self) -> None:
        """Gives the panel a scale or a rotation."""
        raise NotImplementedError


class Sway(Desktop):
    back_end = "sway"
    start_command = ("echo 'exec paneld-agent' >/etc/sway-test; "
                     "as-user desktop sway -c /etc/sway-test")
    environment = "WAYLAND_DISPLAY=wayland-1"
    RUN_COMMAND, GET_OUTPUTS = 0, 3

    def ask(self, kind: int, text: str = "") -> Any:
        return json.loads(self.run(
            f"perl -e {shlex.quote(SWAY_IPC)} $(ls -t /run/user/1000/sway-ipc.* | head -n1) "
            f"{kind} {shlex.quote(text)}"))

    def is_up(self) -> bool:
        """Asking is costly, and would slow down the login."""
        has_socket = self.vm.run("compgen -G '/run/user/1000/sway-ipc.*'", status=None)
        return bool(has_socket) and super().is_up()

    def message(self, command: str) -> None:
        results = self.ask(self.RUN_COMMAND, command)
        assert all(result["success"] for result in results), results

    def start_agent(self) -> None:
        self.wait_for_agent()

    def layout(self) -> Any:
        keys = "active", "rect", "scale", "transform"
        return {output["name"]: [output.get(key) for key in keys]
                for output in self.ask(self.GET_OUTPUTS)}

    def customise(self) -> None:
        self.message("output eDP-1 scale 1.5 transform 90")

    def whiten(self) -> None:
        self.message("seat * hide_cursor 100; output * bg #ffffff solid_color")


class Mutter(Desktop):
    back_end = "gnome"
    start_command = ("as-user desktop -E XDG_SESSION_TYPE=wayland -E LP_NO_RAST=true "
                     "-E GALLIVM_PERF=nopt mutter --wayland --no-x11")

    def state(self) -> Any:
        return json.loads(self.busctl(f"-j call {MUTTER} GetCurrentState"))["data"]

    def layout(self) -> Any:
        return self.state()[2]

    def modes(self, size: str) -> dict[str, str]:
        """Each monitor's fastest mode of that size, or else of any, as apply() wants it."""
        return {spec[0]: f"{spec[0]} {max(modes, key=lambda mode: size in mode[0])[0]} 0"
                for spec, modes, _ in self.state()[1]}

    def apply(self, *logical: str, method: int = 1) -> None:
        self.busctl(f"call {MUTTER} ApplyMonitorsConfig 'uua(iiduba(ssa{{sv}}))a{{sv}}' "
                    f"{self.state()[0]} {method} {len(logical)} {' '.join(logical)} 0")

    def customise(self) -> None:
        modes = self.modes("1024x768")
        panel = modes.pop("eDP-1")
        self.apply(f"0 0 1 1 true 1 {panel}",
                   *(f"1080 0 1 0 false 1 {monitor}" for monitor in modes.values()))


class KWin(Desktop):
    back_end = "kde"
    start_command = ("as-user desktop -E XDG_SESSION_TYPE=wayland -E KWIN_COMPOSE=Q "
                     "kwin_wayland --drm")

    def outputs(self) -> Any:
        return json.loads(self.insist("timeout 30 kscreen-doctor -j 2>/dev/null", 124))["outputs"]

    def layout(self) -> Any:
        return {output["name"]: [output[key] for key in ("enabled", "pos", "scale", "rotation")]
                for output in self.outputs()}

    def customise(self) -> None:
        self.run("kscreen-doctor output.eDP-1.scale.2 output.eDP-1.rotation.inverted")


class Xorg(Desktop):
    back_end = "x11"
    start_command = "as-user desktop -E XDG_SESSION_TYPE=x11 Xorg :0 vt2 -keeptty -noreset"
    environment = "DISPLAY=:0"

    def start_agent(self) -> None:
        self.run("setsid -f paneld-agent 2>/tmp/agent.log")
        self.wait_for_agent()

    def layout(self) -> Any:
        return re.findall(r".* connected .*", self.run("xrandr --current"))

    def customise(self) -> None:
        self.run("xrandr --output eDP-1 --rotate left")

    def whiten(self) -> None:
        self.run("xrandr --output HDMI-1 --right-of eDP-1; xsetroot -solid white")
