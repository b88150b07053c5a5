"""The packages and meson install, on a laptop that has never seen paneld."""

import json
import os
import re
import shutil
import subprocess
import time
from pathlib import Path

import pytest

from support import TOP, edids
from support.desktops import Sway
from support.manual import example
from support.vm import BACKLIGHT, CACHE, Vm, stage

RELEASES = {"0.1": "e5cc98e", "0.2": "b4ed095", "0.3": "6857e09"}
CONFIG = "/etc/paneld/paneld.conf"
SHIPPED_CONFIG = (TOP / "conf/paneld.conf").read_text().strip()
LEFTOVERS = (r"find / /run -xdev \( -path /var/log -o -path /host -o -path '/usr/src/linux-*' \) "
             "-prune -o -iname '*panel[dc]*' -print")


@pytest.fixture(scope="module")
def vm():
    vm = Vm(edids.datasheet("B156HAN02.5"), install=False)
    yield vm
    vm.close()


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A fresh clone of a repository that holds the work tree."""
    base = tmp_path_factory.mktemp("source")
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@paneld.invalid",
           f"--git-dir={base}/origin", f"--work-tree={TOP}"]
    subprocess.run(["git", "init", "-q", "--bare", base / "origin"], check=True)
    subprocess.run(git + ["add", "--all"], check=True)
    subprocess.run(git + ["commit", "-qm", "Snapshot"], check=True)
    subprocess.run(["git", "clone", "-q", f"file://{base}/origin", base / "paneld"], check=True)
    return base / "paneld"


def output(*command):
    return subprocess.check_output(command, text=True)


def build_package(source):
    subprocess.run(["dpkg-buildpackage", "-b", "-us", "-uc"], cwd=source, check=True,
                   env=dict(os.environ, DEB_BUILD_OPTIONS="nocheck noautodbgsym",
                            DEB_CFLAGS_APPEND="-g0"))
    package, = source.parent.glob("paneld_*.deb")
    return package


@pytest.fixture(scope="module")
def package(source):
    return build_package(source)


@pytest.fixture(scope="module")
def new(vm, package):
    shutil.copy(package, vm.share / "new.deb")
    return "/host/new.deb"


@pytest.fixture(scope="module", params=RELEASES)
def release(request):
    return request.param


@pytest.fixture(scope="module")
def old(vm, release, tmp_path_factory):
    """A release never changes, so its package is kept beside the disk."""
    kept = CACHE / "stable" / f"paneld-{RELEASES[release]}.deb"
    if not kept.exists():
        archive = subprocess.run(["git", "archive", RELEASES[release]], cwd=TOP,
                                 capture_output=True)
        if archive.returncode != 0:
            pytest.skip(f"release {release}, commit {RELEASES[release]}, is not in this clone")
        source = tmp_path_factory.mktemp("old") / "paneld"
        source.mkdir()
        subprocess.run(["tar", "-x"], cwd=source, input=archive.stdout, check=True)
        Path(shutil.copy(build_package(source), kept.with_suffix(".part"))).rename(kept)
    shutil.copy(kept, vm.share / f"{release}.deb")
    return f"/host/{release}.deb"


@pytest.fixture(scope="module", params=["rpm", "arch"])
def foreign(request, source):
    """Its path, its files, and its scripts for an install, an upgrade and a removal."""
    subprocess.run([source / "scripts/package", request.param, "--nodeps"], check=True,
                   env=dict(os.environ, CFLAGS="-O0"))
    path, = source.glob("build/packages/*" + (".rpm" if request.param == "rpm" else ".pkg.tar*"))
    files = output("bsdtar", "-tf", path).split()
    if request.param == "arch":
        functions = output("bsdtar", "-xOf", path, ".INSTALL")
        return path, files, [functions + call for call in
                             ("post_install", "post_upgrade", "pre_remove", "post_remove")]
    return path, files, [f"set +e -- {count}\n" + output("rpm", "-qp", "--qf", f"%{{{tag}}}", path)
                         for tag, count in (("POSTIN", 1), ("POSTIN", 2), ("PREUN", 0),
                                            ("POSTUN", 0))]


@pytest.fixture(autouse=True)
def tidy(vm):
    yield
    vm.run("systemctl stop desktop || true; loginctl terminate-user user || true")
    vm.switch_vt(1)
    vm.run("dpkg --purge paneld; adapter 1")


def install(vm, package):
    """As an unattended upgrade would: nobody answers a question."""
    print(vm.run(f"dpkg -i {package} </dev/null"))


def daemon_user(vm):
    return vm.run("ps -o user= -C paneld")


def purge_on_battery(vm):
    vm.forget()
    level = vm.run(f"cat {BACKLIGHT}/brightness")
    print(vm.run("dpkg --purge paneld"))
    assert vm.run("pgrep ^paneld", status=1) == ""
    vm.wait_until_equal(lambda: [mode[:2] for mode in vm.modes()], ["60"])
    assert {write.level for write in vm.writes()} <= {int(level)}
    assert vm.run(f"cat {BACKLIGHT}/brightness") == level

    assert vm.run(LEFTOVERS) == ""
    assert vm.run("grep paneld /etc/passwd /etc/group; udevadm info -e | grep PANELD_", None) == ""
    assert vm.run(f"stat -c '%U:%G %a' {BACKLIGHT}/brightness /dev/dri/card0").splitlines() == [
        "root:root 644", "root:video 660"]


def do_the_main_job(vm, sway=None):
    commands = "panelctl set 100 --fade 0; sleep 0.1; panelctl set 0"
    vm.forget()
    sway.message(f"exec '{commands}'") if sway else vm.at_seat(commands)
    vm.wait_for_duty(960)
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    vm.run("adapter 1")
    vm.wait_for_rate(60)


def test_lintian_has_nothing_to_say(package):
    done = subprocess.run(["lintian", "--allow-root", package], stdout=subprocess.PIPE, text=True)
    assert (done.stdout, done.returncode) == ("", 0)


def in_common_places(paths):
    """Without the folders, and without what each distribution has its own rule for."""
    places = [(r"^\.?/", ""), (r"\.gz$", ""), ("^lib/", "usr/lib/"), ("/sbin/", "/bin/"),
              ("/libexec/", "/lib/"), ("/vendor-completions/", "/site-functions/")]
    own = re.compile(r"^\.|/(licenses|lintian|\.build-id)/|/(copyright|changelog)$|"
                     r"^etc/paneld/paneld.conf$")
    paths = [path.rstrip("/") for path in paths]
    paths = [path for path in paths if not any(other.startswith(path + "/") for other in paths)]
    for pattern, common in places:
        paths = [re.sub(pattern, common, path) for path in paths]
    return {path for path in paths if path and not own.search(path)}


def test_every_package_has_the_same_files_and_version(package, foreign):
    path, files, _ = foreign
    debs = [line.split()[5] for line in output("dpkg-deb", "-c", package).splitlines()]
    assert "usr/bin/panelctl" in in_common_places(debs)
    assert in_common_places(files) == in_common_places(debs)
    assert any(name.endswith(CONFIG[1:]) for name in files)
    assert path.name.startswith(f"paneld-{output('dpkg-deb', '-f', package, 'Version').strip()}-")


def test_the_scripts_of_the_other_packages_do_what_the_debs_do(vm, foreign):
    """Debian's programs run them here, so this says nothing of rpm or pacman themselves."""
    path, files, (installed, upgraded, removing, removed) = foreign
    tree = vm.share / "foreign"
    shutil.rmtree(tree, ignore_errors=True)
    tree.mkdir()
    subprocess.run(["bsdtar", "-xf", path, "-C", tree], check=True)
    vm.run(f"cp -r /host/foreign/* /\n{installed}")
    assert daemon_user(vm) == "paneld" and vm.run("systemctl is-enabled paneld") == "enabled"
    do_the_main_job(vm)

    before = vm.run("panelctl set 50 --fade 0; pgrep -x paneld")
    vm.run(upgraded)
    assert vm.run("pgrep -x paneld") != before and vm.get("Brightness") == 50

    vm.run("adapter 0")
    vm.wait_for_rate(48)
    vm.run(f"{removing}\n(cd /host/foreign; find * -not -type d) | (cd /; xargs rm)\n{removed}")
    vm.wait_until_equal(lambda: vm.modes()[-1][:2], "60")
    assert vm.run("pgrep ^paneld; find /etc/systemd -name '*paneld*'", None) == ""
    assert vm.run(f"stat -c %U {BACKLIGHT}/brightness /dev/dri/card0").split() == ["root", "root"]
    vm.run("userdel paneld; rm -r /run/paneld* /etc/paneld /var/lib/paneld\n"
           "find /usr -depth -type d -name '*paneld*' -exec rm -r {} +")


