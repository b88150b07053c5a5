"""A stand-in for the DisplayConfig service of Cinnamon or GNOME, on a rig's bus."""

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
