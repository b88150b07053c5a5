"""Stand-ins for Wayland compositors, written from their source: enough of the wire protocol for
paneld-agent, and the sockets of sway, Hyprland and niri."""

import json
import re
import socket
import struct
import threading
import time
from pathlib import Path
from typing import Any, Callable, Optional, Union

RATES = 60052, 48042  # in millihertz


class Server:
    """Calls handle for each connection, in a thread."""

    def __init__(self, path: Path, handle: Callable[[socket.socket], None]):
        path.parent.mkdir(parents=True, exist_ok=True)
        self.path = path
        self.sockets = [socket.socket(socket.AF_UNIX)]
        self.sockets[0].bind(str(path))
        self.sockets[0].listen()
        threading.Thread(target=self._accept, args=(handle,), daemon=True).start()

    def _accept(self, handle: Callable[[socket.socket], None]) -> None:
        def serve(client: socket.socket) -> None:
            with client:
                try:
                    handle(client)
                except OSError:
                    pass

        while True:
            try:
                self.sockets.append(self.sockets[0].accept()[0])
            except OSError:
                return
            threading.Thread(target=serve, args=(self.sockets[-1],), daemon=True).start()

    def close(self) -> None:
        self.path.unlink(missing_ok=True)
        for each in self.sockets:
            if each.fileno() >= 0:
                try:
                    each.shutdown(socket.SHUT_RDWR)
                except OSError:
                    pass
        self.sockets[0].close()


class Compositor:
    """Has a panel, a monitor, idle notifications and zwlr_output_manager_v1. A monitor that
    mirrors is enabled, but has no wl_output."""

    INPUT_MS = 3000  # of the agent's watch for input
    PANEL, MODES, MONITOR = 0xFF000000, (0xFF000001, 0xFF000002), 0xFF000003

    def __init__(self, directory: Path, name: str = "eDP-1"):
        self.name = name
        self.millihertz = RATES[0]
        self.variable = False
        self.mirrored = self.extended = False
        self.cosmic_vrr = 0  # 1 is for full-screen windows, and 2 is always
        self.busy_for = 0  # so many clients get no answer
        self.globals = ["wl_seat", "ext_idle_notifier_v1", "zwlr_output_manager_v1"]
        self.requests: list[Any] = []  # all that would change an output
        self.idle_ms: Optional[int] = None
        self.objects: dict[str, int] = {}  # the latest of each interface
        self.servers = [Server(directory / "wayland-0", self._serve)]

    def extend(self) -> "Compositor":
        """Before the agent starts."""
        self.extended = True
        self.globals += [f"wl_output {self.name}", "wl_output HDMI-A-1"]
        return self

    def close(self) -> None:
        for server in self.servers:
            server.close()

    def send(self, target: int, opcode: int, *arguments: Union[int, str]) -> None:
        body = b""
        for argument in arguments:
            if isinstance(argument, str):
                text = argument.encode() + b"\0"
                body += struct.pack("I", len(text)) + text + bytes(-len(text) % 4)
            else:
                body += struct.pack("I", argument)
        self.client.sendall(struct.pack("IHH", target, opcode, 8 + len(body)) + body)

    def set_idle(self, idle: bool) -> None:
        self.send(self.objects["notification"], 0 if idle else 1)

    def set_input(self, there_is: bool) -> None:
        self.send(self.objects["input notification"], 1 if there_is else 0)

    def announce_heads(self) -> None:
        self.send(self.PANEL, 4, 1)
        self.send(self.PANEL, 5, self.MODES[RATES.index(self.millihertz)])
        self.send(self.PANEL, 13, self.variable or self.cosmic_vrr > 0)
        self.send(self.MONITOR, 4, self.mirrored or self.extended)
        if f"wl_output {self.name}" in self.objects:
            self.send(self.objects[f"wl_output {self.name}"], 1, 1, 1920, 1080, self.millihertz)
        self.send(self.objects["zwlr_output_manager_v1"], 1, 1)

    def _add_heads(self, manager: int) -> None:
        self.send(manager, 0, self.PANEL)
        self.send(self.PANEL, 0, self.name)
        for mode, millihertz in zip(self.MODES, RATES):
            self.send(self.PANEL, 3, mode)
            self.send(mode, 0, 1920, 1080)
            self.send(mode, 1, millihertz)
        self.send(manager, 0, self.MONITOR)
        self.send(self.MONITOR, 0, "HDMI-A-1")
        self.announce_heads()

    def _serve(self, client: socket.socket) -> None:
        if self.busy_for > 0:
            self.busy_for -= 1
            while client.recv(4096):
                pass
            return
        self.client = client
        self.objects = {"display": 1}
        while header := client.recv(8, socket.MSG_WAITALL):
            target, opcode, size = struct.unpack("IHH", header)
            body = client.recv(size - 8, socket.MSG_WAITALL) if size > 8 else b""
            kind = {number: kind for kind, number in self.objects.items()}.get(target)
            self._handle((kind, opcode), target, struct.unpack(f"{len(body) // 4}I", body))

    def _handle(self, request: tuple[Optional[str], int], target: int, words: Any) -> None:
        if request == ("display", 0):
            self.send(words[0], 0, 0)
        elif request == ("display", 1):
            self.objects["registry"] = words[0]
            for number, interface in enumerate(self.globals):
                version = 4 if "output" in interface or interface == "wl_compositor" else 1
                self.send(words[0], 0, number, interface.split()[0], version)
        elif request == ("registry", 0):
            self.objects[self.globals[words[0]]] = words[-1]
            if self.globals[words[0]] == "zwlr_output_manager_v1":
                self._add_heads(words[-1])
            elif "wl_output" in self.globals[words[0]]:
                self.send(words[-1], 1, 1, 1920, 1080, self.millihertz)
                self.send(words[-1], 4, self.globals[words[0]].split()[1])
        elif request == ("zcosmic_output_manager_v1", 0):
            self.send(words[0], 3, self.cosmic_vrr)
        elif request == ("ext_idle_notifier_v1", 1) and words[1] == self.INPUT_MS:
            self.objects["input notification"] = words[0]
        elif request == ("ext_idle_notifier_v1", 1):
            self.objects["notification"], self.idle_ms = words[:2]
        elif request == ("zwlr_output_manager_v1", 0):
            self.objects["configuration"] = words[0]
        elif request == ("configuration", 0):
            self.objects["entry"] = words[0]
        elif request == ("entry", 0):
            self.millihertz = RATES[self.MODES.index(words[0])]
        elif request == ("configuration", 2):
            self.requests.append(self.millihertz)
            self.send(target, 0)
            self.announce_heads()


