"""Whole sessions. Each starts the agent in the way that its users are told to."""

import json
import math
import re
import shlex
from typing import Any

from .desktops import MUTTER, Desktop, KWin, Mutter, Sway, Xorg
from .manual import example

WAYLAND = "as-user desktop -E XDG_SESSION_TYPE=wayland"
X11 = "as-user desktop -E XDG_SESSION_TYPE=x11"
KEY_SHIFT, KEY_BRIGHTNESS_DOWN, KEY_BRIGHTNESS_UP = 42, 224, 225


def percent_of(level: int) -> float:
    return 100 * math.sqrt((level - 960) / (19200 - 960))


def put_config(desktop: Desktop, path: str, text: str) -> None:
    desktop.vm.put(f"/home/user/.config/{path}", text)
    desktop.vm.run("chown -R user: /home/user/.config")


class SwaySession(Sway):
    start_command = f"{WAYLAND} sway"
    config = example("exec paneld-agent") + """
xwayland disable
bindswitch --locked lid:on output eDP-1 disable
bindswitch --locked lid:off output eDP-1 enable
output eDP-1 scale 1.5 position 0 0
output HDMI-A-1 scale {scale} position 1280 200
"""

    def configure(self, scale: int) -> None:
        put_config(self, "sway/config", self.config.format(scale=scale))

    def start(self) -> None:
        self.configure(scale=2)
        super().start()

    def reload(self) -> None:
        self.message("reload")

    def launch(self, command: str) -> None:
        self.message(f"exec {command}")

    def paste(self, lines: str) -> None:
        """As if they had been in the config at the start: a reload would run no exec."""
        for line in lines.replace("\\\n", "").splitlines():
            self.message(line)

    def monitor_scale(self) -> float:
        return float(self.layout()["HDMI-A-1"][2])

    def mirror(self) -> None:
        self.message("output HDMI-A-1 position 0 0")

    def power(self, on: bool) -> None:
        self.message(f"output * power {'on' if on else 'off'}")


class Hyprland(Desktop):
    back_end = "hyprland"
    start_command = f"{WAYLAND} Hyprland"
    environment = "WAYLAND_DISPLAY=wayland-1"
    # The panel's rule does not name it, so the agent's own rule starts from nothing.
    config = example("hyprland.start") + """
hl.bind("switch:on:Lid Switch", function() hl.monitor({output = "eDP-1", disabled = true}) end)
hl.bind("switch:off:Lid Switch", function() hl.monitor({output = "eDP-1", disabled = false}) end)
hl.monitor({output = "desc:AU Optronics", position = "0x0", scale = 1.5, transform = 2})
hl.monitor({output = "HDMI-A-1", position = "1280x200", scale = SCALE})
hl.config({animations = {enabled = false}, xwayland = {enabled = false},
           misc = {disable_hyprland_logo = true, disable_splash_rendering = true,
                   disable_autoreload = true}})
"""

    def control(self, *words: str) -> str:
        return self.insist(f"hyprctl -i 0 {shlex.join(words)}", 6)

    def configure(self, scale: int) -> None:
        put_config(self, "hypr/hyprland.lua", self.config.replace("SCALE", str(scale)))

    def start(self) -> None:
        self.configure(scale=2)
        super().start()

    def start_agent(self) -> None:
        self.wait_for_agent()

    def reload(self) -> None:
        self.control("reload")

    def layout(self) -> Any:
        keys = "scale", "disabled", "x", "y", "width", "height", "transform", "mirrorOf"
        monitors = json.loads(self.control("-j", "monitors", "all"))
        return {monitor["name"]: [monitor[key] for key in keys] for monitor in monitors}

    def monitor_scale(self) -> float:
        return float(self.layout()["HDMI-A-1"][0])

    def mirror(self) -> None:
        self.control("eval", 'hl.monitor({output = "HDMI-A-1", mirror = "eDP-1"})')

    def power(self, on: bool) -> None:
        self.control("dispatch", f'hl.dsp.dpms({{action = "{"on" if on else "off"}"}})')


