"""Which backlight belongs to which panel, devices that come and go, and power supplies."""

import subprocess

import pytest

from support import PANEL0, edids, wait_for, wait_until_equal
from support.peers import Agent

EDID = edids.datasheet("B156HAN02.5")


def pairs(rig):
    return {panel["Connector"]: panel["Backlight"] for panel in rig.panels().values()}


def test_no_internal_panel_is_no_error(rig):
    gpu = rig.devices.gpu()
    rig.devices.connector(gpu, "card0-HDMI-A-1", EDID)
    rig.start()
    assert rig.json("status")["panels"] == []
    assert "no internal panel" in rig.ctl("set", "5", status=1)
    assert "nomodeset" in rig.ctl("doctor")


@pytest.mark.parametrize("nvidia_has_connector", [False, True], ids=["hybrid", "muxed"])
def test_the_gpu_whose_panel_is_connected_wins(rig, nvidia_has_connector):
    nvidia, amd = rig.devices.gpu("0000:01:00.0"), rig.devices.gpu("0000:06:00.0")
    inert = rig.devices.backlight(nvidia, "nvidia_0", 100)
    rig.devices.backlight(nvidia, "acpi_video0", 15, type="firmware")
    if nvidia_has_connector:
        rig.devices.connector(nvidia, "card0-eDP-1", b"", status="disconnected")
    rig.devices.connector(amd, "card1-eDP-2", EDID)
    working = rig.devices.backlight(amd, "amdgpu_bl2", 255)
    rig.start()
    assert pairs(rig) == {"eDP-2": "amdgpu_bl2"} and rig.get("FloorApproximate")
    rig.ctl("set", "0")
    wait_until_equal(lambda: working.level, 13)
    assert not inert.writes()


def test_a_mux_switch_moves_the_panel_and_its_level(rig):
    intel, amd = rig.devices.gpu(), rig.devices.gpu("0000:03:00.0")
    first = rig.devices.connector(intel, "card0-eDP-1", EDID)
    second = rig.devices.connector(amd, "card1-eDP-2", b"", status="disconnected")
    rig.devices.backlight(first, "intel_backlight")
    backlight = rig.devices.backlight(second, "amdgpu_bl1", 255)
    rig.start()
    rig.ctl("set", "0")
    first.set("status", "disconnected")
    second.set("edid", EDID)
    second.set("status", "connected")
    second.event()
    wait_until_equal(lambda: backlight.level, 13)
    assert list(rig.panels()) == [PANEL0] and pairs(rig) == {"eDP-2": "amdgpu_bl1"}


@pytest.mark.parametrize("late", [False, True])
def test_a_mux_that_leaves_both_connectors_connected_has_one_panel(rig, late):
    new = rig.devices.connector(rig.devices.gpu(), "card0-eDP-2", EDID)
    old = rig.devices.connector(rig.devices.gpu("0000:03:00.0"), "card1-eDP-1", EDID)
    new.set("enabled", "disabled")
    backlight = rig.devices.backlight(None, "gmux_backlight", 19200, type="platform")
    rig.start()
    rig.ctl("set", "40")
    new.set("enabled", "enabled")
    if not late:
        new.event()
    rig.ctl("reload")
    assert list(pairs(rig).values()) == ["gmux_backlight"]
    old.set("enabled", "disabled")
    rig.ctl("up")
    wait_until_equal(lambda: pairs(rig), {"eDP-2": "gmux_backlight"})
    wait_until_equal(lambda: backlight.level, 4654)
    assert list(rig.panels()) == [PANEL0] and rig.get("BacklightStatus") == ""


def test_two_panels_and_three_backlights(rig):
    gpu = rig.devices.gpu()
    top = rig.devices.backlight(rig.devices.connector(gpu, "card0-eDP-1", EDID), "intel_backlight")
    bottom = rig.devices.backlight(rig.devices.connector(gpu, "card0-eDP-2", EDID),
                                   "card0-eDP-2-backlight")
    rig.devices.backlight(None, "asus_nb_wmi", 255, type="platform")
    rig.start()
    assert pairs(rig) == {"eDP-1": top.name, "eDP-2": bottom.name}
    rig.ctl("--panel", "eDP-2", "set", "50")
    wait_until_equal(lambda: bottom.level, 5520)
    assert not top.writes()

    def both():
        return [panel["brightness"] for panel in rig.json("status")["panels"]]

    rig.ctl("--panel", "eDP-1", "--panel", "card0-eDP-2", "--panel", "edp-1", "down")
    assert both() == [95, 45]
    assert "eDP-9" in rig.ctl("--panel", "eDP-1", "--panel", "eDP-9", "down", status=1)
    rig.ctl("--panel", "all", "down")
    assert both() == [90, 40] and rig.ctl("--panel", "all", "get") == "90\n40\n"
    rig.ctl("dim")
    assert [panel["Dimmed"] for panel in rig.panels().values()] == [True, True]
    assert len(rig.json("status", "--panel", "eDP-2")["panels"]) == 1


