paneld(8)

# NAME

paneld - keep a laptop's panel within its limits

# SYNOPSIS

*paneld* [*--root* _DIR_] [*--verbose*]

# DESCRIPTION

*paneld* reads the EDID of each internal panel (eDP, LVDS or DSI), looks up that model's limits, and
serves brightness and refresh mode on the system bus. It runs as *paneld.service*. A machine with no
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
floor = ceil(MinDutyPercent * max_brightness / 100), at least 1
level = floor + (ceiling - floor) * (percent / 100)^2
```

The curve is linear where the device's *scale* is *non-linear*, or *max_brightness* is under 100.
A step is 5 percent, and moves at least one level. A ramp's first write goes out at once, and a new
request turns it from where it is. Writes are at least one dwell, and at least 10 ms, apart. The
dwell is five PWM periods, and at least 1 ms.

A level that another program writes cancels the ramp, and is adopted. With *EnforceFloor*, one
outside the usable range is brought back to the nearer end. That waits while the screen is meant to
be off (*bl_power*, DPMS, a disabled connector or a closed lid); *paneld* then looks every 2 s.
Against a program that undoes each correction, it backs off, and gives up after seven.

One dwell after the adapter is plugged or pulled, and after a resume, the level is written again,
since firmware may have changed it. A write that fails is retried for about half a minute.

# CHOICE OF BACKLIGHT

The first of these that exists, and that serves no other panel:

. the device that *Backlight* names;
. with several panels, the device on this panel's connector;
. a device of type *firmware*, then one of type *platform*;
. the device on the panel's connector, then one on its GPU, then one on no GPU.

Devices on another GPU or connector count only if *Backlight* names them. External monitors'
devices, and those with *PANELD_IGNORE=1*, never do.

# REFRESH MODES

*auto*
	The low rate on battery; on AC, the rate that it replaced. It waits until the adapter has been
	still for 2 s.

*low*, *native*
	The low rate, or the top rate, whatever the power source.

*unmanaged*
	The rate is never touched.

A request that has no effect is made three times. A rate that someone changes is set again three
times; after that, they win until the next adapter event, resume or session switch.

# SIGNALS

*SIGHUP* reloads the configuration. *SIGTERM* finishes a running ramp, saves the state and exits.

# FILES

_/var/lib/paneld/VENDOR-PRODUCT.state_
	The brightness, as a percentage, and the refresh mode. An INI file with *Version=1*, replaced
	atomically 2 s after the last change, and after 30 s at the latest. A damaged file costs a
	warning. A file of a later version is neither used nor changed. The level is restored at boot
	and when a device returns; restarting the daemon changes no brightness.

_/run/paneld/_
	Marks that tell a restart from a boot.

# SEE ALSO

*panelctl*(1), *paneld-agent*(1), *paneld.conf*(5), *org.paneld.Panel1*(5)
