"""Stand-ins for logind, polkit and a desktop's agent, on a rig's private bus."""

import threading
import time
from typing import Any, Callable, Optional

from gi.repository import Gio, GLib

from . import BUS_NAME
from .rig import Rig

threading.Thread(target=GLib.MainLoop().run, daemon=True).start()


class Peer:
    def __init__(self, rig: Rig, name: Optional[str] = None):
        self.connection = rig.connect()
        self.connection.add_filter(self._filter)
        self.calls: list[Any] = []
        self.hung = False
        self.unanswered: list[Gio.DBusMessage] = []
        if name:
            self.call("org.freedesktop.DBus", "/", "org.freedesktop.DBus", "RequestName", "su",
                      name, 0)

    def call(self, name: str, path: str, interface: str, method: str, types: str,
             *arguments: Any) -> None:
        self.connection.call_sync(name, path, interface, method,
                                  GLib.Variant(f"({types})", arguments), None, 0, 30000, None)

    def emit(self, path: str, interface: str, member: str, types: str, *arguments: Any,
             to: Optional[str] = None) -> None:
        self.connection.emit_signal(to, path, interface, member,
                                    GLib.Variant(f"({types})", arguments))
        self.call(BUS_NAME, "/", "org.freedesktop.DBus.Peer", "Ping", "")

    def _filter(self, connection: Gio.DBusConnection, message: Gio.DBusMessage,
                incoming: bool) -> Optional[Gio.DBusMessage]:
        if not incoming or message.get_message_type() != Gio.DBusMessageType.METHOD_CALL:
            return message.copy()
        GLib.idle_add(self._reply, message.copy())
        return None

    def _reply(self, call: Gio.DBusMessage) -> None:
        arguments = call.get_body().unpack() if call.get_body() else ()
        self.calls.append(arguments)
        if self.hung:
            self.unanswered.append(call)
            return
        reply = call.new_method_reply()
        reply.set_body(self.answer(*arguments))
        self.connection.send_message(reply, 0)

    def wake(self) -> None:
        """Ends a hang, and answers what came in during it."""
        self.hung = False
        while self.unanswered:
            GLib.idle_add(self._reply, self.unanswered.pop(0))

    def answer(self, *arguments: Any) -> GLib.Variant:
        raise NotImplementedError

    def close(self) -> None:
        self.connection.close_sync(None)


class Logind(Peer):
    def __init__(self, rig: Rig):
        self.lid_closed = False
        self.inhibited = ""
        self.login_time = time.monotonic()
        super().__init__(rig, "org.freedesktop.login1")

    def answer(self, *arguments: Any) -> GLib.Variant:
        if arguments == ("org.freedesktop.login1.Session",):
            # A time from before this machine's boot wraps around, and so does a sum with it.
            since = GLib.Variant("t", int(self.login_time * 1e6) % 2**64)
            return GLib.Variant("(a{sv})", ({"TimestampMonotonic": since},))
        if arguments[1] == "BlockInhibited":
            return GLib.Variant("(v)", (GLib.Variant("s", self.inhibited),))
        return GLib.Variant("(v)", (GLib.Variant("b", self.lid_closed),))

    def announce(self, name: str, value: Any, types: str = "b") -> None:
        """Signals a change of a property, and returns once the daemon has handled that."""
        self.emit("/org/freedesktop/login1", "org.freedesktop.DBus.Properties", "PropertiesChanged",
                  "sa{sv}as", "org.freedesktop.login1.Manager", {name: GLib.Variant(types, value)},
                  [])

    def prepare_for_sleep(self, sleeping: bool) -> None:
        """Returns once the daemon has handled the signal."""
        self.emit("/org/freedesktop/login1", "org.freedesktop.login1.Manager", "PrepareForSleep",
                  "b", sleeping)


class Polkit(Peer):
    def __init__(self, rig: Rig, grants: bool):
        self.grants = grants
        super().__init__(rig, "org.freedesktop.PolicyKit1")

    def answer(self, *arguments: Any) -> GLib.Variant:
        return GLib.Variant("((bba{ss}))", ((self.grants, False, {}),))


class PowerProfiles(Peer):
    NAMES = "org.freedesktop.UPower.PowerProfiles", "net.hadess.PowerProfiles"

    def __init__(self, rig: Rig, profile: str, name: str = NAMES[0]):
        self.name = name
        self.profile = GLib.Variant("s", profile)
        super().__init__(rig, name)

    def answer(self, *arguments: Any) -> GLib.Variant:
        return GLib.Variant("(v)", (self.profile,))

    def choose(self, profile: str) -> None:
        self.profile = GLib.Variant("s", profile)
        self.emit("/" + self.name.replace(".", "/"), "org.freedesktop.DBus.Properties",
                  "PropertiesChanged", "sa{sv}as", self.name, {"ActiveProfile": self.profile}, [])


