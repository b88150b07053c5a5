"""doctor, on the causes of flicker."""

from pathlib import Path

import pytest

from support import edids
from support.peers import Peer

PSR_OFF = "Sink support: PSR = yes [0x03], Panel Replay = no\nPSR mode: disabled\n"


def start(rig, driver, files=()):
    rig.connector = rig.devices.connector(rig.devices.gpu(driver=driver), "card0-eDP-1",
                                          edids.datasheet("B156HAN02.5"))
    rig.devices.backlight(rig.connector, "backlight")
    for name, text in dict(files).items():
        path = Path(rig.devices.testbed.get_sys_dir(), "kernel/debug/dri/0", name)
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
    rig.start()


def test_the_pulses_and_the_low_rate_each_have_their_sign_and_their_remedy(rig):
    start(rig, "i915")
    report = rig.ctl("doctor")
    assert "Pulses of eDP-1: at an unknown frequency" in report and "calibrate" in report
    assert "only at a low rate" in report and "refresh native" in report
    rig.ctl("refresh", "native")
    rig.ctl("config", "PwmFrequencyHz", "990")
    report = rig.ctl("doctor")
    assert "Pulses of eDP-1: at 990 Hz" in report and "only at a low rate" not in report


@pytest.mark.parametrize("driver, files, state, option", [
    ("i915", {}, "unknown", "i915.enable_psr=0"),
    ("i915", {"i915_edp_psr_status": PSR_OFF}, "off", None),
    ("i915", {"i915_edp_psr_status": "Sink support: no\n"}, "off", None),
    ("i915", {"i915_edp_psr_status": "PSR mode: PSR1 enabled\n"}, "on\n", "i915.enable_psr=0"),
    ("xe", {"i915_edp_psr_status": PSR_OFF,
            "eDP-1/i915_psr_status": "PSR mode: Panel Replay Selective Update enabled\n"},
     "on, as Panel Replay", "xe.enable_panel_replay=0"),
    ("amdgpu", {"eDP-1/psr_capability": "Sink support: yes [0x03]\nDriver support: no\n"},
     "off", None),
    ("amdgpu", {"eDP-1/psr_capability": "Sink support: yes\nDriver support: yes [0x01]\n",
                "eDP-1/replay_capability": "Driver support: yes\nConfig support: no\n"},
     "on\n", "amdgpu.dcdebugmask=0x10,"),
    ("amdgpu", {"eDP-1/replay_capability": "Driver support: yes\nConfig support: yes\n"},
     "on, as Panel Replay", "amdgpu.dcdebugmask=0x410"),
])
def test_self_refresh_is_reported_with_one_option_for_the_driver(rig, driver, files, state, option):
    start(rig, driver, files)
    report = rig.ctl("doctor")
    assert f"Panel self refresh of eDP-1: {state}" in report
    assert report.count("Boot once with") == bool(option) and (option or "") in report


@pytest.mark.parametrize("names, owner", [
    (["org.freedesktop.UPower.PowerProfiles"], "power-profiles-daemon"),
    (["org.freedesktop.UPower.PowerProfiles", "com.redhat.tuned"], "tuned"), ([], "TLP")])
def test_the_owner_of_amdgpus_power_saving_is_named_and_the_value_stays(rig, names, owner):
    start(rig, "amdgpu")
    (rig.connector.directory / "amdgpu").mkdir()
    rig.connector.set("amdgpu/panel_power_savings", 2)
    peers = [Peer(rig, name) for name in names]
    if not peers:
        (rig.root / "run/tlp").mkdir()
    assert f"panel_power_savings for eDP-1: 2, owned by {owner}\n" in rig.ctl("doctor")
    assert (rig.connector.directory / "amdgpu/panel_power_savings").read_text().strip() == "2"
