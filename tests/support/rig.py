"""The real programs on a private bus, over mock devices and a temporary root."""

import getpass
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Optional

from gi.repository import Gio, GLib

from . import BUS_NAME, PANEL0, TOP, wait_for
from .devices import Backlight, Devices

# The system bus's own defaults, with the project's policy on top. A client that leaves its
# handshake unfinished is dropped sooner, so that a slow desktop shows it.
BUS_CONFIG = """<busconfig>
  <listen>unix:path={socket}</listen>
  <auth>EXTERNAL</auth>
  <limit name="auth_timeout">5000</limit>
  <policy context="default">
    <allow user="*"/>
    <allow send_type="signal"/>
    <allow send_type="method_return" send_requested_reply="true"/>
    <allow send_type="error" send_requested_reply="true"/>
    <allow receive_type="*"/>
    <allow send_destination="org.freedesktop.DBus"/>
  </policy>
  <include>{policy}</include>
  <policy user="{user}"><allow own="*"/><allow send_type="method_call"/></policy>
</busconfig>
"""


class Rig:
    def __init__(self, build: str):
        self.build = TOP / "build" / build
        self.devices = Devices()
        self.daemon: Optional[subprocess.Popen[bytes]] = None

        self.root = Path(tempfile.mkdtemp(prefix="paneld-"))
        self.root.chmod(0o755)
        shutil.copytree(TOP / "conf/panels.d", self.root / "usr/share/paneld/panels.d")
        for directory in "etc/paneld/panels.d", "var/lib/paneld", "run/paneld":
            (self.root / directory).mkdir(parents=True)

        self.address = f"unix:path={self.root}/bus"
        self.env = dict(
            os.environ,
            DBUS_SYSTEM_BUS_ADDRESS=self.address,
            UMOCKDEV_DIR=self.devices.testbed.get_root_dir(),
            ASAN_OPTIONS="verify_asan_link_order=0:exitcode=99",
            UBSAN_OPTIONS="exitcode=99",  # by default 1, which would pass for a refusal
            PATH=f"{self.build}/src:{os.environ['PATH']}",
        )
        config = self.root / "bus.conf"
        config.write_text(BUS_CONFIG.format(socket=self.root / "bus", user=getpass.getuser(),
                                            policy=TOP / "dbus/org.paneld.Panel1.conf"))
        self.bus = subprocess.Popen(["dbus-daemon", f"--config-file={config}", "--print-address"],
                                    stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert self.bus.stdout and self.bus.stdout.readline()
        self.connection = self.connect()

    def connect(self) -> Gio.DBusConnection:
        flags = Gio.DBusConnectionFlags
        return Gio.DBusConnection.new_for_address_sync(
            self.address, flags.AUTHENTICATION_CLIENT | flags.MESSAGE_BUS_CONNECTION, None, None)

    def add_laptop(self, edid: bytes, max_brightness: int = 19200,
                   **attributes: Any) -> Backlight:
        self.connector = self.devices.connector(self.devices.gpu(), "card0-eDP-1", edid)
        self.adapter = self.devices.supply("AC", type="Mains", online=1)
        self.battery = self.devices.supply("BAT0", type="Battery")
        return self.devices.backlight(self.connector, "intel_backlight", max_brightness,
                                      **attributes)

    def configure(self, text: str, name: str = "paneld.conf") -> Path:
        path = self.root / "etc/paneld" / name
        path.write_text(text)
        return path

    def start(self, *libraries: str, verbose: bool = False) -> None:
        """libraries are preloaded, besides those that record writes and hide the seat."""
        paths = [f"{self.build}/tests/{name}.so" for name in ("write-spy", "no-seat", *libraries)]
        preload = ":".join([*paths, os.environ["LD_PRELOAD"]])
        with open(self.root / "log", "ab") as log:
            daemon = subprocess.Popen(["paneld", "--root", self.root, *["--verbose"] * verbose],
                                      stderr=log, env=dict(self.env, LD_PRELOAD=preload))
        self.daemon = daemon
        wait_for(lambda: daemon.poll() is not None or self.answers())
        assert daemon.poll() is None, self.log()

    def answers(self) -> bool:
        try:
            self.call("Ping", interface="org.freedesktop.DBus.Peer")
        except GLib.Error:
            return False
        return True

    def stop(self) -> None:
        """Fails if the daemon had died, or if a sanitizer finds a leak."""
        if self.daemon:
            daemon, self.daemon = self.daemon, None
            daemon.terminate()
            assert daemon.wait(30) == 0, self.log()

    def crash(self) -> None:
        assert self.daemon
        self.daemon.kill()
        self.wait_for_exit()

    def reboot(self, backlight: Backlight) -> None:
        """Firmware lights the panel fully."""
        self.stop()
        for mark in (self.root / "run/paneld").iterdir():
            mark.unlink()
        backlight.set("brightness", (backlight.directory / "max_brightness").read_bytes())
        self.start()

    def saved(self) -> str:
        return "".join(path.read_text() for path in self.root.glob("var/lib/paneld/*.state"))

    def wait_for_exit(self) -> int:
        assert self.daemon
        daemon, self.daemon = self.daemon, None
        return daemon.wait(30)

    def close(self) -> None:
        try:
            self.stop()
        finally:
            self.bus.terminate()
            self.bus.communicate()
            shutil.rmtree(self.root)

    def log(self) -> str:
        path = self.root / "log"
        return path.read_text() if path.exists() else ""

    def call(self, method: str, types: str = "", *arguments: Any, path: str = PANEL0,
             interface: str = BUS_NAME) -> Any:
        return self.connection.call_sync(BUS_NAME, path, interface, method,
                                         GLib.Variant(f"({types})", arguments), None, 0, 30000,
                                         None).unpack()

    def get(self, name: str, path: str = PANEL0) -> Any:
        return self.call("Get", "ss", BUS_NAME, name, path=path,
                         interface="org.freedesktop.DBus.Properties")[0]

    def panels(self) -> dict[str, dict[str, Any]]:
        objects = self.call("GetManagedObjects", path="/org/paneld",
                            interface="org.freedesktop.DBus.ObjectManager")[0]
        return {path: found[BUS_NAME] for path, found in objects.items() if BUS_NAME in found}

    def run(self, *command: Any, status: Optional[int] = 0, stdin: Optional[bytes] = None) -> str:
        """Returns standard output, and standard error too unless success is expected."""
        done = subprocess.run(command, env=self.env, capture_output=True, input=stdin, timeout=60,
                              stdin=subprocess.DEVNULL if stdin is None else None)
        assert status in (None, done.returncode), (done.returncode, done.stdout, done.stderr)
        return (done.stdout + (done.stderr if status != 0 else b"")).decode()

    def ctl(self, *arguments: Any, status: Optional[int] = 0,
            stdin: Optional[bytes] = None) -> str:
        return self.run("panelctl", "--root", self.root, *arguments, status=status, stdin=stdin)

    def json(self, *arguments: Any, stdin: Optional[bytes] = None) -> Any:
        return json.loads(self.ctl("--json", *arguments, stdin=stdin))
