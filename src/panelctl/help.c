/* SPDX-License-Identifier: MIT */
#include "help.h"

#include <stdio.h>

#include "paneld/util/base.h"

static const char overview[] =
    "Usage: panelctl [OPTION...] [COMMAND]\n"
    "Control the laptop's panel through paneld.\n"
    "\n"
    "Commands:\n"
    "  status                     The panel, its limits, and what is not a default (default)\n"
    "  get                        Print the brightness, in percent of the usable range\n"
    "  set VALUE                  40, 40%, 2.5%, +5%, -5%, 5%+, 5%-, 120nits or 960raw\n"
    "  up [STEPS], down [STEPS]   20 steps span the range\n"
    "  dim                        Lower the brightness for now, as when idle\n"
    "  undim                      Give it back\n"
    "  reapply                    Write the level again, as after a wake-up\n"
    "  is-open                    Fail if the lid is shut or the desktop does not use the panel\n"
    "  auto [ACTION]              Follow the room's light: on, off, toggle or forget\n"
    "  refresh [MODE]             Show or set the mode: auto, low, native or unmanaged\n"
    "  refresh HZ                 Use this rate until the power state changes\n"
    "  refresh try                Show the low rate for 15 s, and keep it only if you say so\n"
    "  refresh release            Put the rate back, until paneld starts again\n"
    "  hold -- COMMAND...         Keep the rate and the light of AC while a command runs\n"
    "  config [KEY [VALUE]]       List the settings, show one, or set it\n"
    "  why                        What changed the level and the rate, and when\n"
    "  monitor                    Print a line for each change\n"
    "  reload                     Make paneld read its configuration again\n"
    "  doctor                     What was found and chosen, and what to try next\n"
    "  calibrate                  Find this panel's lowest usable level by eye, and save it\n"
    "  measure                    Measure what the low rate and the backlight draw, on battery\n"
    "\n"
    "Commands that need no daemon:\n"
    "  identify [FILE]            Which profile this panel, or an EDID file, gets, and why\n"
    "  edid-override -o OUT       Write the EDID with the panel's low rate added\n"
    "  check-config [FILE...]     Check all configuration, or these files\n"
    "\n"
    "'panelctl help COMMAND' says more about each.\n"
    "\n"
    "Options:\n"
    "  --json                     Print JSON\n"
    "  --panel CONNECTOR          Use this panel, not the first; several times, or all\n"
    "  --all                      With status: list the default settings too\n"
    "  --round                    With get: print a whole number\n"
    "  --waybar                   With monitor: print for a custom module of Waybar\n"
    "  --fade MS                  Take this long to change the brightness\n"
    "  --root DIR                 Read profiles and configuration under DIR\n"
    "  --new-profile              With identify: print a profile to fill in\n"
    "  --vbt FILE                 With identify: read Intel's firmware table too\n"
    "  -o, --output OUT           With edid-override and calibrate: the file to write\n"
    "  --seconds N                With measure: how long to run, 300 by default\n"
    "  --unset                    With config: take a setting back\n"
    "  --choices                  With config: list the keys, or the values of one\n"
    "  --version, --help\n"
    "\n"
    "Examples:\n"
    "  panelctl set 40\n"
    "  panelctl set -10% --fade 1000\n"
    "  panelctl refresh try\n"
    "  panelctl config DimPercent 30\n"
    "  panelctl identify\n";