class Agent(Peer):
    """As paneld-agent 0.1 talks."""

    def __init__(self, rig: Rig, hz: float, output: str = "eDP-1"):
        super().__init__(rig)
        self.output = output
        self.obeys = True
        self.report(hz)

    def report(self, hz: float) -> None:
        self.hz = hz
        self.call(BUS_NAME, "/org/paneld", BUS_NAME + ".Manager", "ReportOutputs", "ssa(sd)",
                  "kde", "", [(self.output, hz)])

    def answer(self, *arguments: Any) -> GLib.Variant:
        self.report(arguments[1] if self.obeys else self.hz)
        return GLib.Variant("()", ())


class TellingAgent(Agent):
    """As today's talks. during_switch stands for what the desktop does by the way."""

    def __init__(self, rig: Rig, hz: float, desktop: str = "sway", **facts: Any):
        self.desktop = desktop
        self.facts = facts
        self.levels: list[float] = []  # or slider positions, that it was handed
        self.pictures: list[tuple[float, float]] = []  # a time in ms, and a share that it was told
        self.during_switch: Callable[[], object] = lambda: None
        super().__init__(rig, hz)

    def _reply(self, call: Gio.DBusMessage) -> None:
        if call.get_member() != "SetPicture":
            return super()._reply(call)
        self.pictures.append((time.monotonic() * 1000, call.get_body().unpack()[1]))
        self.connection.send_message(call.new_method_reply(), 0)

    def tell(self, **facts: Any) -> None:
        self.facts.update(facts)
        self.report(self.hz)

    def ask(self, control: str, value: float = 0) -> None:
        self.call(BUS_NAME, "/org/paneld", BUS_NAME + ".Manager", "Ask", "sd", control, value)

    def report(self, hz: float) -> None:
        types = {bool: "b", int: "u", float: "d", str: "s", list: "as"}
        facts = {key: GLib.Variant(types[type(value)], value) for key, value in self.facts.items()}
        self.hz = hz
        self.call(BUS_NAME, "/org/paneld", BUS_NAME + ".Manager", "Report", "ssa(sd)a{sv}",
                  self.desktop, "", [(self.output, hz)], facts)

    def answer(self, *arguments: Any) -> GLib.Variant:
        if not arguments or isinstance(arguments[0], (int, float)):
            self.levels += arguments[:1]
            return GLib.Variant("()", ())
        self.during_switch()
        return super().answer(*arguments)


class SensorProxy(Peer):
    """iio-sensor-proxy, telling only its claimant of the light, as newer versions do."""

    NAME, PATH = "net.hadess.SensorProxy", "/net/hadess/SensorProxy"

    def __init__(self, rig: Rig, lux: float, has_light: bool = True, unit: str = "lux"):
        self.values = {"HasAmbientLight": GLib.Variant("b", has_light),
                       "LightLevelUnit": GLib.Variant("s", unit),
                       "LightLevel": GLib.Variant("d", lux)}
        self.claimant: Optional[str] = None
        self.error: Optional[str] = None
        super().__init__(rig, self.NAME)

    def _reply(self, call: Gio.DBusMessage) -> None:
        reply = call.new_method_reply()
        if call.get_member() == "GetAll":
            reply.set_body(GLib.Variant("(a{sv})", (self.values,)))
        elif self.error:
            reply = call.new_method_error_literal(f"org.freedesktop.DBus.Error.{self.error}", "No")
        else:
            self.claimant = call.get_sender() if call.get_member() == "ClaimLight" else None
        self.connection.send_message(reply, 0)

    def light(self, lux: float) -> None:
        self.values["HasAmbientLight"] = GLib.Variant("b", True)
        self.values["LightLevel"] = GLib.Variant("d", lux)
        if self.claimant:
            changes: Any = (self.NAME, self.values, [])
            self.connection.emit_signal(self.claimant, self.PATH, "org.freedesktop.DBus.Properties",
                                        "PropertiesChanged", GLib.Variant("(sa{sv}as)", changes))


class Signals:
    """Collects the daemon's signals, as (member, arguments)."""

    def __init__(self, rig: Rig):
        self.seen: list[tuple[str, Any]] = []
        rig.connection.signal_subscribe(None, None, None, None, None, 0, self._on_signal)
        rig.panels()

    def _on_signal(self, *details: Any) -> None:
        self.seen.append((details[4], details[5].unpack()))

    def values(self, name: str) -> list[Any]:
        return [arguments[1][name] for member, arguments in self.seen
                if member == "PropertiesChanged" and name in arguments[1]]