def test_an_external_monitors_backlight_is_never_taken(rig):
    rig.devices.connector(rig.devices.gpu(), "card0-LVDS-1", EDID)
    rig.devices.backlight(None, "ddcci5", 100)
    rig.start()
    assert pairs(rig) == {"LVDS-1": ""}
    assert "No backlight device fits" in rig.ctl("up", status=1)


@pytest.mark.parametrize("way", ["config", "ignore", "on-connector", "on-backlight"])
def test_one_line_settles_firmware_against_raw(rig, way):
    raw = rig.add_laptop(EDID)
    firmware = rig.devices.backlight(None, "acpi_video0", 15, type="firmware")
    rig.start()
    assert rig.get("Backlight") == "acpi_video0"
    doctor = rig.ctl("doctor")
    assert "config Backlight intel_backlight" in doctor

    if way == "config":
        rig.ctl("config", "Backlight", "intel_*")
    elif way == "ignore":
        firmware.event(PANELD_IGNORE="1")
    else:
        (raw if way == "on-backlight" else rig.connector).event(PANELD_BACKLIGHT="intel_backlight")
    wait_until_equal(lambda: rig.get("Backlight"), "intel_backlight")


def test_devices_appear_late_one_by_one(rig):
    rig.start()
    connector = rig.devices.connector(rig.devices.gpu(), "card0-eDP-1", b"", status="unknown")
    wait_until_equal(lambda: pairs(rig), {"eDP-1": ""})
    rig.devices.backlight(connector, "intel_backlight")
    wait_until_equal(lambda: pairs(rig), {"eDP-1": "intel_backlight"})
    connector.set("edid", EDID)  # the first probe sends no event
    wait_until_equal(lambda: rig.get("MinLevel"), 960)


def test_a_backlight_that_returns_changed_gets_the_same_percentage(rig, backlight):
    rig.call("FadeBrightness", "du", 50, 5000)
    backlight.remove()
    wait_until_equal(lambda: rig.get("Backlight"), "")
    renamed = rig.devices.backlight(rig.connector, "amdgpu_bl1", 1000)
    wait_until_equal(lambda: renamed.level, 288)
    rig.connector.remove()
    wait_for(lambda: not rig.panels())


def test_a_usb_c_charger_and_a_mouse(rig):
    rig.devices.connector(rig.devices.gpu(), "card0-eDP-1", EDID)
    rig.devices.supply("hidpp_battery_0", type="Battery", scope="Device", online=1)
    rig.start()
    assert not rig.get("OnBattery"), "no supply at all counts as AC"

    controller = rig.devices.add("platform", "USBC000:00")
    port = rig.devices.add("typec", "typec/port0", controller, power_role="source [sink]")
    charger = rig.devices.supply("ucsi-source-psy-USBC000:001", controller, type="USB", online=0)
    rig.devices.supply("BAT0", type="Battery")
    wait_until_equal(lambda: rig.get("OnBattery"), True)
    charger.plug(True)
    wait_until_equal(lambda: rig.get("OnBattery"), False)
    port.set("power_role", "[source] sink")  # it now charges a phone
    port.event()
    wait_until_equal(lambda: rig.get("OnBattery"), True)


def test_a_second_daemon_touches_nothing(rig, backlight):
    second = subprocess.run(["paneld", "--root", rig.root], env=rig.env, capture_output=True)
    assert second.returncode == 1 and b"Another paneld is running" in second.stderr
    assert rig.get("Profile") == "B156HAN02.5"


def test_doctor_needs_no_daemon_and_shows_no_serial_number(rig):
    edid = edids.with_descriptor(edids.datasheet("B156HAN02.2"), 2, 0xFF, b"SERIAL987")
    rig.add_laptop(edids.patch(edid, 12, (424242).to_bytes(4, "little")))
    text = rig.ctl("doctor") + rig.ctl("doctor", "--json")
    assert "SERIAL987" not in text and "424242" not in text
    assert "sudo systemctl enable --now paneld" in text and "profile B156HAN02.2" in text
    assert "panelctl edid-override /sys/class/drm/card0-eDP-1/edid -o" in text


@pytest.mark.parametrize("order", ["together", "bar-later", "bar-first"])
@pytest.mark.parametrize("pipe", ["228200000.display-pipe", "999200000.display-pipe"])
def test_a_macbooks_touch_bar_is_never_written(rig, order, pipe):
    def add_screen():
        gpu = rig.devices.add("platform", "platform/soc/300.display-subsystem")
        rig.devices.connector(gpu, "card1-eDP-1", b"")
        return rig.devices.backlight(rig.devices.add("platform", "platform/soc/231c00000.dcp"),
                                     "apple-panel-bl", 509, type="platform")

    def add_bar():
        gpu = rig.devices.add("platform", f"platform/soc/{pipe}")
        rig.devices.connector(gpu, "card2-DSI-1", b"")
        device = rig.devices.add("mipi-dsi", "platform/soc/228600000.dsi/228600000.dsi.0")
        return rig.devices.backlight(device, "228600000.dsi.0", 255)

    screen = add_screen() if order != "bar-first" else None
    bar = add_bar() if order != "bar-later" else None
    rig.start()
    screen, bar = screen or add_screen(), bar or add_bar()
    wait_for(lambda: "Touch Bar" in rig.ctl("doctor"))
    rig.ctl("reload")
    rig.ctl("set", "30")
    wait_until_equal(lambda: screen.level, 51)
    assert pairs(rig) == {"eDP-1": "apple-panel-bl"} and not bar.writes()


