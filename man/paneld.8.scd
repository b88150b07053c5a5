paneld(8)

# NAME

paneld - keep a laptop's panel within its limits

# SYNOPSIS

*paneld* [*--root* _DIR_] [*--verbose*]

# DESCRIPTION

*paneld* reads the EDID of each internal panel (eDP, LVDS or DSI), looks up that model's limits, and
serves brightness and refresh mode on the system bus. It runs as *paneld.service*, as the user
*paneld*, to whom _90-paneld-access.rules_ gives the backlights and the cards. A machine with no
internal panel is no error, and devices may come and go.

# OPTIONS

*--root* _DIR_
	Read profiles and configuration, and keep state, under _DIR_.

*--verbose*
	Log each write and each event.

*--version*, *--help*
	Print the version, or a summary.

# BRIGHTNESS

Brightness is a percentage of the usable range. 0 is the floor, and is always lit.

```
floor = ceil(MinDutyPercent * max_brightness / 100)
level = floor + (ceiling - floor) * (percent / 100)^2
```

The floor is at least 1, except on amdgpu, where level 0 is lit.
The curve is linear where the device's *scale* is *non-linear*, or *max_brightness* is under 100.
A step is 5 percent, and moves at least one level. A ramp's first write goes out at once, and a new
request turns it from where it is. Writes are at least one dwell, and at least 10 ms, apart. The
dwell is five PWM periods, and at least 1 ms.

# THE CHOSEN AND THE SHOWN LEVEL

The _chosen_ level is the last that a person asked for, and the only one that is saved. The _shown_
level is what belongs on the screen now: the chosen one, or the automatic one for the present light,
lowered while dimmed. The screen is _dark_
during sleep, behind a closed lid, and while *bl_power*, DPMS or a disabled connector has it off.

A request to *paneld*
	A choice. It ends a dim, and is written even in the dark.

Another program's write, inside the range
	A choice, which ends a ramp and a dim. If made in the dark, it is written again once the screen
	is lit. A change during sleep counts only if a *SOURCE=sysfs* uevent tells of it; any other is
	firmware's, and is undone.

Another program's write under the floor
	No choice. With *EnforceFloor* it is lifted to the floor. If the screen is dark, or goes dark
	within a minute, the earlier level returns with the light. In the dark, 0 is never a choice.

Another program's write over the ceiling
	A choice of the ceiling. With *EnforceFloor* it is lowered to that.

A decrease by another program, then a dark screen or an idle session within a minute
	A desktop's idle dim. The next boot gets the level before it.

A write that repeats one of *paneld*'s from the last 3 s, or lies one under it
	An echo, as GNOME makes them. The ramp goes on, and ends on its target. If the target keeps
	coming back one short, one level more is written.

The lid opens, the laptop wakes, the rate changes, or the adapter is plugged or pulled
	The shown level is written once, since firmware may have changed the light. logind tells of
	the lid from version 256 on; with an older one, *panelctl reapply* does this.

*paneld*'s own writes wait for a lit screen. While one is owed and no event can tell of the light, it
looks every 2 s. Against a program that undoes each correction it backs off, and gives up after
seven. A write that fails is retried for about half a minute.

GNOME writes a level of its own whenever it sets up its monitors. That write is undone: at each of
*paneld*'s rate switches, and otherwise if *paneld* set the present level. While a desktop adjusts to
ambient light itself, *paneld* writes only what a client asks for.

On Plasma, each step goes through PowerDevil, so that its slider follows with no flash. KWin then
does the writing, at its own pace and with no regard for the dwell; until it has arrived, or for 30 s,
another program's write is taken for KWin's, and undone.

# POWER

The laptop is on AC if an adapter is online, if a battery is charging, or if it has no battery.
Supplies are read when their events come, and again a few times after a pull, since a battery's
status lags behind the plug. If a read fails, the last answer stands.
*PANELD_IGNORE=1* hides a supply.

# CHOICE OF BACKLIGHT

The first of these that exists, and that serves no other panel:

. the device that *Backlight* names;
. with several panels, the device on this panel's connector or DSI device;
. a device of type *firmware*, then one of type *platform*;
. the device on the panel's connector, then one on its GPU, then one on no GPU.

Of equals, the one on the panel's GPU wins; and of two panels that want one device, the one that is
enabled. Devices on another GPU, connector or DSI device, and those of keyboards and second displays,
count only if *Backlight* names them. External monitors' devices, and those with *PANELD_IGNORE=1*,
never do. A Touch Bar is no panel, nor is a disabled connector while another GPU drives its panel.

# INTEL'S VBT

Only root can read this firmware table, from debugfs. udev runs *paneld-probe* for each built-in
connector, which passes it on as the property *PANELD_VBT*, or says in *PANELD_VBT_FAULT* what is wrong
with it. If debugfs is not mounted, or the driver has not yet put the table there,
*paneld-probe.service* fetches it through a private mount.

# REFRESH MODES

*auto*
	The low rate on battery; on AC, the rate that it replaced, or the top rate if a desktop has
	started at the low one. It waits until the adapter has been still for 2 s, and does not lower a
	variable rate.

*low*, *native*
	The low rate, or the top rate, whatever the power source.

*unmanaged*
	The rate is never touched.

A request that has no effect is made three times. A rate that someone changes is set again three
times; after that, they win until the next adapter event, resume or session switch.

# SIGNALS

*SIGHUP* reloads the configuration. *SIGTERM* ends a dim, finishes a running ramp, saves the state and exits.

# FILES

_/var/lib/paneld/VENDOR-PRODUCT.state_
	The brightness, as a percentage, the refresh mode, and automatic brightness with its curve.
	An INI file with *Version=1*, replaced
	atomically 2 s after the last change, and after 30 s at the latest. A damaged file costs a
	warning. A file of a later version is neither used nor changed. The level is restored at boot
	and when a device returns; restarting the daemon changes no brightness.

_/run/paneld/_
	Marks that tell a restart from a boot, and what to show after a crash.

# SEE ALSO

*panelctl*(1), *paneld-agent*(1), *paneld.conf*(5), *org.paneld.Panel1*(5)