def test_removal_starts_no_stopped_daemon_and_warns_of_an_edid_override(vm, new):
    install(vm, new)
    assert daemon_user(vm) == "paneld" and vm.run(f"cat {CONFIG}") == SHIPPED_CONFIG
    do_the_main_job(vm)

    vm.put("/tmp/edid", edids.datasheet("B156HAN02.2").hex())
    steps = json.loads(vm.run("panelctl edid-override /tmp/edid -o /tmp/new.bin --json"))["steps"]
    vm.run("install -D /tmp/new.bin /lib/firmware/edid/paneld.bin; systemctl stop paneld")
    starts = "journalctl -q -u paneld | grep -c Starting"
    before = vm.run(starts)
    warning = vm.run("dpkg --remove paneld; rm /lib/firmware/edid/paneld.bin")
    lines = [line for each in steps.values() for line in each["undo"]]
    assert len(lines) == 6 and [line for line in lines if line not in warning] == []
    assert vm.run(starts) == before
    assert vm.run(f"stat -c %U {BACKLIGHT}/brightness /dev/dri/card0").split() == ["root", "root"]


def an_upgrade_changes_nothing(vm, release, new):
    back_end = "wlroots" if release == "0.1" else "sway"
    vm.wait_until_equal(lambda: vm.get("Desktop"), back_end)
    vm.run(f"printf '[Panel]\\nMinDutyPercent=10\\n' >>{CONFIG}\n"
           f"chmod {600 if release == '0.1' else 644} {CONFIG}; systemctl reload paneld\n"
           "panelctl set 50; panelctl refresh low")
    vm.wait_for_duty(6240)
    vm.wait_for_rate(48)
    if release != "0.1":
        vm.run("systemctl stop paneld; sed -i '/^Version=/a Curve=5:22.5 150:47' "
               "/var/lib/paneld/*.state; systemctl start paneld")
        assert vm.get("AutoPoints") == [[5, 22.5], [150, 47]]
        vm.wait_for_status("48.04 Hz under sway")
    config, agent = vm.run(f"cat {CONFIG}"), vm.run("pgrep -x paneld-agent")
    curve = vm.get("AutoPoints") or []

    vm.forget()
    install(vm, new)
    vm.wait_for_status(f"48.04 Hz under {back_end}")
    time.sleep(5)  # for a change that comes late
    assert vm.log() == [] and vm.get("Leased") is False
    assert daemon_user(vm) == "paneld" and vm.run(f"cat {CONFIG}") == config
    assert [vm.get(name) for name in ("MinLevel", "Level", "RefreshMode", "AutoPoints")] == [
        1920, 6240, "low", curve]
    assert vm.run("find /var/lib/paneld /run/paneld -not -user paneld") == ""

    vm.run("panelctl set 100; panelctl refresh auto")
    vm.wait_for_duty(19200)
    vm.wait_for_rate(60)
    vm.wait_for(lambda: vm.run("grep -l auto /var/lib/paneld/*.state || true"))
    assert vm.run("pgrep -x paneld-agent") == agent


