"""Nothing that a release has offered goes missing. tests/data/interface-*.json list it all."""

import json
import shlex
import subprocess
import xml.etree.ElementTree as ElementTree

import pytest

from support import PANEL0, TOP, edids
from support.peers import Agent

KINDS = {bool: "boolean", int: "number", float: "number", str: "string", list: "array",
         dict: "object"}


@pytest.fixture(params=sorted(TOP.glob("tests/data/interface-*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text())


def bus_members(rig):
    """Each as "INTERFACE.MEMBER KIND SIGNATURE"."""
    documents = [rig.call("Introspect", path=path,
                          interface="org.freedesktop.DBus.Introspectable")[0]
                 for path in ("/org/paneld", PANEL0)]
    # An agent serves its interface only under a desktop.
    documents.append((TOP / "dbus/org.paneld.Agent1.xml").read_text())
    found = set()
    for document in documents:
        for interface in ElementTree.fromstring(document).iter("interface"):
            name = interface.get("name")
            if not name.startswith("org.paneld.") and not name.endswith(".ObjectManager"):
                continue
            for member in interface:
                types = [f"{arg.get('direction', 'out')}:{arg.get('type')}"
                         for arg in member.iter("arg")]
                words = [f"{name}.{member.get('name')}", member.tag, member.get("type"), *types]
                found.add(" ".join(filter(None, words)))
    return found


def fields(value, path=""):
    """Each as "PATH KIND". A null has no kind, so it is listed by its path alone."""
    found = {path, f"{path} {KINDS[type(value)]}"} if value is not None else {path}
    if isinstance(value, dict):
        found.update(*(fields(item, f"{path}.{key}") for key, item in value.items()))
    elif isinstance(value, list):
        found.update(*(fields(item, f"{path}[]") for item in value))
    return found


def expand(rig, line):
    return shlex.split(line.format(root=rig.root, data=TOP / "tests/data"))


def json_fields(rig, line):
    """Of the first line that the command prints, since monitor never ends."""
    with subprocess.Popen(["panelctl", "--root", rig.root, "--json", *expand(rig, line)],
                          env=rig.env, stdout=subprocess.PIPE, text=True) as process:
        output = process.stdout.readline() if line == "monitor" else process.stdout.read()
        process.kill()
    return fields(json.loads(output))


def setting(rig, key):
    return rig.json("status")["panels"][0]["settings"][key]


def test_bus_members(rig, backlight, release):
    assert set(release["bus"]) - bus_members(rig) == set()


def test_an_old_agent_is_asked_in_its_own_words(rig, backlight):
    agent = Agent(rig, 60.05)
    rig.ctl("refresh", "low")
    assert agent.hz == 48.04 and rig.get("RefreshHz") == 48.04


def test_commands_and_flags(rig, backlight, release):
    for line in release["commands"]:
        rig.run(*expand(rig, line))


def test_json_fields(rig, backlight, release):
    Agent(rig, 60.05)
    missing = {line: set(listed) - json_fields(rig, line)
               for line, listed in release["json"].items()}
    assert {line: lost for line, lost in missing.items() if lost} == {}


def test_config_keys(rig, backlight, release):
    for section, key, _, value in release["keys"]:
        path = rig.configure(f"[Match]\nVendor=AUO\n[{section}]\n{key}={value}\n",
                             "panels.d/mine.conf")
        rig.ctl("reload")
        assert "panels.d/mine.conf:4" in setting(rig, key)["origin"], key
    for line in release["match"]:
        path.write_text(f"[Match]\n{line}\n[Policy]\nRampMs=1\n")
        assert rig.json("check-config", path)["errors"] == []


def test_udev_properties(rig, release):
    backlight = rig.add_laptop(edids.datasheet("B156HAN02.5"))
    backlight.event(**{name: value for _, _, name, value in release["keys"]})
    rig.start()
    for _, key, name, _ in release["keys"]:
        assert name in setting(rig, key)["origin"]

    rig.stop()
    backlight.event(PANELD_IGNORE="1")
    rig.start()
    assert rig.get("Backlight") == ""
