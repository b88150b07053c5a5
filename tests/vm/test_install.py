"""The Debian package and meson install, on a laptop that has never seen paneld."""

import shutil
import subprocess

import pytest

from support import TOP, edids
from support.vm import Vm, stage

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


def build_package(source, version):
    changelog = source / "debian/changelog"
    rest = changelog.read_text().split(")", 1)[1]
    changelog.write_text(f"paneld ({version}){rest}")
    subprocess.run(["dpkg-buildpackage", "-b", "-us", "-uc"], cwd=source, check=True)
    package, = source.parent.glob(f"paneld_{version}_*.deb")
    return package


def do_the_main_job(vm):
    vm.forget()
    vm.at_seat("panelctl set 100 --fade 0; sleep 0.1; panelctl set 0")
    vm.wait_for_duty(960)
    vm.run("adapter 0")
    vm.wait_for_rate(48)
    vm.run("adapter 1")
    vm.wait_for_rate(60)


def test_the_package_installs_upgrades_and_purges(vm, source):
    for version in "1", "2":
        package = build_package(source, version)
        shutil.copy(package, vm.share / f"{version}.deb")
    subprocess.run(["lintian", "--allow-root", "--fail-on", "error", package], check=True)

    vm.run("dpkg -i /host/1.deb")
    do_the_main_job(vm)

    vm.run("printf '[Panel]\\nMinDutyPercent=10\\n' >>/etc/paneld/paneld.conf\n"
           "systemctl reload paneld; panelctl set 50; panelctl refresh unmanaged")
    vm.wait_for_duty(6240)
    pid = vm.run("pgrep -x paneld")
    vm.run("dpkg -i /host/2.deb")
    assert vm.run("pgrep -x paneld") != pid
    assert [vm.get(name) for name in ("MinLevel", "Level", "RefreshMode")] == [
        1920, 6240, "unmanaged"]

    vm.run("dpkg --purge paneld")
    assert vm.writes()[-1].level == 6240 and vm.run("pgrep -x paneld", status=1) == ""
    assert vm.run(LEFTOVERS) == ""


def test_meson_install_under_usr_local(vm, source):
    subprocess.run(["meson", "setup", "build"], cwd=source, check=True)
    subprocess.run(["meson", "compile", "-C", "build"], cwd=source, check=True)
    stage(source / "build", vm.share / "local")
    config = vm.share / "local/etc/paneld/paneld.conf"
    config.write_text("# mine\n")
    stage(source / "build", vm.share / "local")
    assert config.read_text() == "# mine\n"

    vm.run("cp -r /host/local/* /; systemctl daemon-reload; systemctl reload dbus\n"
           "systemctl enable --now paneld")
    assert vm.run("command -v panelctl") == "/usr/local/bin/panelctl"
    do_the_main_job(vm)