def test_upgrades_and_a_downgrade_under_a_desktop(vm, release, old, new):
    """One story, since each run of dpkg takes the laptop seconds."""
    install(vm, old)
    vm.run(f"cp {CONFIG} /tmp/unedited")
    sway = Sway(vm)
    sway.start()
    an_upgrade_changes_nothing(vm, release, new)

    vm.run(f"cat /tmp/unedited >{CONFIG}")
    install(vm, f"--force-confnew {old}")
    assert daemon_user(vm) == ("root" if release == "0.1" else "paneld")
    do_the_main_job(vm, sway)

    install(vm, new)
    assert vm.run(f"cat {CONFIG}") == SHIPPED_CONFIG
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    purge_on_battery(vm)


def follow_the_manual(vm, step, replacement):
    """The guest has no build tools, so one step of the block is replaced."""
    lines = example(step, "docs/install.md").replace("sudo ", "").replace(" && ", "\n").splitlines()
    vm.run("\n".join(replacement if step in line else line for line in lines
                     if not line.startswith(("meson setup", "meson compile"))))


def test_meson_install_under_usr_local(vm, source):
    """With clang, since the packages are built with gcc."""
    subprocess.run(["meson", "setup", "build", "--buildtype=plain"], cwd=source, check=True,
                   env=dict(os.environ, CC="clang"))
    subprocess.run(["meson", "compile", "-C", "build"], cwd=source, check=True)
    stage(source / "build", vm.share / "local")
    config = vm.share / "local/etc/paneld/paneld.conf"
    config.write_text("# mine\n")
    stage(source / "build", vm.share / "local")
    assert config.read_text() == "# mine\n"

    follow_the_manual(vm, "meson install", "cp -r /host/local/* /")
    assert daemon_user(vm) == "paneld"
    assert vm.run("command -v panelctl") == "/usr/local/bin/panelctl"
    do_the_main_job(vm)

    vm.run("adapter 0")
    vm.wait_for_rate(48)
    follow_the_manual(vm, "uninstall", "(cd /host/local; find . -not -type d) | (cd /; xargs rm)")
    vm.wait_until_equal(lambda: vm.modes()[-1][:2], "60")
    assert vm.run("pgrep ^paneld; grep paneld /etc/passwd /etc/group", None) == ""
    vm.run("find /usr/local -depth -type d -name '*paneld*' -exec rm -r {} +")
    assert vm.run(f"stat -c %U {BACKLIGHT}/brightness /dev/dri/card0").split() == ["root", "root"]


def test_the_package_works_and_purges_under_a_desktop_on_dbus_broker(vm, new):
    """Fedora and Arch have it in place of dbus-daemon."""
    vm.run("systemctl stop user@1000 polkit systemd-logind dbus.socket dbus\n"
           "systemctl enable dbus-broker; systemctl --global enable dbus-broker\n"
           "systemctl start dbus systemd-logind")
    install(vm, new)
    do_the_main_job(vm)
    vm.run("runuser -u nobody -- panelctl set 50", status=1)

    sway = Sway(vm)
    sway.start()
    sway.wait_for_agent()
    assert vm.run("pgrep -x dbus-daemon", status=1) == "" and vm.run("pgrep -x dbus-broker")
    vm.run("panelctl set 50 --fade 0; adapter 0")
    vm.wait_for_status("48.04 Hz under sway")
    sway.run("setsid -f panelctl hold -- sleep 1000 &>/dev/null")
    vm.wait_for_rate(60)
    vm.run("pkill -xf 'sleep 1000'")
    vm.wait_for_rate(48)
    vm.wait_for(vm.saved)
    purge_on_battery(vm)
    assert vm.run("systemctl is-active systemd-backlight@backlight:intel_backlight") == "active"
