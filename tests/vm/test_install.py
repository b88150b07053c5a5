"""The Debian package and meson install, on a laptop that has never seen paneld."""

import os
import shutil
import subprocess
import time

import pytest

from support import TOP, edids
from support.desktops import Sway
from support.manual import example
from support.vm import BACKLIGHT, Vm, stage

LAST_RELEASE = "e5cc98e"
CONFIG = "/etc/paneld/paneld.conf"
LEFTOVERS = "find / /run -xdev -iname '*panel[dc]*' -not -path '/var/log/*' -not -path '/host/*'"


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


def build_package(source):
    subprocess.run(["dpkg-buildpackage", "-b", "-us", "-uc"], cwd=source, check=True,
                   env=dict(os.environ, DEB_BUILD_OPTIONS="nocheck"))
    package, = source.parent.glob("paneld_*.deb")
    return package


@pytest.fixture(scope="module")
def package(source):
    return build_package(source)


@pytest.fixture(scope="module")
def new(vm, package):
    shutil.copy(package, vm.share / "new.deb")
    return "/host/new.deb"


@pytest.fixture(scope="module")
def old(vm, tmp_path_factory):
    archive = subprocess.run(["git", "archive", LAST_RELEASE], cwd=TOP, capture_output=True)
    if archive.returncode != 0:
        pytest.skip(f"the last release, commit {LAST_RELEASE}, is not in this clone")
    source = tmp_path_factory.mktemp("old") / "paneld"
    source.mkdir()
    subprocess.run(["tar", "-x"], cwd=source, input=archive.stdout, check=True)
    shutil.copy(build_package(source), vm.share / "old.deb")
    return "/host/old.deb"


@pytest.fixture(autouse=True)
def tidy(vm):
    yield
    print(vm.run("journalctl -q -o short-monotonic -t paneld -t paneld-agent -t sway | tail -n 40"))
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


def do_the_main_job(vm):
    vm.forget()
    vm.at_seat("panelctl set 100 --fade 0; sleep 0.1; panelctl set 0")
    vm.wait_for_duty(960)
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    vm.run("adapter 1")
    vm.wait_for_rate(60)


def test_lintian_has_nothing_to_say(package):
    done = subprocess.run(["lintian", "--allow-root", package], stdout=subprocess.PIPE, text=True)
    assert (done.stdout, done.returncode) == ("", 0)


def test_the_package_installs_and_purges_under_a_desktop(vm, new):
    install(vm, new)
    assert daemon_user(vm) == "paneld"
    assert vm.run(f"cat {CONFIG}") == (TOP / "conf/paneld.conf").read_text().strip()
    do_the_main_job(vm)

    sway = Sway(vm)
    sway.start()
    sway.wait_for_agent()
    vm.run("panelctl set 50 --fade 0; adapter 0")
    vm.wait_for_rate(48)
    purge_on_battery(vm)


def test_an_upgrade_under_a_desktop_changes_nothing(vm, old, new):
    install(vm, old)
    sway = Sway(vm)
    sway.start()
    vm.wait_until_equal(lambda: vm.get("Desktop"), "wlroots")  # the old agent's name for sway
    vm.run(f"printf '[Panel]\\nMinDutyPercent=10\\n' >>{CONFIG}\n"
           f"chmod 600 {CONFIG}; systemctl reload paneld; panelctl set 50; panelctl refresh low")
    vm.wait_for_duty(6240)
    vm.wait_for_rate(48)
    config, agent = vm.run(f"cat {CONFIG}"), vm.run("pgrep -x paneld-agent")
    assert daemon_user(vm) == "root"

    vm.forget()
    install(vm, new)
    vm.wait_for_status("48.04 Hz under wlroots")
    time.sleep(5)  # for a change that comes late
    assert vm.log() == []
    assert daemon_user(vm) == "paneld" and vm.run(f"cat {CONFIG}") == config
    assert [vm.get(name) for name in ("MinLevel", "Level", "RefreshMode")] == [1920, 6240, "low"]
    assert vm.run("find /var/lib/paneld /run/paneld -not -user paneld") == ""

    vm.run("panelctl set 100; panelctl refresh auto")
    vm.wait_for_duty(19200)
    vm.wait_for_rate(60)
    vm.wait_for(lambda: vm.run("grep -l auto /var/lib/paneld/*.state || true"))
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    assert vm.run("pgrep -x paneld-agent") == agent
    purge_on_battery(vm)


def test_an_unedited_config_is_renewed_and_a_downgrade_works(vm, old, new):
    install(vm, old)
    install(vm, new)
    assert vm.run(f"cat {CONFIG}") == (TOP / "conf/paneld.conf").read_text().strip()

    install(vm, f"--force-confnew {old}")
    assert daemon_user(vm) == "root"
    do_the_main_job(vm)


def test_removal_starts_no_stopped_daemon(vm, new):
    install(vm, new)
    vm.run("systemctl stop paneld")
    starts = "journalctl -q -u paneld | grep -c Starting"
    before = vm.run(starts)
    vm.run("dpkg --remove paneld")
    assert vm.run(starts) == before
    assert vm.run(f"stat -c %U {BACKLIGHT}/brightness /dev/dri/card0").split() == ["root", "root"]


def follow_readme(vm, step, replacement):
    """The guest has no build tools, so one step of the block is replaced."""
    lines = example(step, "README.md").replace("sudo ", "").replace(" && ", "\n").splitlines()
    vm.run("\n".join(replacement if step in line else line for line in lines
                     if not line.startswith(("meson setup", "meson compile"))))


def test_meson_install_under_usr_local(vm, source):
    subprocess.run(["meson", "setup", "build"], cwd=source, check=True)
    subprocess.run(["meson", "compile", "-C", "build"], cwd=source, check=True)
    stage(source / "build", vm.share / "local")
    config = vm.share / "local/etc/paneld/paneld.conf"
    config.write_text("# mine\n")
    stage(source / "build", vm.share / "local")
    assert config.read_text() == "# mine\n"

    follow_readme(vm, "meson install", "cp -r /host/local/* /")
    assert daemon_user(vm) == "paneld"
    assert vm.run("command -v panelctl") == "/usr/local/bin/panelctl"
    do_the_main_job(vm)

    vm.run("adapter 0")
    vm.wait_for_rate(48)
    follow_readme(vm, "uninstall", "(cd /host/local; find . -not -type d) | (cd /; xargs rm)")
    vm.wait_until_equal(lambda: vm.modes()[-1][:2], "60")
    assert vm.run("pgrep ^paneld; grep paneld /etc/passwd /etc/group", None) == ""
    assert vm.run(f"stat -c %U {BACKLIGHT}/brightness /dev/dri/card0").split() == ["root", "root"]