class Labwc(Desktop):
    back_end = "wlroots"
    start_command = f"{WAYLAND} labwc"

    def start(self) -> None:
        put_config(self, "labwc/autostart", "paneld-agent &\n")
        put_config(self, "labwc/rc.xml",
                   f"<labwc_config><keyboard>{example('<keybind')}</keyboard></labwc_config>")
        super().start()
        self.run("wlr-randr --output eDP-1 --scale 1.5 --output HDMI-A-1 --scale 2 --pos 1280,200")

    def mirror(self) -> None:
        self.run("wlr-randr --output eDP-1 --pos 1280,200")

    def power(self, on: bool) -> None:
        self.run(f"wlopm --{'on' if on else 'off'} '*'")

    def start_agent(self) -> None:
        self.wait_for_agent()

    def layout(self) -> Any:
        return re.findall(r"^(?:\S|  (?:Enabled|Position|Scale|Transform)).*",
                          self.run("wlr-randr"), re.M)


class XorgSession(Xorg):
    def start(self) -> None:
        super().start()
        self.run("xset s off -dpms; xrandr --output HDMI-1 --pos 1920x200 --rotate left")

    def start_agent(self) -> None:
        put_config(self, "i3/config", "# i3 config file (v4)\n" + example("--no-startup-id"))
        self.run("setsid -f i3 &>/tmp/i3.log")
        self.wait_for_agent()

    def launch(self, command: str) -> None:
        self.run(f"setsid -f sh -c {shlex.quote(command)} &>/dev/null")

    def mirror(self) -> None:
        self.run("xrandr --output HDMI-1 --same-as eDP-1")


class WholeXorgSession(Xorg):
    """A session manager, which starts the agent through XDG autostart."""

    power_manager: str  # its name on the bus

    def start(self) -> None:
        Desktop.start(self)
        self.vm.wait_for(lambda: self.power_manager in self.run(
            "sleep 2; busctl --user list --acquired"))
        self.run("xset s off -dpms")

    def power(self, on: bool) -> None:
        self.run("xset dpms force on; xset -dpms" if on else "xset dpms force off")

    def start_agent(self) -> None:
        self.wait_for_agent()


class Xfce(WholeXorgSession):
    start_command = (f"{X11} -E XDG_CURRENT_DESKTOP=XFCE xinit /usr/bin/xfce4-session "
                     "-- :0 vt2 -keeptty")
    power_manager = "org.xfce.PowerManager"


class Cinnamon(WholeXorgSession):
    back_end = "cinnamon"
    start_command = (f"{X11} -E XDG_CURRENT_DESKTOP=X-Cinnamon xinit "
                     "/usr/bin/cinnamon-session-cinnamon -- :0 vt2 -keeptty")
    power_manager = "org.cinnamon.SettingsDaemon.Power"
    RUNNING = "i 2"

    def start(self) -> None:
        """The session is up well before its shell, whose arrival Muffin reports as input."""
        super().start()
        self.vm.wait_for(lambda: self.RUNNING in self.busctl(
            "call org.Cinnamon /org/Cinnamon org.Cinnamon GetRunState", None))


class Wayfire(Labwc):
    start_command = f"{WAYLAND} wayfire"
    environment = "WAYLAND_DISPLAY=wayland-1"
    config = example("[autostart]") + """
autostart_wf_shell = false
[core]
plugins = autostart command
xwayland = false
[output:HDMI-A-1]
scale = 2
position = 1920,200
mode = {mode}
"""

    def configure(self, mode: str) -> None:
        put_config(self, "wayfire.ini", self.config.format(mode=mode))

    def start(self) -> None:
        self.configure("auto")
        Desktop.start(self)

    def mirror(self) -> None:
        """After a switch, Wayfire reads the settings of its outputs only when it starts."""
        self.stop()
        self.vm.wait_until_equal(lambda: self.vm.get("Desktop"), "")
        self.configure("mirror eDP-1")
        Desktop.start(self)
        self.wait_for_agent()


