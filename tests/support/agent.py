"""The real paneld-agent on a rig, under a stand-in for a desktop."""

import subprocess
from typing import Any, TypeVar

from . import wait_for, wait_until_equal
from .devices import Backlight
from .rig import Rig

T = TypeVar("T")


class Session:
    def __init__(self, rig: Rig, backlight: Backlight):
        self.rig, self.backlight = rig, backlight
        self.directory = rig.root / "session"
        self.directory.mkdir()
        self.desktop: Any = None
        self.agent: Any = None

    def start(self, desktop: T, name: str, **variables: str) -> T:
        self.desktop = desktop
        env = {key: value for key, value in self.rig.env.items()
               if key not in ("DISPLAY", "SWAYSOCK", "NIRI_SOCKET") and not key.startswith("XDG_")}
        self.agent = subprocess.Popen(["paneld-agent"], env=dict(
            env, HOME=str(self.directory), XDG_RUNTIME_DIR=str(self.directory),
            WAYLAND_DISPLAY="wayland-0", DBUS_SESSION_BUS_ADDRESS=self.rig.address, **variables))
        wait_until_equal(lambda: self.rig.get("Desktop"), name)
        return desktop

    def stop_agent(self) -> None:
        self.agent.terminate()
        assert self.agent.wait(30) == 0

    def unplug(self) -> None:
        self.rig.adapter.plug(False)

    def wait_for_rate(self, hz: float) -> None:
        wait_until_equal(lambda: self.rig.get("RefreshHz"), hz)

    def wait_for_status(self, words: str) -> None:
        wait_for(lambda: words in self.rig.get("RefreshStatus"), 40)

    def close(self) -> None:
        if self.agent and self.agent.poll() is None:
            self.stop_agent()
        if self.desktop:
            self.desktop.close()
