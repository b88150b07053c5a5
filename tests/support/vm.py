"""The virtual laptop under QEMU, driven through tests/vm/guest/bin/control."""

import ctypes
import json
import os
import re
import shlex
import shutil
import socket
import struct
import subprocess
import tempfile
from pathlib import Path
from typing import Any, Callable, NamedTuple, Optional, TypeVar

from . import BUS_NAME, PANEL0, TOP, Write, edids, wait_for, wait_until_equal

CACHE = Path(os.environ.get("PANELD_VM_CACHE", "/var/cache/paneld-vm"))
PATIENCE = 900  # seconds; without KVM and on shared cores, a desktop takes minutes to start
BACKLIGHT = "/sys/class/backlight/intel_backlight"
KERNEL_OPTIONS = ("root=/dev/vda rootfstype=ext4 rw init=/usr/sbin/laptop-init console=ttyS0 quiet "
                  "log_buf_len=16M")
# With random addresses, QEMU would translate each program anew whenever it starts. The options
# after norandmaps turn off work that no test looks at.
SHORTCUTS = ("norandmaps mitigations=off init_on_alloc=0 preempt=none hardened_usercopy=off "
             "randomize_kstack_offset=off cryptomgr.notests audit=0 lsm=yama psi=0 "
             "cgroup_disable=memory,io transparent_hugepage=never nowatchdog "
             "modprobe.blacklist=floppy,ata_piix,ata_generic,kvm_amd,pcspkr,i2c_piix4")
SLICE_NS = 30_000_000
SYS_SCHED_SETATTR = {"x86_64": 314, "aarch64": 274}  # glibc has had a wrapper only since 2.41
# Starting a program is slow under emulation, so this starts few. Units are named by patterns,
# since systemd 262 stops none of a list in which one is not loaded.
RESET = """
systemctl -q stop {desktop,display-manager,paneld,iio-sensor-proxy}'.*' 'systemd-backlight@*'
if [ -e /run/systemd/users/1000 ] || [ -e /run/user/1000 ]; then
    loginctl terminate-user user 2>/dev/null || true
    systemctl -q stop {user@1000,iio-sensor-proxy}'.*'
fi
pkill -KILL paneld-agent || true
umount /var/lib/paneld 2>/dev/null || true
rm -rf /etc/paneld/panels.d/* /var/lib/paneld/* /run/paneld /etc/modprobe.d/drm.conf \
    /home/user/.local /home/user/.config /run/systemd/system/*.service /var/lib/systemd/backlight
: >/etc/paneld/paneld.conf
[ ! -e /sys/module/drm ] || printf '\\0' >/sys/module/drm/parameters/edid_firmware
if compgen -G '/etc/udev/rules.d/*'; then
    rm /etc/udev/rules.d/*
    udevadm control --reload
fi
"""

T = TypeVar("T")


class Event(NamedTuple):
    ms: float
    text: str


class Machine(NamedTuple):
    cpus: int
    kernel_options: str


# The tests' laptops share the host's cores, and two emulated CPUs would wait for each other.
FOR_TESTS = Machine(1, f"{KERNEL_OPTIONS} {SHORTCUTS}")
AS_USERS_HAVE_IT = Machine(2, KERNEL_OPTIONS)


def has_kvm() -> bool:
    """/dev/kvm can be there in a guest that cannot nest, and QEMU then hangs."""
    flags = Path("/proc/cpuinfo").read_text().split()
    return os.access("/dev/kvm", os.W_OK) and ("vmx" in flags or "svm" in flags)


def ask_for_long_slices() -> None:
    """Laptops that take turns on a core every few milliseconds spend a quarter of their time
    refilling its caches. Linux before 6.12 ignores this."""
    attributes = struct.pack("IIQiIQQQ", 48, os.SCHED_OTHER, 0, os.nice(0), 0, SLICE_NS, 0, 0)
    if number := SYS_SCHED_SETATTR.get(os.uname().machine):
        ctypes.CDLL(None).syscall(number, 0, attributes, 0)


def module_options(edid: bytes, **parameters: object) -> str:
    words = [f"{name}={value}" for name, value in parameters.items()]
    return " ".join(["options vlaptop", f"edid={edid.hex()}", *words]) + "\n"


def stage(build: Path, destination: Path) -> None:
    subprocess.run(["meson", "install", "--quiet", "-C", build, "--destdir", destination],
                   check=True)


