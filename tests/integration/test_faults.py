"""Failing drivers, lost services, floods, and callers who may not."""

import errno
import os
import signal
import subprocess
import time
from pathlib import Path

import pytest
from gi.repository import Gio, GLib

from support import BUS_NAME, PANEL0, edids, gaps_ms, levels, wait_for, wait_until_equal
from support.peers import Agent, Peer, Polkit
from support.rig import Rig

needs_root = pytest.mark.skipif(os.geteuid() != 0, reason="calling as another user needs root")
AS_NOBODY = ["setpriv", "--reuid=65534", "--regid=65534", "--clear-groups", "busctl"]
BUS = "org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus"
SET_50 = ["call", BUS_NAME, PANEL0, BUS_NAME, "SetBrightness", "d", "50"]


def test_a_backlight_that_stays_busy_gets_one_status_and_no_stream_of_retries(rig, backlight):
    backlight.fail_with(errno.EBUSY)
    rig.adapter.plug(False)
    wait_for(lambda: "has taken the backlight over" in rig.get("BacklightStatus"))
    time.sleep(3)
    backlight.fail_with(None)
    time.sleep(5)
    assert backlight.writes() == [] and rig.log().count("is busy") == 1
    rig.ctl("set", "50", "--fade", "0")
    assert (backlight.level, rig.get("BacklightStatus")) == (5520, "")


@pytest.mark.parametrize("error", [errno.EIO, errno.ENXIO])
def test_a_failed_write_is_reported_not_shown_as_applied_and_retried(rig, backlight, error):
    backlight.fail_with(error)
    time.sleep(0.05)  # the daemon starts with a dwell
    for _ in range(20):  # most of these fall inside the dwell of a write that failed
        with pytest.raises(GLib.Error, match=f"WriteFailed.*{os.strerror(error)}"):
            rig.call("SetBrightness", "d", 50)
    backlight.event(SOURCE="sysfs")
    assert os.strerror(error) in rig.get("BacklightStatus")
    assert (rig.get("Level"), rig.get("AppliedLevel"), rig.get("Brightness")) == (19200, 19200, 100)

    backlight.fail_with(None)
    wait_until_equal(lambda: levels(backlight.writes())[-1:], [5520])
    assert (rig.get("Level"), rig.get("BacklightStatus")) == (5520, "")
    assert rig.log().count("fails: ") == 1


def test_another_writers_level_is_not_shown_as_applied_while_writes_fail(rig, backlight):
    backlight.fail_with(errno.EIO)
    rig.adapter.plug(False)
    wait_for(lambda: rig.get("BacklightStatus"))
    backlight.write_from_outside(9000)
    time.sleep(0.5)
    assert rig.get("Level") == 19200
    backlight.fail_with(None)
    wait_until_equal(lambda: rig.get("AppliedLevel"), 9000)


def test_a_ramp_that_a_kill_cuts_short_ends_on_the_chosen_level(rig, backlight):
    rig.call("FadeBrightness", "du", 0, 3000)
    wait_for(lambda: len(backlight.writes()) > 3)
    rig.daemon.kill()
    rig.wait_for_exit()
    backlight.set("brightness", backlight.writes()[-1].level)  # a mock file is not written at once
    rig.start()
    wait_until_equal(lambda: backlight.level, 960)
    assert rig.get("Brightness") == 0


def test_losing_the_bus_finishes_the_ramp_and_asks_for_a_restart(rig, backlight):
    rig.call("FadeBrightness", "du", 50, 60000)
    rig.bus.terminate()
    assert rig.wait_for_exit() == 1 and backlight.level == 5520
    assert "Lost the system bus" in rig.log()


@needs_root
def test_without_polkit_others_may_read_and_not_write(rig, backlight):
    assert rig.run(*AS_NOBODY, "get-property", BUS_NAME, PANEL0, BUS_NAME, "Level") == "u 19200\n"
    rig.run(*AS_NOBODY, *SET_50, status=1)
    rig.run(*AS_NOBODY, "call", BUS_NAME, PANEL0, BUS_NAME, "SetRefreshMode", "s", "low", status=1)
    assert (rig.get("Brightness"), rig.get("RefreshMode")) == (100, "auto")


@needs_root
@pytest.mark.parametrize("grants", [True, False])
def test_polkit_decides_for_others(rig, backlight, grants):
    polkit = Polkit(rig, grants)
    rig.run(*AS_NOBODY, *SET_50, status=0 if grants else 1)
    assert rig.get("Brightness") == (50 if grants else 100)
    assert [call[1] for call in polkit.calls] == ["org.paneld.set-brightness"]


