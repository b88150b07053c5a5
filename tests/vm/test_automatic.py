"""Automatic brightness through the real iio-sensor-proxy. tests/sid runs this file too."""

from support import gaps_ms, levels

LID = "/sys/module/vlaptop/parameters/lid_closed"
BOUND = "/sys/module/vlaptop/parameters/light_bound"


def turn_on(laptop, lux):
    vm = laptop(lux=lux)
    vm.run("systemctl restart iio-sensor-proxy; panelctl set 50; sleep 1; panelctl auto on")
    vm.wait_until_equal(lambda: vm.get("AutoPoints"), [[lux, 50]])
    vm.wait_for_duty(5520)
    vm.forget()
    return vm


def arrives(vm, condition):
    vm.wait_for(lambda: condition(vm.get("Level")))
    vm.wait_for_duty(vm.get("Level"))


def test_noise_moves_nothing_and_real_changes_do(laptop):
    vm = turn_on(laptop, 33)
    vm.run("for i in $(seq 8); do light 66; sleep 0.5; light 33; sleep 0.5; done")
    assert not vm.writes()
    vm.run("light 3000")
    arrives(vm, lambda level: level > 9000)
    vm.forget()
    vm.run("for i in $(seq 6); do light 0; sleep 0.8; light 3000; sleep 1.6; done")
    assert not vm.writes()

    vm.run("light 0; nap; sleep 1; light 3000; sleep 4")
    assert len(set(levels(vm.writes()))) == 1
    vm.run("light 0; nap")
    arrives(vm, lambda level: 960 < level < 3000)
    assert min(gaps_ms(vm.writes())) >= 25


def test_choices_a_restart_and_a_new_proxy(laptop):
    vm = turn_on(laptop, 400)
    vm.run("light 0; sleep 3; panelctl set 0")
    vm.wait_until_equal(lambda: vm.get("AutoPoints"), [[400, 50], [0, 0]])
    vm.run("systemctl restart paneld iio-sensor-proxy; sleep 3; light 400")
    vm.wait_for_duty(5520)
    vm.run("systemctl restart iio-sensor-proxy; light 0")
    vm.wait_for_duty(960)
    vm.run("sleep 5")
    assert vm.wakeups(10, "paneld") == [0] and vm.private_kib() <= 500


def test_a_shut_lid_gets_no_write_and_no_claim(laptop):
    vm = turn_on(laptop, 100)
    vm.run(f"echo 1 >{LID}; sleep 1; light 3000")
    vm.wait_for(lambda: "screen is off" in vm.get("AutoStatus"))
    vm.run("sleep 4")
    assert not vm.writes() and vm.get("AmbientLux") == -1
    vm.run(f"echo 0 >{LID}")
    arrives(vm, lambda level: level > 9000)


def test_a_sensor_that_comes_late_or_is_bound_again_is_heard(laptop):
    vm = laptop(lux=100, light_bound=0, accelerometer=1)
    vm.run("systemctl restart iio-sensor-proxy; panelctl auto on")
    vm.wait_for(lambda: "no light sensor" in vm.get("AutoStatus"))
    proxy = vm.run("systemctl show -P MainPID iio-sensor-proxy")
    vm.run(f"echo 1 >{BOUND}")
    vm.wait_until_equal(lambda: vm.get("AmbientLux"), 100)
    vm.run(f"sleep 10; echo 0 >{BOUND}; light 900; echo 1 >{BOUND}")
    vm.wait_until_equal(lambda: vm.get("AmbientLux"), 900)
    assert vm.run("systemctl show -P MainPID iio-sensor-proxy") == proxy
