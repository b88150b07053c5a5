"""A laptop's sysfs and uevents, in umockdev. The process must run under umockdev-wrapper."""

import functools
import time
from pathlib import Path
from typing import Optional

import gi

from . import Write

gi.require_version("UMockdev", "1.0")
from gi.repository import UMockdev  # noqa: E402


class Device:
    def __init__(self, testbed: UMockdev.Testbed, subsystem: str, name: str,
                 parent: Optional["Device"], attributes: dict[str, object],
                 properties: Optional[dict[str, str]] = None):
        self.testbed = testbed
        self.name = name.split("/")[-1]
        devpath = f"{parent.syspath[4:] if parent else '/devices'}/{name}"
        self.syspath: str = "/sys" + devpath
        self.directory = Path(testbed.get_root_dir() + self.syspath)

        lines = [f"P: {devpath}", f"E: SUBSYSTEM={subsystem}"]
        lines += [f"E: {key}={value}" for key, value in (properties or {}).items()]
        for key, value in attributes.items():
            if not isinstance(value, bytes):
                lines.append(f"A: {key}={value}\\n")
            elif value:
                lines.append(f"H: {key}={value.hex()}")
            else:
                lines.append(f"A: {key}=")
        testbed.add_from_string("\n".join(lines) + "\n")

    def set(self, attribute: str, value: object) -> None:
        """Changes an attribute in one step, without an event."""
        new = self.directory / ".new"
        new.write_bytes(value if isinstance(value, bytes) else f"{value}\n".encode())
        new.rename(self.directory / attribute)

    def event(self, action: str = "change", **properties: str) -> None:
        for key, value in properties.items():
            self.testbed.set_property(self.syspath, key, value)
        self.testbed.uevent(self.syspath, action)

    def remove(self) -> None:
        self.event("remove")
        self.testbed.remove_device(self.syspath)


class Backlight(Device):
    @property
    def level(self) -> int:
        """A shorter number is followed by the tail of the last one, until the file is cut."""
        return int((self.directory / "brightness").read_text().split()[0])

    def write_from_outside(self, level: int) -> float:
        """Returns a time, in ms, from just before the write."""
        before = time.monotonic() * 1000
        self.set("brightness", level)
        self.event(SOURCE="sysfs")
        return before

    def fail_with(self, error: Optional[int]) -> None:
        if error:
            self.set("errno", error)
        else:
            (self.directory / "errno").unlink()

    def writes(self) -> list[Write]:
        """What paneld has written, as write-spy.c saw it."""
        log = self.directory / "writes"
        rows = log.read_text().splitlines() if log.exists() else []
        return [Write(int(ns) / 1e6, int(level)) for ns, level in map(str.split, rows)]


class Supply(Device):
    def plug(self, online: bool) -> float:
        """Returns a time, in ms, from just before the change."""
        before = time.monotonic() * 1000
        self.set("online", int(online))
        self.event()
        return before


@functools.cache
def only_testbed() -> UMockdev.Testbed:
    """A testbed owns the process's environment, so there can be only one."""
    return UMockdev.Testbed.new()


class Devices:
    def __init__(self) -> None:
        self.testbed = only_testbed()
        self.testbed.clear()
        if not UMockdev.in_mock_environment():
            raise RuntimeError("not under umockdev-wrapper, so the real devices would be used")

    def add(self, subsystem: str, name: str, parent: Optional[Device] = None,
            **attributes: object) -> Device:
        return Device(self.testbed, subsystem, name, parent, attributes)

    def gpu(self, address: str = "0000:00:02.0", driver: str = "") -> Device:
        return Device(self.testbed, "pci", f"pci0000:00/{address}", None, {},
                      {"DRIVER": driver} if driver else {})

    def connector(self, gpu: Device, name: str, edid: bytes, status: str = "connected") -> Device:
        card = name.split("-")[0]
        if not (gpu.directory / "drm" / card).exists():
            self.add("drm", f"drm/{card}", gpu)
        return self.add("drm", f"drm/{card}/{name}", gpu, status=status, edid=edid, dpms="On",
                        enabled="enabled")

    def backlight(self, parent: Optional[Device], name: str, max_brightness: int = 19200,
                  properties: Optional[dict[str, str]] = None, **attributes: object) -> Backlight:
        on_connector = parent and parent.name.startswith("card")
        place = "" if on_connector else "backlight/" if parent else "virtual/backlight/"
        defaults = dict(type="raw", max_brightness=max_brightness, brightness=max_brightness,
                        bl_power=0)
        return Backlight(self.testbed, "backlight", place + name, parent,
                         {**defaults, **attributes}, properties)

    def supply(self, name: str, parent: Optional[Device] = None, **attributes: object) -> Supply:
        place = "power_supply/" if parent else "platform/power_supply/"
        return Supply(self.testbed, "power_supply", place + name, parent, attributes)