class Plasma(KWin):
    """KWin and PowerDevil, whose unit starts the agent ahead of itself."""

    start_command = (f"{WAYLAND} -E XDG_CURRENT_DESKTOP=KDE kwin_wayland_wrapper --drm "
                     "--no-lockscreen")

    def configure(self, dim_after: int = 0) -> None:
        put_config(self, "powerdevilrc", "".join(
            f"[{source}][Display]\nDimDisplayWhenIdle={str(dim_after > 0).lower()}\n"
            f"DimDisplayIdleTimeoutSec={dim_after}\nTurnOffDisplayWhenIdle=false\n"
            f"[{source}][SuspendAndShutdown]\nAutoSuspendAction=0\n"
            for source in ("AC", "Battery")))

    def start(self) -> None:
        self.configure()
        # A KWin that hangs between a key's press and its release would repeat the key.
        put_config(self, "kcminputrc", "[Keyboard]\nRepeatDelay=600000\n")
        super().start()
        self.run("kscreen-doctor output.HDMI-A-1.scale.2 output.HDMI-A-1.position.1920,200\n"
                 "dbus-update-activation-environment --systemd WAYLAND_DISPLAY "
                 "XDG_CURRENT_DESKTOP=KDE\nsystemctl --user start plasma-powerdevil")
        self.wait_for_powerdevil()

    def wait_for_powerdevil(self) -> None:
        self.vm.wait_for(lambda: self.display)

    def start_agent(self) -> None:
        self.vm.wait_until_equal(lambda: self.vm.get("DesktopRoute"), "asks")

    def kill_agent(self) -> None:
        """For good: the stop comes while systemd waits to start it again."""
        self.run("pkill -KILL paneld-agent; systemctl --user stop paneld-agent-plasma")

    def dim_when_idle(self, on: bool) -> None:
        self.configure(10 * on)
        self.busctl("call org.kde.Solid.PowerManagement /org/kde/Solid/PowerManagement "
                    "org.kde.Solid.PowerManagement refreshStatus")

    def layout(self) -> Any:
        keys = "enabled", "pos", "scale", "rotation", "replicationSource"
        return {output["name"]: [output[key] for key in keys] for output in self.outputs()}

    def mirror(self) -> None:
        """Plasma 6.3 knows only outputs that lie over each other."""
        how = "position.0,0" if self.vm.image == "trixie" else "mirror.eDP-1"
        self.run(f"kscreen-doctor output.HDMI-A-1.{how}")

    def power(self, on: bool) -> None:
        self.run(f"kscreen-doctor --dpms {'on' if on else 'off'}")

    @property
    def display(self) -> str:
        """PowerDevil numbers the screens as they come."""
        name = "org.kde.ScreenBrightness"
        found = self.busctl(f"get-property {name} /org/kde/ScreenBrightness {name} "
                            "DisplaysDBusNames", None)
        displays = [f"{name} /org/kde/ScreenBrightness/{display} {name}.Display"
                    for display in re.findall(r"display\d+", found)]
        return next((display for display in displays
                     if self.busctl(f"get-property {display} IsInternal", None) == "b true"), "")

    def slider(self) -> float:
        return int(self.busctl(f"get-property {self.display} Brightness").split()[1]) / 100

    def has_seen(self, level: int) -> bool:
        asks = self.vm.get("DesktopRoute") == "asks"
        return abs(self.slider() - (percent_of(level) if asks else level / 192)) <= 0.02

    def move_slider(self, percent: float) -> None:
        self.busctl(f"call {self.display} SetBrightness iu {round(percent * 100)} 1")


class PlasmaWithPowerDevilFirst(Plasma):
    """As where systemd does not start the session, and the agent comes from XDG autostart."""

    def start(self) -> None:
        self.vm.run("mkdir -p /home/user/.config/systemd/user; ln -s /dev/null "
                    "/home/user/.config/systemd/user/paneld-agent-plasma.service")
        super().start()

    def start_agent(self) -> None:
        self.run(r"systemctl --user start 'app-paneld\x2dagent@autostart.service'")
        self.wait_for_agent()


class WholePlasma(Plasma):
    start_command = f"{WAYLAND} -E XDG_CURRENT_DESKTOP=KDE startplasma-wayland"

    def start(self) -> None:
        self.configure()
        put_config(self, "kscreenlockerrc", "[Daemon]\nAutolock=false\n")
        put_config(self, "ksplashrc", "[KSplash]\nEngine=none\nTheme=None\n")
        self.vm.run(self.start_command)
        self.wait_for_powerdevil()