static const struct {
    const char *name, *other_name, *text;
} pages[] = {
    {"status", NULL,
     "Usage: panelctl status [--all] [--json]\n"
     "\n"
     "Show the panel, its brightness, its refresh rate, and whether paneld-agent runs in your "
     "desktop.\n"
     "Each setting that is not a default is listed with the file that set it; --all lists every "
     "one.\n"},
    {"get", NULL,
     "Usage: panelctl get [--round] [--json]\n"
     "\n"
     "Print the brightness in percent. 0 is the lowest level at which the screen is still lit, "
     "and\n"
     "equal steps in percent look about equal to the eye. --round prints a whole number.\n"},
    {"set", NULL,
     "Usage: panelctl set VALUE [--fade MS]\n"
     "\n"
     "Change the brightness smoothly, and remember it. VALUE is one of these:\n"
     "\n"
     "  40, 40%, 2.5%        A percentage. At 0 the screen is dim, and still lit\n"
     "  +5%, -5%, 5%+, 5%-   A change, which stops at the ends of the range\n"
     "  120nits              A luminance, if the panel's full luminance is known\n"
     "  960raw               A level as the kernel counts it in /sys/class/backlight\n"
     "\n"
     "--fade MS takes that many milliseconds for the change, instead of 200.\n"},
    {"up", "down",
     "Usage: panelctl up|down [STEPS] [--fade MS]\n"
     "\n"
     "Make the screen brighter or darker by one step, or by STEPS. 20 steps span the range.\n"
     "Bind these to the brightness keys where the desktop does not handle them.\n"},
    {"dim", "undim",
     "Usage: panelctl dim [--fade MS]\n"
     "       panelctl undim\n"
     "\n"
     "Lower the brightness for now, and give exactly the old level back. Nothing is saved.\n"
     "These are for the hooks of an idle daemon, such as swayidle.\n"},
    {"reapply", NULL,
     "Usage: panelctl reapply\n"
     "\n"
     "Write the present level again. Call this after the screen wakes, if your laptop's firmware\n"
     "turns it to full brightness then.\n"},
    {"is-open", NULL,
     "Usage: panelctl is-open\n"
     "\n"
     "Succeed if the lid is open and the desktop uses the panel, and fail otherwise. One key can\n"
     "then serve an external monitor too:\n"
     "\n"
     "  panelctl is-open && panelctl up || ddcutil setvcp 10 + 5\n"},
    {"auto", NULL,
     "Usage: panelctl auto [on|off|toggle|forget]\n"
     "\n"
     "Let the brightness follow the light in the room. This needs a light sensor.\n"
     "\n"
     "  on, off   Turn automatic brightness on or off. The choice is saved\n"
     "  toggle    Turn it off if it is on, and on if it is off\n"
     "  forget    Drop what paneld has learnt from your corrections\n"
     "\n"
     "With no word, draw the curve from the room's light to the screen's brightness.\n"},
    {"refresh", NULL,
     "Usage: panelctl refresh [auto|low|native|unmanaged|HZ|try|release]\n"
     "\n"
     "Show the refresh rate and the reason for it, or choose a mode. The choice is saved.\n"
     "\n"
     "  auto        Use the panel's low rate on battery, and go back on AC\n"
     "  low         Always use the low rate\n"
     "  native      Always use the panel's top rate\n"
     "  unmanaged   Leave the rate to you and your desktop\n"
     "\n"
     "  HZ          Use this rate, such as 60, until the power state next changes\n"
     "  try         Show the low rate for 15 s, and choose auto only if you say that it looks "
     "right\n"
     "  release     Put back the rate that paneld replaced, and leave it until paneld starts "
     "again\n"
     "\n"
     "Start with try, since some panels flicker at their low rate. Many panels have no low "
     "rate.\n"},
    {"hold", NULL,
     "Usage: panelctl hold -- COMMAND [ARGUMENT...]\n"
     "\n"
     "Run a command, such as a game or a talk's slides. Until it ends, the panel has the rate\n"
     "and the light that it has on AC, and paneld neither dims it nor follows the room's light.\n"
     "The command runs even if paneld does not, and its exit status is panelctl's.\n"},
    {"config", NULL,
     "Usage: panelctl config [KEY [VALUE]] [--json]\n"
     "       panelctl config --unset KEY\n"
     "\n"
     "With no KEY, list every setting with its value and the place that it comes from. With a\n"
     "KEY, show that one. With a VALUE too, write it where it takes effect for this panel, and\n"
     "reload; that needs sudo. --unset takes a setting back. 'man paneld.conf' explains the "
     "keys.\n"},
    {"why", NULL,
     "Usage: panelctl why [--json]\n"
     "\n"
     "List the last 32 changes of the brightness and the refresh rate, each with its time and "
     "cause.\n"},
    {"monitor", NULL,
     "Usage: panelctl monitor [--json|--waybar]\n"
     "\n"
     "Print a line now, and another at each change, until you press Ctrl+C.\n"
     "--waybar prints what a custom module of Waybar reads.\n"},
    {"reload", NULL,
     "Usage: panelctl reload\n"
     "\n"
     "Make paneld read /etc/paneld again. If a file has an error, nothing changes.\n"},
    {"doctor", NULL,
     "Usage: panelctl doctor [--json]\n"
     "\n"
     "Show what paneld found on this laptop, what it chose and why, and what to try next.\n"
     "The output has no serial numbers, so you can paste it into a bug report.\n"},
    {"calibrate", NULL,
     "Usage: panelctl calibrate [-o FILE]\n"
     "\n"
     "Find where your screen goes black and where it stops flickering, by asking you. Then\n"
     "offer to install the result as a profile, which needs sudo; -o writes it to FILE instead.\n"
     "If the screen goes black, wait: the light is back within 15 s, even if this command is "
     "killed.\n"},
    {"measure", NULL,
     "Usage: panelctl measure [--seconds N] [--json]\n"
     "\n"
     "On battery, switch back and forth between two rates and two levels, and report how many "
     "watts\n"
     "each saves. It takes 300 s, or N. Leave the laptop alone while it runs.\n"},
    {"identify", NULL,
     "Usage: panelctl identify [FILE] [--new-profile] [--vbt FILE] [--json]\n"
     "\n"
     "Read a panel's EDID, the data in which it describes itself, and say which profile it gets.\n"
     "With no FILE, read this laptop's panel, or a pipe. FILE may be binary or a hex dump.\n"
     "--new-profile prints a profile for you to fill in from the panel's datasheet.\n"},
    {"edid-override", NULL,
     "Usage: panelctl edid-override [FILE] -o OUT\n"
     "\n"
     "Write a copy of the panel's EDID that also lists its low refresh rate, and print how to "
     "make\n"
     "the kernel use it, and how to undo that. It changes no boot configuration itself.\n"},
    {"check-config", NULL,
     "Usage: panelctl check-config [FILE...] [--root DIR] [--json]\n"
     "\n"
     "Check all of paneld's configuration, or only these files. It fails on an error, and not on "
     "a\n"
     "warning.\n"},
};

void help_print(const char *name) {
    const char *text = overview;

    for (size_t i = 0; name && i < ARRAY_SIZE(pages); i++)
        if (streq(name, pages[i].name) || streq(name, pages[i].other_name))
            text = pages[i].text;
    fputs(text, stdout);
}
