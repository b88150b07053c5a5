panelctl(1)

# NAME

panelctl - control a laptop's panel through paneld

# SYNOPSIS

*panelctl* [_OPTION_...] [_COMMAND_]

# COMMANDS

*status*
	Show each panel, its limits, its rate, whether *paneld-agent*(1) runs, and each setting that is not a default, with where it came
	from. It names each file that has changed since the daemon read it. This is the default command. Nits and watts are estimates: the datasheet's or the EDID's
	figure, scaled by the level, and the nits by the picture too.

*get*
	Print the brightness in percent, with enough decimals that setting it changes nothing.

*set* _VALUE_
	A percentage (*40*, *40%*, *2.5%*), a change (*+5%*, *-5%*, *5%+*, *5%-*), a luminance
	(*120nits*), or a sysfs level (*960raw*). A change stops at the ends of the range; any other
	value outside it is refused. Nits go on under the floor with *DarkestPicturePercent*; levels do not.

*up* [_STEPS_], *down* [_STEPS_]
	Move by one step, or by several. 20 span the range.

*dim*, *undim*
	Lower the light for now, and give it back: for an idle daemon's hooks. Nothing is saved.

*reapply*
	Write the level again: for a wake hook, where firmware forgets it. Like *dim* and *undim*, it
	goes to every panel unless *--panel* is given.

*is-open*
	Exit with 0 if the lid is open and the desktop uses the panel, and with 1 otherwise. With *--json* it prints *open*.

*auto* [*on* | *off* | *toggle* | *forget*]
	Turn automatic brightness on, off or to the other state, or drop its learnt points, and say what came of it. Alone,
	draw its curve, with those points and the present light.

*refresh* [_MODE_]
	Show the refresh mode, or set it to *auto*, *low*, *native* or *unmanaged* and show what came of
	it. The choice is saved, and holds until the configured *RefreshMode* changes.

*refresh* _HZ_
	Use this rate, such as *60*, until the power state next changes.

*refresh try*
	Show the low rate for 15 s, and ask whether it looks right. Only a yes keeps it, as *auto*. Any other
	answer puts the rate back and turns *auto* or *low* into *unmanaged*. So does silence, unless an earlier
	trial had a yes. The daemon ends the trial by itself if the terminal is gone.

*refresh release*
	Put back the rate that was replaced, until the daemon starts again. Removing the package does this.

*hold* *--* _COMMAND_...
	Run a command. Until it ends, every panel has the rate and the light of AC, and is neither dimmed nor changed
	by the room's light. Signals are passed on to the command. If there is no daemon, or it refuses, the command
	runs all the same.

*config* [_KEY_ [_VALUE_]]
	List every setting of *paneld.conf*(5) with its value and its origin, show one, or set it. Setting needs the right to
	write _/etc/paneld_. It changes the file there that decides the key for this panel, or else _paneld.conf_, keeps every
	other line, and reloads. With *--panel* on a laptop that has several, it makes a file for that model. In a profile the
	old line stays above the new one, so that *--unset* brings it back. After a failure, every file is as it was. A file in UTF-16
	is refused.

*why*
	Print the last 32 changes of level and rate, newest last, each with its time and its cause. That
	names the program that asked, or gives the desktop's reason. A ramp is one line, and so is a run of steps.
	The daemon keeps the list in memory, so it begins anew at a restart.

*monitor*
	Print a line for each panel, and then one for each change. It outlives a restart of the daemon.

*reload*
	Make *paneld* read its files again. If any has an error, nothing changes.

*doctor*
	Show what was found, what was chosen and why, and what to run next. It works without the
	daemon. It names the laptop, the kernel and the driver, and prints no serial numbers. If the
	refresh rate is known, it counts the panel's frames as *measure* does. It tells four causes of flicker apart: the
	backlight's pulses, the low rate, panel self refresh, and amdgpu's power saving. It changes nothing.

*calibrate*
	Find where the screen goes black, where it stops flickering and whether the top works, by asking you. Under a high floor,
	offer to darken the picture; then offer a trial of the low rate. Answer with *y* or *n* and Enter; *b* goes back, and *q* quits.
	While the screen may be black, no answer within 10 s is a no. In a pipe, one question stands for both low limits,
	and there is no *b* or *q*. It stops if the screen is switched off. At the end it shows a
	profile, and asks before it installs that as _/etc/paneld/panels.d/calibrated-MODEL.conf_, which
	needs root. With *-o* it writes that file instead. An earlier file is kept with the ending _.old_, and those of its keys
	that were not asked about carry over.

	Each level is held on a lease, so the light returns within 15 s even if the command or the daemon
	is killed. Only root and the user at the laptop's seat may run it.

*measure*
	On battery, measure what the low rate saves and what the backlight draws. It alternates the two
	rates and two levels in 16 blocks, or in 8 if the run is under 120 s, and gives each difference with
	its 95 % interval. If that includes zero, it says "no measurable difference". It stops if the
	adapter is plugged in, the screen goes off or the level is changed, and as soon as the battery
	proves too slow. The level, the rate and the mode come back however it ends.

	At the end it counts the panel's frames at each rate. That opens the graphics card, which could
	make a desktop fail that is starting at the same moment. So it counts only under a desktop that
	*paneld-agent*(1) reports, or on a console that has been still for 3 s with no display manager.

