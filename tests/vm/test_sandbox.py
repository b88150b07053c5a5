"""What the daemon's user and its unit allow, and what they do not."""

import shlex

from support import edids
from support.vm import BACKLIGHT

OWNED = f"stat -c '%U:%G %a' {BACKLIGHT}/brightness /dev/dri/card0"


def as_the_daemon(vm, script):
    """Runs a script in a copy of the daemon's unit."""
    vm.put("/run/probe", script)
    return vm.run(
        "systemctl cat paneld | grep -vE '^(Type|Exec.*|Restart.*|Alias|BusName)=' "
        ">/run/systemd/system/probe.service\n"
        "printf '[Service]\\nType=oneshot\\nExecStart=bash /run/probe\\nStandardError=null\\n"
        "StandardOutput=truncate:/run/probe.out\\n' >>/run/systemd/system/probe.service\n"
        "systemctl daemon-reload; systemctl start probe; cat /run/probe.out").splitlines()


def exposure(report):
    return float(report.split("paneld.service: ")[-1].split()[0])


def test_it_writes_only_brightness_and_its_state_and_opens_only_cards(laptop):
    vm = laptop()
    assert vm.run("ps -o user=,supgrp= -C paneld").split() == ["paneld", "paneld"]
    assert vm.run("grep CapBnd /proc/$(pgrep -x paneld)/status").split()[1] == "0" * 16

    # /usr is read-only as a whole, and too large to walk without KVM.
    writable = as_the_daemon(vm, """
        find / \\( -path /proc -o -path /host -o -path /usr -o -path '/*/paneld' \\
            -o -path /var/lib/dpkg \\) -prune -writable -print -o -type f,d -writable -print
        true""")
    assert set(writable) == {vm.run(f"realpath {BACKLIGHT}/brightness"), "/var/lib/paneld",
                             "/run/paneld"}

    vm.run("mknod -m666 /dev/open-to-all c 29 0")  # the frame buffer
    opened = as_the_daemon(vm, """
        for node in /dev/open-to-all /dev/fb0 /dev/dri/* /dev/input/event0 /dev/tty1 /dev/vda; do
            if [ ! -d $node ] && true <$node; then echo $node; fi
        done
        if chmod 666 /dev/dri/card0; then echo chmod; fi""")
    vm.run("rm /dev/open-to-all")
    assert opened == ["/dev/dri/card0"]


def test_the_exposure_is_at_most_1(booted):
    assert exposure(booted.run("systemd-analyze security paneld.service")) <= 1.0


def test_devices_that_come_back_are_shared_with_the_video_group(laptop):
    vm = laptop()
    # What brightnessctl and light install.
    vm.put("/etc/udev/rules.d/90-backlight.rules", "".join(
        f'ACTION=="add", SUBSYSTEM=="backlight", RUN+="/bin/{command} /sys%p/brightness"\n'
        for command in ("chgrp video", "chmod g+w")))
    vm.run("udevadm control --reload")
    vm.plug(edids.datasheet("B156HAN02.5"))
    assert vm.run(OWNED).splitlines() == ["paneld:video 664", "paneld:video 660"]

    vm.wait_for(lambda: vm.get("Backlight"))
    vm.run("panelctl set 50")
    vm.wait_for_duty(5520)
    vm.run(f"setpriv --reuid user --regid user --groups video tee {BACKLIGHT}/brightness <<<7000")
    vm.wait_until_equal(lambda: vm.get("Level"), 7000)


def test_a_trigger_mends_lost_permissions(laptop):
    vm = laptop()
    vm.run(f"chown root {BACKLIGHT}/brightness /dev/dri/card0\n"
           f"echo 7000 >{BACKLIGHT}/brightness; udevadm settle")
    assert vm.run(OWNED).splitlines() == ["root:root 644", "root:video 660"]
    vm.run("udevadm trigger --settle -s backlight -s drm")
    assert vm.run(OWNED).splitlines() == ["paneld:root 644", "paneld:video 660"]


def test_reload_works_and_polkit_answers_about_other_users(laptop):
    vm = laptop()
    vm.put("/etc/paneld/panels.d/floor.conf", "[Panel]\nMinDutyPercent=10\n")
    vm.run("systemctl reload paneld")
    assert vm.get("MinLevel") == 1920

    request = "setpriv --reuid nobody --regid nogroup --clear-groups panelctl set 50"
    assert "polkit did not grant" in vm.run(request, status=None)
    rule = "/etc/polkit-1/rules.d/nobody.rules"
    vm.put(rule, 'polkit.addRule(function (action, subject) {\n'
                 '    if (action.id == "org.paneld.set-brightness") return polkit.Result.YES;\n'
                 '});\n')
    try:
        vm.wait_for(lambda: "polkit" not in vm.run(request, status=None))
        vm.wait_for_duty(6240)
    finally:
        vm.run(f"rm {rule}")


def test_polkit_lets_only_the_daemon_claim_a_sensor(booted):
    action = "net.hadess.SensorProxy.claim-sensor"
    # The proxy has this action from 3.4, and Debian 12's is older.
    booted.put("/usr/share/polkit-1/actions/sensor.policy",
               f'<policyconfig><action id="{action}"><description/><message/><defaults>'
               "<allow_any>no</allow_any></defaults></action></policyconfig>")
    booted.run("systemctl restart polkit")
    check = shlex.quote(f"pkcheck -a {action} -p $$ && echo granted")
    granted = [user for user in ("paneld", "nobody")
               if "granted" in booted.run(f"setpriv --reuid {user} sh -c {check}", status=None)]
    assert granted == ["paneld"]


def test_a_missing_permission_is_named_and_the_advice_mends_it(laptop):
    vm = laptop()
    vm.run("chown root /sys/class/backlight/*/brightness /dev/dri/card0; systemctl restart paneld")
    assert "Permission denied" in vm.run("panelctl set 50", status=1)
    status, doctor = vm.run("panelctl status"), vm.run("runuser -u nobody -- panelctl doctor")
    for words in "no permission to write", "intel_backlight/brightness", "/dev/dri/card0":
        assert words in status and words in doctor

    advice = doctor.split("To mend that:\n")[1].splitlines()[:2]
    vm.run("\n".join(advice).replace("sudo ", "") + "; panelctl set 50")
    vm.wait_for_duty(5520)
    assert vm.get("Warnings") == []


def test_a_backlight_that_udev_has_not_reached_is_waited_for(laptop):
    vm = laptop()
    vm.run("systemctl stop paneld; modprobe -r vlaptop; udevadm settle\n"
           "udevadm control --stop-exec-queue; modprobe vlaptop; systemctl start paneld")
    try:
        assert vm.get("Backlight") == ""
    finally:
        vm.run("udevadm control --start-exec-queue")
    vm.wait_until_equal(lambda: (vm.get("Backlight"), vm.get("Warnings")), ("intel_backlight", []))
