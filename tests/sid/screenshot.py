"""screenshot.py gnome|kde: prints the first byte of the pixel at the top left of a screenshot."""

import os
import sys
import zlib

from gi.repository import Gio, GLib

bus = Gio.bus_get_sync(Gio.BusType.SESSION)
if sys.argv[1] == "gnome":
    name = "org.gnome.Shell.Screenshot"
    bus.call_sync(name, "/org/gnome/Shell/Screenshot", name, "Screenshot",
                  GLib.Variant("(bbs)", (False, False, "/tmp/shot.png")), None, 0, 900000, None)
    with open("/tmp/shot.png", "rb") as file:
        print(zlib.decompressobj().decompress(file.read().split(b"IDAT")[1], 2)[1])
else:
    name = "org.kde.KWin.ScreenShot2"
    reader, writer = os.pipe()
    bus.call_with_unix_fd_list_sync(
        name, "/org/kde/KWin/ScreenShot2", name, "CaptureScreen",
        GLib.Variant("(sa{sv}h)", ("eDP-1", {}, 0)), None, 0, 900000,
        Gio.UnixFDList.new_from_array([writer]), None)
    print(os.read(reader, 1)[0])