*identify* [_FILE_]
	Show which profile a panel gets, and why, from its EDID: the data in which it describes itself.
	With no _FILE_ and no input, it reads this laptop's panel. _FILE_ may be binary, hex with any text around it, Xorg's log, or the
	output of *xxd*, *hexdump -C*, *od -tx1*, *xrandr --verbose* or *edid-decode*. It may be quoted as in
	a mail, and have up to 1 MiB. With *-*, or with no
	_FILE_ in a pipe, it reads standard input. Of several EDIDs it takes the internal panel's.

*edid-override* [_FILE_] *-o* _OUT_
	Write the EDID with the panel's derived low rate in a free descriptor, or else in a new
	DisplayID block, and print how to install
	and remove it. It also mends the checksum of a DisplayID section, whose rates the kernel would drop. It edits no boot
	configuration, and refuses an EDID to which it has nothing to add.

*check-config* [_FILE_...]
	Check all configuration, or only these files. It warns of each line that a later one overrules. Warnings do not make it fail.

*help* [_COMMAND_]
	Explain one command, or list them all.

# OPTIONS

*--json*
	Print JSON, one object a line.

*--panel* _CONNECTOR_
	Use the panel on this connector, such as *eDP-2*, instead of the first. Give it several times, or
	as *all*, for several; the output then has a part for each.

*--all*
	With *status*: list the default settings too.

*--round*
	With *get*: print a whole number, as on-screen bars want.

*--waybar*
	With *monitor*: print *text*, *tooltip*, *percentage* and *class* for a custom module of Waybar.
	The class is *manual*, *auto* or *dimmed*.

*--fade* _MS_
	With *set*, *up* and *down*: take this long instead of *RampMs*. With *dim*: creep in over this time
	instead of *DimFadeMs*. At most an hour.

*--root* _DIR_
	With *identify*, *edid-override*, *check-config*, *config*, *calibrate* and *doctor*: read profiles and configuration
	under _DIR_.

*--new-profile*
	With *identify*: print a profile that matches the panel, with what the EDID says filled in.

*--vbt* _FILE_
	With *identify*: read Intel's Video BIOS Table too, as from _/sys/kernel/debug/dri/0/i915_vbt_.

*-o*, *--output* _OUT_
	With *edid-override* and *calibrate*: the file to write.

*--seconds* _N_
	With *measure*: run for this long, from 24 to 7200. The default is 300.

*--unset*
	With *config*: take the key out of the file that decides it.

*--choices*
	With *config*: print the keys, or the words that a key takes, for a shell's completion.

*--version*, *--help*
	Print the version, or the help of the command.

# JSON

*status* prints *{"panels": [...], "edited_files": [...]}*. A panel has each property of *org.paneld.Panel1*(5) in snake
case, with *product* as a hex string, *profile* null for an unknown panel, and *settings* as
*{"Key": {"value", "origin"}}*. It also has *path*, and *nits* and *watts*, which may be null.
The commands that show or change a level or a rate print the part of it that concerns them.

*config* prints *connector*, *settings* in the same form, and *notes*.

*why* prints *connector*, *auto_status*, *holders* and *changes*. Each change has *time*, in seconds since 1970;
*level* or *hz*, of which the other is null; *brightness* and *picture_percent*, or null; *text*; and *cause*, which is one of *request*, *hotkey*, *program*,
*firmware*, *floor*, *restore*, *automatic*, *dim*, *undim*, *power*, *desktop* and *trial*.

*calibrate* prints *min_level*, *max_level*, *low_rate_is_good* (null if it was not tried), *profile*,
and *output*, which is null if nothing was written. Its questions go to standard error.

*measure* prints *refresh* and *backlight*. *refresh* is null if the panel has no low rate that can be
set. Otherwise it has *saved_watts*, *error_watts*, *measurable*, *saved_minutes*, *error_minutes*, and the
counted *top_hz* and *low_hz*. *backlight* has *watts*, which is what the full duty adds to none,
*error_watts*, *measurable*, *minutes* and *error_minutes*. Minutes are of a full battery. A number that is
unknown is null.

*monitor* prints a panel with *event*, which is *added*, *changed* or *removed*.

*identify* prints *vendor*, *product*, *names*, *profile*, *reason*, *note*, *width*, *height*,
*rates_hz*, *luminance_nits*, *backlight_watts*, *oled*, *range_min_hz*,
*floor_percent*, *enforce_floor*, *dwell_ms*, *low_refresh*, *no_low_refresh_reason*,
*refresh_mode*, *warnings*, and *edid* in hex. *low_refresh* is null, or has *hz*, *clock_khz*,
*htotal*, *vtotal* and *listed*. Luminance and watts are the EDID's own, whatever a profile
says. A number that is unknown is null. *--vbt* adds *vbt*, which has
*pwm_hz*, *min_of_255* and *seamless*, or is null for a faulty table.

*edid-override* prints *output*, *changed*, *hz*, *kernel_argument*, *steps* and *warning*;
*check-config* prints *ok*, *files*, *errors* and *warnings*; *doctor* prints *found*, *chosen* and
*next*.

Control characters and malformed bytes from an EDID or a file appear as *\\xNN* everywhere.

# EXIT STATUS

0 on success, 1 on failure, 2 on wrong usage. *hold* ends as its command does, or with 127 if that is not found and 126 if it
cannot be run.

# EXAMPLES

```
panelctl set 40
panelctl set -10% --fade 1000
panelctl refresh try
panelctl identify
```

# SEE ALSO

*paneld*(8), *paneld.conf*(5), *paneld-agent*(1)
