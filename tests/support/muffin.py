"""Stand-ins for the DisplayConfig service of Cinnamon or GNOME, and for GNOME Shell."""

from typing import Any

from gi.repository import Gio, GLib

from .peers import Peer
from .rig import Rig

CINNAMON, GNOME = "org.cinnamon.Muffin.DisplayConfig", "org.gnome.Mutter.DisplayConfig"
PANEL, HEADSET = ("eDP-1", "AUO", "0x3892", "0"), ("DP-2", "VLV", "Index", "7")
BEAMER = ("HDMI-1", "EPS", "Beamer", "9")


class DisplayConfig(Peer):
    """Has a scaled panel, and a headset that is leased."""

    def __init__(self, rig: Rig, name: str):
        self.current = "60.052"
        self.mirrored = False
        self.applied: list[Any] = []
        super().__init__(rig, name)

    def _reply(self, call: Gio.DBusMessage) -> None:
        if call.get_body() is None:
            call.set_body(GLib.Variant("()", ()))
        super()._reply(call)

    def answer(self, *arguments: Any) -> GLib.Variant:
        if arguments:
            self.applied.append(arguments)
            self.current = arguments[2][0][5][0][1]
            return GLib.Variant("()", ())
        modes = [(name, 1920, 1080, float(name[:6]), 1, [1], {
            "is-current": GLib.Variant("b", name == self.current),
            "refresh-rate-mode": GLib.Variant("s", "variable" if "vrr" in name else "fixed"),
        }) for name in ("60.052", "48.042", "60.052+vrr", "48.042+vrr")]
        monitors = [(PANEL, modes, {}), (HEADSET, [], {"is-for-lease": GLib.Variant("b", True)})]
        if self.mirrored:
            mode = "50.000", 1920, 1080, 50, 1, [1], {"is-current": GLib.Variant("b", True)}
            monitors.append((BEAMER, [mode], {}))
        shown = [PANEL, BEAMER] if self.mirrored else [PANEL]
        return GLib.Variant("(ua((ssss)a(siiddada{sv})a{sv})a(iiduba(ssss)a{sv})a{sv})",
                            (7, monitors, [(0, 0, 1.5, 0, True, shown, {})], {}))


class Shell(Peer):
    """Has found paneld's extension, unless its state is 0."""

    ACTIVE, INACTIVE, ERROR, OUT_OF_DATE, INITIALIZED = 1, 2, 3, 4, 6
    UUID = "follow-backlight@paneld"

    def __init__(self, rig: Rig, version: str, state: int):
        self.version, self.state = version, state
        self.overview = False
        self.members: list[str] = []
        super().__init__(rig, "org.gnome.Shell")

    def _reply(self, call: Gio.DBusMessage) -> None:
        self.members.append(call.get_member())
        super()._reply(call)

    def change(self, state: int) -> None:
        self.state = state
        self.connection.emit_signal(None, "/org/gnome/Shell", "org.gnome.Shell.Extensions",
                                    "ExtensionStateChanged",
                                    GLib.Variant("(sa{sv})", (self.UUID, {})))

    def show_overview(self, shown: bool) -> None:
        self.overview = shown
        self.emit("/org/gnome/Shell", "org.freedesktop.DBus.Properties", "PropertiesChanged",
                  "sa{sv}as", "org.gnome.Shell", {"OverviewActive": GLib.Variant("b", shown)}, [])

    def answer(self, *arguments: Any) -> GLib.Variant:
        if self.members[-1] == "GetAll":
            return GLib.Variant("(a{sv})", ({"ShellVersion": GLib.Variant("s", self.version),
                                             "OverviewActive": GLib.Variant("b", self.overview)},))
        assert arguments == (self.UUID,)
        if self.members[-1] == "EnableExtension":
            self.change(self.ACTIVE)
            return GLib.Variant("(b)", (True,))
        info = {"state": GLib.Variant("d", self.state)} if self.state else {}
        return GLib.Variant("(a{sv})", (info,))


class Notifications(Peer):
    def __init__(self, rig: Rig):
        super().__init__(rig, "org.freedesktop.Notifications")

    def answer(self, *arguments: Any) -> GLib.Variant:
        return GLib.Variant("(u)", (1,))