class WithLayers(Compositor):
    """Takes one overlay at a time, and notes what that shows. It also lends a gamma ramp."""

    MADE_BY: dict[tuple[Optional[str], int], str] = {
        ("wl_compositor", 0): "surface", ("wl_shm", 0): "pool", ("pool", 0): "buffer",
        ("zwlr_layer_shell_v1", 0): "layer", ("zwlr_gamma_control_manager_v1", 0): "ramp"}

    def __init__(self, directory: Path):
        super().__init__(directory)
        self.extend()
        self.globals += ["wl_compositor", "wl_shm", "zwlr_layer_shell_v1", "wp_viewporter",
                         "zwlr_gamma_control_manager_v1"]
        self.frames: list[tuple[float, int]] = []  # a time in ms, and an opacity
        self.pool_bytes = 0

    @property
    def opacity(self) -> Optional[int]:
        """None while there is no overlay."""
        return self.frames[-1][1] if "layer" in self.objects and self.frames else None

    def renew_panel(self) -> None:
        """As labwc does after a console. The ramp is said to have failed, and the overlay is lost
        without a word."""
        panel = f"wl_output {self.name}"
        old = self.globals.index(panel)
        self.globals[old] = "gone"
        self.globals.append(panel)
        self.objects.pop("layer", None)
        if "ramp" in self.objects:
            self.send(self.objects.pop("ramp"), 1)
        self.send(self.objects["registry"], 1, old)
        self.send(self.objects["registry"], 0, len(self.globals) - 1, "wl_output", 4)

    def _handle(self, request: tuple[Optional[str], int], target: int, words: Any) -> None:
        super()._handle(request, target, words)
        if request in self.MADE_BY:
            self.objects[self.MADE_BY[request]] = words[0]
        if request == ("wl_shm", 0):
            self.pool_bytes = words[1]
        elif request == ("zwlr_layer_shell_v1", 0):
            self.send(words[0], 0, 1, 1920, 1080)
        elif request == ("zwlr_gamma_control_manager_v1", 0):
            self.send(words[0], 0, 256)
        elif request == ("pool", 0):
            self.frames.append((time.monotonic() * 1000, words[1] // (words[3] * words[4])))
        elif request == ("layer", 7):
            del self.objects["layer"]


class WithSocket(Compositor):
    socket_name: str
    subscription: Optional[bytes] = None
    reload_event: bytes

    def __init__(self, directory: Path, name: str = "eDP-1"):
        super().__init__(directory, name)
        self.nonsense: Optional[bytes] = None  # the answer to everything; b"" is silence
        self.obeys = True
        self.custom = False  # the user has given the panel a mode of their own
        self.stream: Optional[socket.socket] = None
        self.servers.append(Server(directory / self.socket_name, self._serve_socket))

    def _serve_stream(self, client: socket.socket) -> None:
        self.stream = client
        client.recv(1)

    def _serve_socket(self, client: socket.socket) -> None:
        request = client.recv(4096)
        if request == self.subscription:
            self._serve_stream(client)
        elif request:
            if self.nonsense == b"":
                client.recv(1)
            client.sendall(self.answer(request) if self.nonsense is None else self.nonsense)

    def pick(self, millihertz: int) -> None:
        """As a person does it, with the compositor's own command. It needs extend()."""
        self.millihertz = millihertz
        self.send(self.objects[f"wl_output {self.name}"], 1, 1, 1920, 1080, millihertz)
        self.send(self.objects[f"wl_output {self.name}"], 2)

    def reload(self) -> None:
        assert self.stream
        self.stream.sendall(self.reload_event)
        self.pick(RATES[0])

    def take(self, request: Any, hz: float) -> None:
        self.requests.append(request)
        if self.obeys:
            self.millihertz = min(RATES, key=lambda rate: abs(rate - 1000 * hz))

    def answer(self, request: bytes) -> bytes:
        raise NotImplementedError


class Sway(WithSocket):
    socket_name = "sway-ipc.0.1.sock"
    subscription = b"i3-ipc" + struct.pack("II", 13, 2) + b'["workspace"]'
    reload_event = (b"i3-ipc" + struct.pack("II", 52, 0x80000000)
                    + b'{ "change": "reload", "old": null, "current": null }')

    def answer(self, request: bytes) -> bytes:
        def mode(millihertz: int) -> Any:
            return {"width": 1920, "height": 1080, "refresh": millihertz}

        reply: Any = [{"name": self.name, "active": True,
                       "current_mode": mode(75000 if self.custom else self.millihertz),
                       "modes": [mode(rate) for rate in RATES],
                       "adaptive_sync_status": "enabled" if self.variable else "disabled"}]
        if command := request[14:].decode():
            self.take(command, float(re.findall(r"@([\d.]+)", command)[0]))
            reply = [{"success": True}]
        text = json.dumps(reply).encode()
        return b"i3-ipc" + struct.pack("I", len(text)) + request[10:14] + text


class Niri(WithSocket):
    socket_name = "niri.wayland-0.1.sock"
    subscription = b'"EventStream"\n'
    reload_event = b'{"ConfigLoaded":{"failed":false}}\n'

    def answer(self, request: bytes) -> bytes:
        asked = json.loads(request)
        reply: Any = {"Outputs": {self.name: {
            "name": self.name, "current_mode": RATES.index(self.millihertz),
            "modes": [{"width": 1920, "height": 1080, "refresh_rate": rate} for rate in RATES],
            "vrr_enabled": self.variable, "is_custom_mode": self.custom}}}
        if asked != "Outputs":
            self.take(asked, asked["Output"]["action"]["Mode"]["mode"]["Specific"]["refresh"])
            reply = {"OutputConfigChanged": "Applied"}
        return json.dumps({"Ok": reply}).encode() + b"\n"


class OldHyprland(WithSocket):
    """Configured by hyprland.conf. The panel is scaled by 4/3, rotated, and in 10 bits."""

    socket_name = "hypr/instance/.socket.sock"
    reload_event = b"configreloaded>>\n"

    def __init__(self, directory: Path, name: str = "eDP-1"):
        super().__init__(directory, name)
        self.servers.append(Server(directory / "hypr/instance/.socket2.sock", self._serve_stream))

    def answer(self, request: bytes) -> bytes:
        command = request.decode().split("/", 1)[1]
        if command.startswith("keyword monitor "):
            self.take(command, float(re.findall(r"@([\d.]+)", command)[0]))
            return b"ok"
        if command != "monitors all":
            return b"unknown request"
        return json.dumps([{
            "id": 0, "name": self.name, "width": 1920, "height": 1080, "x": 2560, "y": 0,
            "refreshRate": 75 if self.custom else self.millihertz / 1000,
            "scale": 1.33, "transform": 1,
            "vrr": self.variable, "disabled": False, "currentFormat": "XRGB2101010",
            "mirrorOf": "none", "availableModes": [f"1920x1080@{r / 1000:.2f}Hz" for r in RATES],
        }]).encode()