@needs_root
@pytest.mark.parametrize("end", ["polkit-dies", "panel-goes"])
def test_a_hung_polkit_blocks_nobody_else(rig, backlight, end):
    polkit = Polkit(rig, True)
    polkit.hung = True
    waiting = subprocess.Popen(AS_NOBODY + SET_50, env=rig.env)
    wait_for(lambda: polkit.calls)
    rig.ctl("set", "0")
    wait_until_equal(lambda: backlight.level, 960)
    assert waiting.poll() is None
    polkit.close() if end == "polkit-dies" else rig.connector.remove()
    assert waiting.wait(20) == 1


@pytest.fixture
def release_rig():
    """ASan holds on to freed memory."""
    rig = Rig("release")
    rig.backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    rig.start()
    yield rig
    rig.close()


def process_status(rig, *fields):
    lines = Path(f"/proc/{rig.daemon.pid}/status").read_text().splitlines()
    return sum(int(line.split()[1]) for line in lines if line.startswith(fields))


def sleeps_through(rig, seconds):
    before = process_status(rig, "voluntary_ctxt", "nonvoluntary_ctxt")
    time.sleep(seconds)
    return process_status(rig, "voluntary_ctxt", "nonvoluntary_ctxt") == before


def set_without_waiting(connection, percent):
    call = Gio.DBusMessage.new_method_call(BUS_NAME, PANEL0, BUS_NAME, "SetBrightness")
    call.set_body(GLib.Variant("(d)", (percent,)))
    call.set_flags(Gio.DBusMessageFlags.NO_REPLY_EXPECTED)
    connection.send_message(call, 0)


@pytest.mark.slow
@pytest.mark.parametrize("clients", [1, 20])
def test_a_flood_keeps_its_order_and_the_dwell_and_leaves_no_memory_behind(release_rig, clients):
    rig = release_rig
    rig.ctl("set", "60")
    before_kib = process_status(rig, "RssAnon")
    connections = [rig.connect() for _ in range(clients)]
    rig.daemon.send_signal(signal.SIGSTOP)  # so that all calls come before any caller is known
    for i in range(10000):
        set_without_waiting(connections[i % clients], i * 37 % 50 if i < 10000 - clients else 50)
    for connection in connections:
        connection.flush_sync(None)
    rig.daemon.send_signal(signal.SIGCONT)

    wait_for(lambda: sleeps_through(rig, 5), 120)
    assert (rig.get("Brightness"), rig.get("AppliedLevel")) == (50, 5520)
    # The flood takes megabytes. The arrays of sd-bus's queues, for one, keep their size.
    assert process_status(rig, "RssAnon") - before_kib < 500
    writes = rig.backlight.writes()
    assert min(gaps_ms(writes)) >= 25 and min(levels(writes)) >= 960


@pytest.mark.slow
def test_a_bus_that_does_not_say_who_is_calling_holds_up_no_lease(rig, backlight):
    rig.call("Lease", "us", 0, "")
    wait_until_equal(lambda: backlight.level, 0)
    rig.daemon.send_signal(signal.SIGSTOP)
    stranger = rig.connect()
    set_without_waiting(stranger, 50)
    stranger.call_sync(*BUS, "GetId", None, None, 0, 30000, None)
    rig.bus.send_signal(signal.SIGSTOP)
    rig.daemon.send_signal(signal.SIGCONT)
    try:
        wait_until_equal(lambda: backlight.level, 19200, 20)  # a call to the bus gives up after 25
    finally:
        rig.bus.send_signal(signal.SIGCONT)
    wait_until_equal(lambda: backlight.level, 5520)


def test_a_caller_that_has_left_is_ignored_and_the_log_says_so_once(rig, backlight):
    rig.daemon.send_signal(signal.SIGSTOP)
    for _ in range(3):
        rig.run("busctl", "--expect-reply=no", *SET_50)
    wait_for(lambda: "busctl" not in rig.run("busctl", "list").replace("busctl", "", 1))
    rig.daemon.send_signal(signal.SIGCONT)
    rig.ctl("reapply")
    assert rig.get("Brightness") == 100 and rig.log().count("wait for the reply") == 1


def test_a_signal_counts_only_from_its_true_sender(rig, backlight):
    """Any client may send any signal straight to another, past the bus's check of a match."""
    agent = Agent(rig, 60.05)
    name = agent.connection.get_unique_name()
    stranger = Peer(rig)
    stranger.emit("/org/freedesktop/DBus", "org.freedesktop.DBus", "NameOwnerChanged", "sss",
                  name, name, "", to=BUS_NAME)
    stranger.emit("/org/freedesktop/login1", "org.freedesktop.login1.Manager", "PrepareForSleep",
                  "b", True, to=BUS_NAME)
    assert rig.get("Desktop") == "kde"
    backlight.write_from_outside(0)
    wait_until_equal(lambda: backlight.level, 960)
