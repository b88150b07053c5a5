"""Fills each monitor with a white window, and prints the input that the one on the panel gets."""

import gi

gi.require_version("Gtk", "3.0")
gi.require_version("Gdk", "3.0")
from gi.repository import Gdk, Gtk  # noqa: E402


def fill(monitor):
    window = Gtk.Window()
    # If it asked a bare KWin 6.3 for decorations, the two would argue for ever.
    window.set_titlebar(Gtk.Box())
    window.add_events(Gdk.EventMask.BUTTON_PRESS_MASK)
    window.fullscreen_on_monitor(window.get_screen(), monitor)
    window.show()
    window.get_window().set_cursor(Gdk.Cursor.new_from_name(display, "none"))
    return window


def tell(window, event, name):
    print(name, flush=True)
    return True


display = Gdk.Display.get_default()
style = Gtk.CssProvider()
style.load_from_data(b"window { background: white; }")
Gtk.StyleContext.add_provider_for_screen(Gdk.Screen.get_default(), style, 800)

from_the_right = sorted(range(display.get_n_monitors()),
                        key=lambda monitor: -display.get_monitor(monitor).get_geometry().x)
windows = [fill(monitor) for monitor in from_the_right]
for name in "key-press", "button-press", "focus-in", "focus-out":
    windows[-1].connect(f"{name}-event", tell, name)
Gtk.main()
