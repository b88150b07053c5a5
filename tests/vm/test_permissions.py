"""A permission that is missing is named."""


def test_status_and_doctor_name_it_and_the_advice_mends_it(laptop):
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
