"""The manual agrees with the programs, its examples run, and the layout keeps its rules."""

import re
import subprocess
import textwrap
import xml.etree.ElementTree as ElementTree

import pytest

from support import BUS_NAME, PANEL0, TOP, edids, wait_for
from support.manual import blocks, example

PAGES = sorted(page for pattern in ("*.md", "docs/*.md", "man/*.md") for page in TOP.glob(pattern))


def read(path):
    return (TOP / path).read_text()


def manual(page):
    """As scdoc gets it."""
    return subprocess.check_output(["awk", "-f", "to-scdoc.awk", f"{page}.md"], cwd=TOP / "man",
                                   text=True)


def members(interface):
    return {(member.tag, member.get("name"), member.get("type"),
             tuple(tuple(sorted(child.items())) for child in member)) for member in interface}


@pytest.mark.parametrize("name, path", [(BUS_NAME, PANEL0), (BUS_NAME + ".Manager", "/org/paneld")])
def test_introspection_xml_and_manual_match_the_daemon(rig, backlight, name, path):
    live, = rig.call("Introspect", path=path, interface="org.freedesktop.DBus.Introspectable")
    served = members(ElementTree.fromstring(live).find(f"interface[@name='{name}']"))
    assert served == members(ElementTree.parse(TOP / f"dbus/{name}.xml").find("interface"))
    for kind, member, signature, _ in served:
        expected = f"*{member}* ({signature})" if kind == "property" else f"*{member}*("
        assert expected in manual("org.paneld.Panel1.5")


def test_documented_keys_are_the_programs_keys(rig):
    documented = {(section, key)
                  for section, text in re.findall(r"^# \[(\w+)\]\n(.*?)(?=^# )",
                                                  manual("paneld.conf.5"), re.M | re.S)
                  for key in re.findall(r"\*(\w+)=\*", text)}
    table = re.findall(r'"(Panel|Policy)", "(\w+)", \\\s*"(\w+)"',
                       read("include/paneld/limits/key-list.h"))
    assert {pair for pair in documented if pair[0] != "Match"} == {row[:2] for row in table}
    for _, key, udev_name in table:
        assert udev_name.replace("_", "") == key.upper()
    for section, key in documented:
        report = rig.run("panelctl", "check-config", rig.configure(f"[{section}]\n{key}=\n"),
                         status=None)
        assert "unknown key" not in report and "belongs under" not in report


def test_config_examples_are_valid(rig):
    examples = [block for page in PAGES for block in blocks(page)
                if re.match(r"\[(Match|Panel|Policy)\]", block)]
    examples.append(re.sub(r"^#(?=\w+=)", "", read("conf/paneld.conf"), flags=re.M))
    assert len(examples) >= 2
    for text in examples:
        rig.ctl("check-config", rig.configure(text))


def test_command_examples_run(rig):
    rig.add_laptop(edids.datasheet("B156HAN02.2"))
    rig.start()
    lines = [line for page in PAGES for block in blocks(page) for line in block.splitlines()]
    lines += re.findall(r"^  (panelctl .*)", rig.ctl("--help"), re.M)
    lines = [re.sub("^sudo (?=panelctl config)", "", line) for line in lines]
    commands = [line for line in lines  # but for those that need a person, a battery or a bar
                if re.match("(panelctl|busctl) (?!monitor|measure|refresh try|hold|up &&)", line)]
    commands += re.findall(r"^bindsym .* (panelctl .*)", "\n".join(lines), re.M)
    assert len(commands) > 15
    for command in commands:
        command = command.replace("panelctl", f"panelctl --root {rig.root}")
        rig.run("sh", "-c", f"cd {rig.root}; {command}")


def test_the_status_bar_example_runs(rig, backlight):
    script = example("panelctl monitor --json")
    output = rig.root / "bar"
    with open(output, "w") as file:
        bar = subprocess.Popen(["sh", "-c", script], env=rig.env, stdout=file)
    wait_for(output.read_text)
    rig.ctl("set", "40")
    wait_for(lambda: output.read_text() == "100%\n40%\n")
    rig.stop()
    rig.bus.terminate()
    bar.wait(20)


def test_links_lead_somewhere():
    links = [(page, *link) for page in PAGES
             for link in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text())]
    assert len(links) > 50
    for page, name, anchor in links:
        target = page.parent / name if name else page
        headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.M)
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", heading).replace(" ", "-")
                                        for heading in headings], (page, name, anchor)


@pytest.mark.slow
def test_the_pictures_can_be_drawn_again(tmp_path):
    subprocess.run([TOP / "scripts/draw-pictures", tmp_path], check=True)
    assert len(ElementTree.parse(tmp_path / "ramps.svg").findall("{*}circle")) > 5

    def words(folder):
        text = " ".join(ElementTree.parse(folder / "terminal.svg").getroot().itertext())
        return re.findall("[a-z]{3,}", re.sub(r"\w+ +\d+ \d\d:\d\d:\d\d", "", text))

    assert words(tmp_path) == words(TOP / "docs/pictures")


