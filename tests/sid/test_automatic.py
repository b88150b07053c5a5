"""The tests of tests/vm/test_automatic.py, with today's iio-sensor-proxy and polkit."""

from vm.test_automatic import *  # noqa: F401, F403
