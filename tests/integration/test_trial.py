"""refresh try: the low rate is kept only if the user says so."""

import subprocess
import time

import pytest

from support import edids, wait_for, wait_until_equal
from support.peers import Agent


@pytest.fixture
def agent(rig):
    rig.add_laptop(edids.extend(edids.unknown(), edids.cta_block(edids.unknown(), 113600)))
    rig.adapter.plug(False)
    rig.start()
    return Agent(rig, 60.05)


def start_trial(rig, agent):
    client = subprocess.Popen(["panelctl", "refresh", "try"], env=rig.env, stdin=subprocess.PIPE)
    wait_until_equal(lambda: rig.get("RefreshHz"), 48.04)
    return client


@pytest.mark.parametrize("answer, mode, hz", [
    (b"y\n", "auto", 48.04), (b"\n", "unmanaged", 60.05), (b"yuck\n", "unmanaged", 60.05),
])
def test_the_answer_decides(rig, agent, answer, mode, hz):
    assert "refresh try" in rig.ctl("doctor")
    result = rig.json("refresh", "try", stdin=answer)
    assert (result["refresh_mode"], agent.hz, agent.calls[0][1]) == (mode, hz, 48.04)
    assert not rig.get("RefreshTrial")


def test_a_desktop_that_saved_the_trial_over_a_power_cut_gets_its_rate_back(rig, agent):
    client = start_trial(rig, agent)
    client.kill()
    client.wait()
    rig.crash()
    agent.close()
    rig.start()
    agent = Agent(rig, 48.04)
    wait_until_equal(lambda: agent.hz, 60.05)
    wait_for(lambda: "OnTrial" not in rig.saved())


def test_a_trial_that_cannot_begin_says_why(rig, agent):
    agent.report(0)
    assert "switched off" in rig.ctl("refresh", "try", status=1, stdin=b"y\n")
    assert (rig.get("RefreshMode"), rig.get("RefreshTrial")) == ("unmanaged", False)


def test_silence_is_no_yes_and_a_killed_terminal_leaves_the_trial_to_the_daemon(rig, agent):
    client = start_trial(rig, agent)
    client.stdin.close()
    time.sleep(1)
    assert client.poll() is None
    client.kill()
    client.wait()
    assert (rig.get("RefreshMode"), rig.get("RefreshTrial")) == ("unmanaged", True)


def test_no_holds_for_a_panel_with_a_profile_too(rig, backlight):
    agent = Agent(rig, 60.05)
    assert rig.json("refresh", "try", stdin=b"n\n")["refresh_mode"] == "unmanaged"
    assert agent.hz == 60.05 and "RefreshMode=unmanaged" in rig.saved()


@pytest.fixture
def agent_at_40(rig):
    """The panel lists 60 and 40 Hz, and the mode is auto before anybody has seen the 40."""
    rig.add_laptop(edids.extend(edids.unknown(), edids.cta_block(edids.unknown(), 94590)))
    rig.configure("[Policy]\nRefreshMode=auto\n")
    rig.adapter.plug(False)
    rig.start()
    return Agent(rig, 60.05)


def test_a_listed_rate_under_48_hz_is_used_only_after_a_yes(rig, agent_at_40):
    assert "refresh try" in rig.ctl("refresh", "auto") and not agent_at_40.calls
    assert "refresh try" in rig.ctl("refresh", "low", status=1)
    assert "edid-override" not in rig.ctl("doctor")
    assert rig.json("refresh", "try", stdin=b"n\n")["refresh_hz"] == 60.05
    assert rig.json("refresh", "try", stdin=b"y\n")["refresh_hz"] == 40
    rig.stop()
    rig.start()
    agent = Agent(rig, 60.05)
    wait_until_equal(lambda: agent.hz, 40)


def test_a_lowest_rate_that_someone_wrote_binds_the_trial_too(rig, agent_at_40):
    rig.configure("[Panel]\nMinRefreshHz=48\n")
    rig.ctl("reload")
    assert "no low rate" in rig.ctl("refresh", "try", status=1, stdin=b"y\n")