def test_a_strip_alone_is_no_panel_and_a_tablets_screen_is(rig):
    host = rig.devices.add("platform", "platform/ae94000.dsi")
    connector = rig.devices.connector(rig.devices.gpu(), "card0-DSI-1", b"")
    connector.set("modes", "60x2008")
    rig.devices.backlight(rig.devices.add("mipi-dsi", "ae94000.dsi.0", host), "ae94000.dsi.0", 255)
    rig.devices.backlight(None, "kbd_backlight", 3, type="platform")
    rig.start()
    assert pairs(rig) == {}
    connector.set("modes", "1200x1920")
    connector.event()
    wait_until_equal(lambda: pairs(rig), {"DSI-1": "ae94000.dsi.0"})


@pytest.mark.parametrize("same_gpu", [False, True])
@pytest.mark.parametrize("enabled", [0, 1])
def test_a_shared_backlight_goes_to_the_panel_that_is_enabled(rig, same_gpu, enabled):
    first = rig.devices.gpu()
    second = first if same_gpu else rig.devices.gpu("0000:03:00.0")
    connectors = [rig.devices.connector(first, "card0-eDP-1", EDID),
                  rig.devices.connector(second, f"card{int(not same_gpu)}-eDP-2", EDID)]
    connectors[not enabled].set("enabled", "disabled")
    rig.devices.backlight(None, "gmux_backlight", 1023, type="platform")
    rig.start()
    assert (rig.get("Connector"), rig.get("Backlight")) == (f"eDP-{enabled + 1}", "gmux_backlight")
    assert len(rig.panels()) == 1 + same_gpu


def test_of_two_firmware_devices_the_one_on_the_panels_gpu_wins(rig):
    gpu = rig.devices.gpu()
    rig.devices.connector(gpu, "card0-eDP-1", EDID)
    rig.devices.backlight(rig.devices.add("acpi", "LNXSYSTM:00"), "acpi_video0", type="firmware")
    rig.devices.backlight(gpu, "acpi_video1", type="firmware")
    rig.start()
    assert rig.get("Backlight") == "acpi_video1"


def test_an_all_in_ones_panel_can_be_declared_internal(rig):
    connector = rig.devices.connector(rig.devices.gpu(), "card0-DP-1", edids.unknown())
    backlight = rig.devices.backlight(None, "acpi_video0", 100, type="firmware")
    rig.start()
    assert 'KERNEL=="card*-DP-1", ENV{PANELD_INTERNAL}="1"' in rig.ctl("doctor") and not pairs(rig)
    connector.event(PANELD_INTERNAL="1")
    wait_for(rig.panels)
    rig.ctl("set", "0")
    wait_until_equal(lambda: backlight.level, 1)
    assert rig.get("Warnings") == []


@pytest.mark.parametrize("driver", ["", "nvidia"], ids=["by-the-agent", "by-the-driver"])
def test_a_connector_that_says_disabled_for_ever(rig, driver):
    gpu = rig.devices.gpu(driver=driver)
    rig.devices.connector(gpu, "card0-eDP-1", EDID).set("enabled", "disabled")
    backlight = rig.devices.backlight(gpu, "nvidia_0", 100)
    rig.start()
    agent = None if driver else Agent(rig, 60.05)
    backlight.write_from_outside(1)
    wait_until_equal(lambda: backlight.level, 5)
    agent = agent or Agent(rig, 60.05)
    assert rig.json("refresh", "low")["refresh_hz"] == 48.04


def test_doctor_names_nvidias_modeset_option(rig):
    rig.devices.backlight(rig.devices.gpu(), "nvidia_0", 100)
    doctor = rig.ctl("doctor")
    assert "nvidia-drm.modeset=1" in doctor and "nomodeset" not in doctor


@pytest.mark.parametrize("driver, name, option", [
    ("i915", "intel_backlight", "i915.enable_dpcd_backlight=3"),
    ("xe", "intel_backlight", "xe.enable_dpcd_backlight=1"),
    ("amdgpu", "amdgpu_bl0", "amdgpu.backlight=0"),
])
def test_doctor_has_advice_for_an_inert_backlight_and_a_range(rig, driver, name, option):
    edid = edids.with_range(edids.unknown(), 40, 61)
    connector = rig.devices.connector(rig.devices.gpu(driver=driver), "card0-eDP-1", edid)
    backlight = rig.devices.backlight(connector, name)
    assert "boot with" not in rig.ctl("doctor")
    backlight.set("actual_brightness", 0)
    doctor = rig.ctl("doctor")
    assert option in doctor and doctor.count("boot with") == 1
    assert "config DeriveFromRange yes" in doctor and "refresh try" in doctor