class Gnome(Mutter):
    start_command = f"{WAYLAND} -E XDG_CURRENT_DESKTOP=GNOME gnome-session"
    plugin = "org.gnome.settings-daemon.plugins.power"
    extension = "follow-backlight@paneld"
    started_message = "f3ea493c22934e26811cd62abe8e203a"

    # No bus method moves the slider. This lets Eval do it.
    unsafe = "/home/user/.local/share/gnome-shell/extensions/unsafe@test"

    def log_in(self, *settings: str) -> None:
        self.vm.put(f"{self.unsafe}/metadata.json", json.dumps({
            "uuid": "unsafe@test", "name": "Unsafe", "description": "For tests",
            "shell-version": [str(version) for version in range(48, 60)]}))
        self.vm.put(f"{self.unsafe}/extension.js", "export default class { disable() {} "
                    "enable() { global.context.unsafe_mode = true; } }")
        self.vm.run("chown -R user: /home/user/.local")
        settings += (r'org.gnome.shell enabled-extensions "[\"unsafe@test\"]"',)
        self.vm.run("runuser -u user -- dbus-run-session sh -ec '"
                    + "".join(f"gsettings set {setting};" for setting in settings) +
                    "gsettings set org.gnome.desktop.interface enable-animations false;"
                    "gsettings set org.gnome.desktop.session idle-delay 0;"
                    "gsettings set org.gnome.shell welcome-dialog-last-shown-version 999;"
                    f"gsettings set {self.plugin} idle-dim false;"
                    f"gsettings set {self.plugin} ambient-enabled false'")
        super().start()

    def has_started(self) -> bool:
        """Until then the shell takes no keys, and a change of monitors can stall it for good."""
        return bool(self.vm.run(f"sleep 2; journalctl -qb MESSAGE_ID={self.started_message} "
                                "_PID=$(pgrep -xo gnome-shell)"))

    def start(self) -> None:
        self.log_in()
        self.vm.wait_for(self.has_started)
        self.vm.wait_for(lambda: "org.gnome.SettingsDaemon.Power" in self.run(
            "sleep 3; busctl --user list --acquired"))
        self.arrange(f"{self.vm.get('Width')} 200 1 1 false")

    def start_agent(self) -> None:
        self.vm.wait_until_equal(lambda: self.vm.get("DesktopRoute"), "asks")

    def kill_agent(self) -> None:
        self.vm.run("pkill -KILL -x paneld-agent")

    def dim_when_idle(self, on: bool) -> None:
        """It dims after half of the delay."""
        self.run(f"gsettings set {self.plugin} idle-dim {str(on).lower()}\n"
                 f"gsettings set org.gnome.desktop.session idle-delay {60 * on}")

    def evaluate(self, script: str) -> str:
        done, result = json.loads(self.busctl(
            f"-j call org.gnome.Shell /org/gnome/Shell org.gnome.Shell Eval s '{script}'"))["data"]
        assert done, result
        return str(result)

    def slider(self) -> float:
        return 100 * float(self.evaluate("Main.brightnessManager.globalScale.value"))

    def move_slider(self, percent: float) -> None:
        self.evaluate("Main.panel.statusArea.quickSettings._brightness.quickSettingsItems[0]"
                      f".slider.value = {percent / 100}")

    def restart_agent(self) -> None:
        self.vm.run("pkill -x paneld-agent || true")
        self.vm.wait_until_equal(lambda: self.vm.get("Desktop"), "")
        self.run("systemctl --user restart paneld-agent")
        self.wait_for_agent()

    def enabled_extensions(self) -> str:
        return self.run("gsettings get org.gnome.shell enabled-extensions")

    def has_seen(self, level: int) -> bool:
        return abs(self.slider() - percent_of(level)) <= 0.02

    def arrange(self, monitor: str, method: int = 1) -> None:
        """monitor has the external one's x, y, scale, transform and whether it is primary."""
        modes = self.modes("1024x768")
        self.apply(f"0 0 1 0 true 1 {modes['eDP-1']}", f"{monitor} 1 {modes['HDMI-1']}",
                   method=method)

    def mirror(self) -> None:
        self.apply(f"0 0 1 0 true 2 {' '.join(self.modes(self.size()).values())}")

    def size(self) -> str:
        return f"{self.vm.get('Width')}x{self.vm.get('Height')}"

    def power(self, on: bool) -> None:
        self.busctl(f"set-property {MUTTER} PowerSaveMode i {0 if on else 3}")


class Gnome48(Gnome):
    def start_agent(self) -> None:
        self.wait_for_agent()

    def has_seen(self, level: int) -> bool:
        percent = self.busctl("get-property org.gnome.SettingsDaemon.Power "
                              "/org/gnome/SettingsDaemon/Power "
                              "org.gnome.SettingsDaemon.Power.Screen Brightness").split()[1]
        return abs(int(percent) - level / 192) <= 1.5