class Vm:
    def __init__(self, edid: bytes, install: bool = True, image: str = "stable",
                 machine: Machine = FOR_TESTS):
        self.image, self.machine = image, machine
        self.directory = Path(tempfile.mkdtemp(prefix="paneld-vm-"))
        self.share = self.directory / "share"  # /host in the guest
        self.events: list[Event] = []
        self.writers: set[str] = set()  # of the backlight, by their processes' names
        self.key_times: list[float] = []
        self.draws_pixels = True
        self.gammas: list[tuple[int, ...]] = []  # the CRTC, and what its ramp makes of white

        root = self.share / "root"
        (root / "etc/modprobe.d").mkdir(parents=True)
        (root / "etc/modprobe.d/vlaptop.conf").write_text(module_options(edid))
        if install:
            stage(TOP / "build/release", root)

        with socket.socket(socket.AF_UNIX) as server:
            server.bind(str(self.directory / "control"))
            server.listen()
            server.settimeout(PATIENCE)
            self.qemu = subprocess.Popen(
                self._command(), stdin=subprocess.DEVNULL,
                preexec_fn=ask_for_long_slices if machine is FOR_TESTS else None)
            connection = server.accept()[0]
        connection.settimeout(2 * PATIENCE)
        self.port = connection.makefile("rwb")
        self._wait_for_boot()

    def _command(self) -> list[str]:
        kernel = CACHE / self.image / "vmlinux"
        initrd, = (CACHE / self.image / "tree/boot").glob("initrd.img-*")
        return [
            "qemu-system-x86_64", "-accel", "kvm" if has_kvm() else "tcg", "-m", "4G",
            "-smp", str(self.machine.cpus), "-nodefaults", "-display", "none",
            "-serial", f"file:{self.directory}/console",
            "-kernel", str(kernel), "-initrd", str(initrd), "-append", self.machine.kernel_options,
            "-drive", f"file={CACHE}/{self.image}/disk.img,format=raw,if=virtio,snapshot=on",
            "-virtfs", f"local,path={self.share},mount_tag=host,security_model=none",
            "-chardev", f"socket,id=control,path={self.directory}/control",
            "-device", "virtio-serial", "-device", "virtserialport,chardev=control,name=control",
        ]

    def _wait_for_boot(self) -> None:
        try:
            assert self.port.readline() == b"ready\n"
        except (AssertionError, TimeoutError):
            self.qemu.kill()
            raise RuntimeError((self.directory / "console").read_text(errors="replace")) from None

    def close(self) -> None:
        self.qemu.kill()
        self.qemu.wait()
        shutil.rmtree(self.directory)

    def run(self, script: str, status: Optional[int] = 0) -> str:
        """Runs a script with bash -e, as root. Returns all that it printed."""
        self.port.write(script.encode() + b"\0")
        self.port.flush()
        code, length = map(int, self.port.readline().split())
        output = self.port.read(length).decode(errors="replace").strip()
        assert status in (None, code), f"exit status {code} from {script}\n{output}"
        return output

    def put(self, path: str, text: str) -> None:
        self.run(f"mkdir -p {os.path.dirname(path)}; printf %s {shlex.quote(text)} >{path}")

    def reboot(self) -> None:
        self.run("systemd-run -q --on-active=0.5 --timer-property=AccuracySec=1ms systemctl reboot")
        self._wait_for_boot()
        self.events = []
        self.writers.clear()

    def plug(self, edid: bytes, **parameters: object) -> None:
        """Replaces all the devices, and DRM itself. The choice holds over a reboot."""
        self._reload("modprobe -r", module_options(edid, **parameters))

    def _reload(self, remover: str, options: str) -> None:
        self.put("/etc/modprobe.d/vlaptop.conf", options)
        self.wait_for(lambda: not self.run(f"[ ! -e /sys/module/vlaptop ] || {remover} vlaptop",
                                           status=None))
        self.log()
        self.gammas.clear()
        self.run("udevadm settle; modprobe vlaptop; udevadm settle")

    def refit(self, edid: bytes = edids.datasheet("B156HAN02.5"), **parameters: object) -> "Vm":
        """Gives it new devices, with these module parameters, and a daemon with no past."""
        self.run(RESET)
        self.switch_vt(1)
        self._reload("rmmod", module_options(edid, **parameters))
        self.run(f"echo {parameters.get('max_brightness', 19200)} >{BACKLIGHT}/brightness\n"
                 "systemctl reset-failed; systemctl start paneld")
        self.forget()
        return self

    def wait_for(self, probe: Callable[[], T]) -> T:
        return wait_for(probe, PATIENCE, pause=0.4)

    def wait_until_equal(self, probe: Callable[[], T], expected: T) -> None:
        wait_until_equal(probe, expected, PATIENCE / 2, pause=0.4)

    def get(self, name: str) -> Any:
        """None while the daemon or the panel is not there."""
        reply = self.run(f"busctl -j get-property {BUS_NAME} {PANEL0} {BUS_NAME} {name}", None)
        return json.loads(reply)["data"] if reply.startswith("{") else None

    def log(self) -> list[Event]:
        """What the kernel has told the hardware since forget()."""
        for ns, text in re.findall(r"vlaptop: (\d{6,}) (.*)", self.run("kernel_news")):
            if text.startswith("by "):
                self.writers.add(text[3:])
            elif text.startswith("key "):
                self.key_times.append(int(ns) / 1e6)
            elif text.startswith("gamma "):
                self.gammas.append(tuple(map(int, text.split()[1:])))
            else:
                self.events.append(Event(int(ns) / 1e6, text))
        return self.events

    def forget(self) -> None:
        self.log().clear()
        self.writers.clear()
        self.key_times.clear()

    def writes(self) -> list[Write]:
        return [Write(ms, int(text[5:])) for ms, text in self.log() if text.startswith("duty ")]

    def modes(self) -> list[str]:
        return [text[5:] for _, text in self.log() if text.startswith("mode ")]

    def monitor_events(self) -> list[str]:
        return [text for _, text in self.log() if text.startswith("monitor")]

    def white(self, crtc: int = 0) -> tuple[int, ...]:
        """What the gamma ramp of the panel, or of the monitor, makes of white now."""
        self.log()
        return [(65535,) * 3, *(gamma[1:] for gamma in self.gammas if gamma[0] == crtc)][-1]

    def pixels(self, crtc: int = 0, colour: str = "red") -> list[int]:
        """A desktop may drop a buffer while it is being read."""
        command = f"pixels {crtc} {['blue', 'green', 'red'].index(colour)}"
        output = self.wait_for(lambda: self.run(f"{command} 2>/dev/null", status=None))
        return [int(value) for value in output.split()]

    def picture(self, crtc: int = 0) -> list[float]:
        """The light of points all over that screen, in percent of white's with a plain ramp."""
        ramp = self.white(crtc)[0] / 65535
        reds = self.pixels(crtc) if self.draws_pixels else [255]
        return [100 * (red / 255 * ramp) ** 2.2 for red in reds]

    def wait_for_duty(self, level: int) -> None:
        self.wait_until_equal(lambda: [write.level for write in self.writes()[-1:]], [level])

    def wait_for_rate(self, hz: int) -> None:
        """Until both the kernel's log and RefreshHz have it."""
        self.wait_until_equal(lambda: [int(mode.split()[0]) for mode in self.modes()[-1:]], [hz])
        self.wait_until_equal(lambda: round(self.get("RefreshHz") or 0), hz)

    def wait_for_status(self, words: str) -> None:
        self.wait_for(lambda: words in (self.get("RefreshStatus") or ""))

    def saved(self) -> float:
        """The brightness for the next boot, once a change has had its time to be saved."""
        return float(self.run("sleep 4; sed -n 's/^Brightness=//p' /var/lib/paneld/*.state"))

    def switch_vt(self, number: int) -> None:
        self.run(f"[ $(</sys/class/tty/tty0/active) = tty{number} ] || "
                 "busctl call org.freedesktop.login1 /org/freedesktop/login1/seat/seat0 "
                 f"org.freedesktop.login1.Seat SwitchTo u {number}")

    def at_seat(self, script: str) -> str:
        """Runs a script as the user at the seat, in a new login on tty2."""
        self.put("/run/at-seat", f"exec >/tmp/at-seat.out 2>&1\nset -e\n{script}\n")
        self.run("rm -f /tmp/at-seat.out; systemctl reset-failed\n"
                 "as-user at-seat --wait bash /run/at-seat || { cat /tmp/at-seat.out; false; }")
        return self.run("cat /tmp/at-seat.out")

    def wakeups(self, seconds: int, *programs: str) -> list[int]:
        """How often each program was scheduled in that time. Each write to the backlight makes a
        uevent, so this first lets udev and then systemd work those off."""
        self.run(f"udevadm settle --timeout={PATIENCE}; systemctl show -P Version; sleep 2")
        count = "".join(f"awk '/ctxt_switches/ {{n += $2}} END {{print n}}' "
                        f"/proc/$(pgrep -xn {name})/status\n" for name in programs)
        numbers = [int(n) for n in self.run(f"{count}sleep {seconds}\n{count}").split()]
        return [after - before for before, after in zip(numbers, numbers[len(programs):])]

    def private_kib(self) -> int:
        return int(self.run("grep RssAnon /proc/$(pgrep -xn paneld)/status").split()[1])