def test_help_manual_and_completions_offer_the_same(rig):
    text = rig.ctl("--help")
    commands = set(re.findall(r"^  ([a-z-]+) ", text.split("Options:")[0], re.M)) | {"down"}
    options = set(re.findall(r"--[a-z-]+", text))

    def bash(*words):
        script = (f". {TOP}/completions/panelctl.bash; COMP_WORDS=(panelctl \"$@\"); "
                  "COMP_CWORD=$#; _panelctl; echo ${COMPREPLY[*]}")
        return set(rig.run("bash", "-c", script, "-", *words).split())

    def fish(line):
        script = f"source {TOP}/completions/panelctl.fish; complete -C 'panelctl {line}'"
        return {row.split()[0] for row in rig.run("fish", "-Nc", script).splitlines()}

    def zsh(*words):
        """With stand-ins for the two functions that need a terminal."""
        script = ('words=("$@"); _arguments() { state=argument line=("$words[@]"); false }; '
                  f"compadd() {{ shift; echo $@ }}; . {TOP}/completions/panelctl.zsh")
        return set(rig.run("zsh", "-fc", script, "-", *words).split())

    assert bash("") == fish("") == commands and bash("--") == fish("--") == options
    assert bash("refresh", "n") == fish("refresh n") == {"native"}
    assert bash("config", "--unset", "Ramp") == fish("config --unset Ramp") == {"RampMs"}
    assert bash("config", "Curve", "") == fish("config Curve ") == {"square", "linear"}
    assert zsh("config", "Curve", "") == {"square", "linear"} and "RampMs" in zsh("config", "")
    rig.run("zsh", "-n", TOP / "completions/panelctl.zsh")
    for word in commands | options:
        assert f"*{word}*" in manual("panelctl.1")
        assert word in read("completions/panelctl.zsh")


@pytest.mark.slow
def test_the_demo_draws_the_writes_and_leaves_a_shell(tmp_path):
    (tmp_path / "edid.txt").write_text(edids.datasheet("B156HAN02.5").hex())
    script = ("echo level=$(panelctl get); adapter off; light 1234; light x; panelctl auto\n"
              "echo y | panelctl refresh try; panelctl auto off; darken on; panelctl set 0; screen")
    output = subprocess.run([TOP / "scripts/demo", tmp_path / "edid.txt", "--shell"], check=True,
                            input=script, text=True,
                            stdout=subprocess.PIPE).stdout
    assert "B156HAN02.5" in output and "lowest 960, floor 960" in output and "level=80" in output
    assert "40% in 20 lx" in output and "80% in 2000 lx" in output
    assert "is on battery" in output and "in 1234 lx" in output and "Expected 'adapter" in output
    assert "48.04 Hz under demo" in output
    assert re.findall(r"(\w+) #+\.+ (\S+) %", output) == [
        ("backlight", "50.0"), ("picture", "10.0"), ("light", "5.0")]


def test_the_policy_and_all_under_it_call_only_functions_that_do_no_io():
    def symbols(option):
        libraries = [TOP / f"build/release/src/lib{name}.a" for name in ("policy", "core")]
        return set(subprocess.check_output(["nm", "-j", option, *libraries], text=True).split())

    pure = re.compile(r"_*(str(?!ftime).*|stpcpy|mem.*|ctype_.*|v?(sn|as)printf(_chk)?|fnmatch|"
                      r"qsort|[mc]alloc|realloc(array)?|free|abort|stack_chk_fail|"
                      r"exp.*|log(1p|2|10)?|pow|sqrt|hypot|ldexp|fm(in|ax)|l*round|floor|ceil|"
                      r"isoc\d\d_strto.*|GLOBAL_OFFSET_TABLE_)")
    used = symbols("--undefined-only") - symbols("--defined-only")
    assert "policy_step" in symbols("--defined-only") and "fnmatch" in used
    assert [name for name in used if not pure.fullmatch(name)] == []


def test_includes_point_one_way():
    layers = ["util", "firmware", "limits", "measure", "policy", "config", "linux"]
    for i, layer in enumerate(layers):
        for path in [*TOP.glob(f"src/{layer}/*.[ch]"), *TOP.glob(f"include/paneld/{layer}/*.h")]:
            included = set(re.findall(r'#include "paneld/(\w+)/', path.read_text()))
            assert included <= set(layers[:i + 1]), path


def test_other_writers_fits_on_one_screen():
    section = manual("paneld.8").split("# OTHER WRITERS\n")[1].split("\n# ")[0]
    paragraphs = re.split(r"\n\n|\n- ", section.replace("*", "").strip())
    lines = sum(len(textwrap.wrap(" ".join(text.split()), 72)) for text in paragraphs)
    assert lines + section.strip().count("\n\n") + 1 <= 24


def test_the_manual_has_each_code():
    lists = re.findall(r"_status_names\[\] = {(.*?)}", read("src/policy/event-text.c"), re.S)
    codes = re.findall(r'"(.*?)"', "".join(lists))
    section = manual("org.paneld.Panel1.5").split("# CODES")[1].split("\n# ")[0]
    assert len(lists) == 3 and [code for code in codes if f"*{code}*" not in section] == []


def test_clients_read_only_names_that_exist(rig, backlight):
    """A missing member reads as 0 or as nothing, so a slip would go unseen."""
    reads = (r'json_(?:text|number|flag|member)\((?:[^"(),]|\([^()]*\))*,\s*("\w+")\)|'
             r'(?:keys\[\] =|char \*const\[\]\))\s*{([^}]*)}|panels_max\([^"]*("\w+")')
    panel, = rig.json("status")["panels"]
    rig.ctl("set", "40")
    known = {*panel, *rig.panels()[PANEL0], *rig.call("GetHistory")[0][0], *panel["settings"],
             "Job"}

    checked = 0
    for folder in "panelctl", "agent/relay":
        source = "".join(path.read_text() for path in TOP.glob(f"src/{folder}/*.c"))
        names = re.findall(r'"(\w+)"', " ".join(map(" ".join, re.findall(reads, source))))
        written = re.findall(r'(?:json_object_object_add\(\w+,\s*|{)"(\w+)",',
                             re.sub(reads, "", source))
        assert set(names) - known - set(written) == set()
        checked += len(names)
    assert checked > 200
