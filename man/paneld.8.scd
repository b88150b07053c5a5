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
	Log each event, with the actions and the change of the desktop's state that it led to. Such a log can be played back as a test.
	*systemctl service-log-level paneld debug* turns it on while the daemon runs, and *info* turns it off.

*--version*, *--help*
	Print the version, or a summary.

# BRIGHTNESS

Brightness is a percentage of the usable range. 0 is the _floor_, the lowest level at which the screen is
known to be lit, and 100 is the _ceiling_. *paneld.conf*(5) sets both, and explains PWM and the duty.

```
floor = ceil(MinDutyPercent * max_brightness / 100)
level = floor + (ceiling - floor) * (percent / 100)^2
```

The floor is at least 1, except on amdgpu, where level 0 is lit.
The curve is linear where the device's *scale* is *non-linear*, or *max_brightness* is under 100.
A step is 5 percent, and moves at least one level. On amdgpu with a *max_brightness* of 65535 it moves
at least 1 % of the duty, since that driver rounds to whole percents. A ramp's first write goes out at once, and a new
request turns it from where it is. Writes are at least one dwell, and at least 10 ms, apart. The
dwell is five PWM periods, and at least 1 ms.

# WHAT A LEVEL GIVES

Some drivers bend or round the levels, and amdgpu does so differently in each release. So a dwell after each of its own writes,
*paneld* reads *actual_brightness*. Once it has readings from the floor to over 60 % of the range, it applies the square
to the readings instead of the levels. It never moves the light to get a reading, and the light stays when the scale changes.
A step that the driver swallows is made again, and a floor that proves to give less than the panel's rated duty is raised.

The readings are saved. One that contradicts them, as after a change of driver, drops them all. The plain scale stays if *Curve* is set, if the
device's type is not *raw*, or if the readings repeat the level, are stuck, or keep contradicting each other. Nothing is read
while amdgpu's *panel_power_savings* is on.

# UNDER THE FLOOR

With *DarkestPicturePercent*, the same scale goes on under the floor. There the backlight rests, and
*paneld-agent*(1) darkens the panel's picture. The _light_ is the level times the picture's share.

```
lowest = floor * DarkestPicturePercent / 100
light = lowest + (ceiling - lowest) * (percent / 100)^2
```

Where *DriverMinPercent* is known, the light of level 0 counts too. Steps, fades, dims, sliders and automatic
brightness all use this scale. A new floor or darkest share changes the percentages and leaves the light
where it is, as far as the new range allows.

Where the picture cannot be darkened, the backlight rests at the floor, and *panelctl status* says why.
A brightness under the floor is kept for later, but steps begin and end at the floor.

# WHAT ALWAYS HOLDS

The _chosen_ level is the last one that a person asked for. The _shown_ level is what belongs on the
screen now: the chosen one, or the automatic one for the room's light. It is lower during a dim or under the share of a power state, and a
desktop may add to it. Another program's level that is no choice is shown in its place. The screen is _dark_ during sleep, behind a shut lid, and while it is switched off. The laptop is _at rest_
when the screen is lit and nothing has happened for a minute.

. *paneld* never writes a level under the floor or over the ceiling, and never sooner than one dwell
  after another write or after the adapter has been plugged or pulled. Only a lease, which
  is described below, may leave the range.
. At rest the backlight and the picture give the shown level, and the slider of a desktop that asks has the brightness.
  A desktop that writes may round the level, and a program that undoes every correction has its way.
. At rest the screen is not black. The exception is a panel without *EnforceFloor* on which somebody
  wrote 0 while the screen was lit. Outside a lease, the picture is darkened only with the backlight at the floor, only
  as far as *PicturePercent* says, and only while the daemon and that session's agent both run.
. Each level that a person chooses is saved for the next boot, and nothing else is saved or learnt by
  automatic brightness. So a dim or a share never is, nor a level from the firmware. Without *paneld-agent*(1),
  another program's dim passes for a choice until that program ends it.
. One press of a key is one step. *panelctl up* never ends with less light than the screen had, and *panelctl down*
  never with more. Automatic brightness follows the room: less light never brightens the screen, and more
  light never darkens it.
. Of *panelctl dim* and *panelctl undim*, the last one counts, and *undim* returns to the exact level.
. Reloading a configuration that has not changed changes nothing.
. When a session or a desktop ends, nothing that it did outlasts it but the chosen level. In
  particular a dim ends. A backlight that goes away and returns gets the shown level.
. At rest the mode *auto* gives the rate of the power state, unless a person has picked another. A rate that you have refused in a
  trial, or never confirmed, does not stay.
. At rest *paneld* does not wake up, except to read a draining battery for *SaverBelowPercent*.

Three cases bend rule 5, so that keys and scripts stay predictable. A step during a dim ends the dim, and
counts from the undimmed level. A step within 0.3 s of a ramp that is no longer than that counts from
the ramp's end. A step on a panel that is shut or disabled changes nothing.

*panelctl calibrate* and *panelctl measure* must show levels that nobody has chosen, and that may be
black. They hold each one on a _lease_ of 12 s. A leased level may lie outside the range, and is never
saved or learnt. If the command does not renew the lease, the shown level and the rate come back by
themselves. After a crash, the next *paneld* brings them back. A daemon that is itself frozen cannot.

*panelctl why* tells which of these has moved the level or the rate.

# OTHER WRITERS

GNOME 49 and later, and Plasma, ask *paneld* for each level and do not write. Any other program may,
and *paneld-agent*(1) says whether a person was there, which means input in the last 3 s.

- With a person at a lit screen, a write is their choice.
- Otherwise it is shown, but not saved or learnt, and automatic changes wait. It ends with the session,
  or becomes a choice once somebody has worked at it for 20 s.
- A write that puts back a level from such a spell, or from a dim, to within 1 % of the range, only
  ends that. The brightness for the present light and power source returns.
- A key that the firmware handles is a choice. A step that its binding adds within 0.5 s is dropped.
- A change with no uevent is the firmware's, and is undone after 0.3 s. So is a write to a shut panel.

With no agent, a person counts as there while anybody is logged in at the seat. Such a write is saved,
and not learnt.

# CORRECTIONS

With *EnforceFloor*, another writer's level outside the range is moved to the floor or the ceiling. One
under the floor is not saved, unless it came from the desktop's slider. But where the picture can be darkened, it gets
the light that it asked for, and is judged like any other write. If it is no choice, it never lightens the picture.
Against a program that undoes each
correction *paneld* waits ever longer, and gives up after seven rounds, unless the level is 0.

GNOME writes by itself while its extension is off, and Plasma does if PowerDevil started before the agent.
The agent then says which writes are a person's, and *paneld* shows or undoes the others. The floor is then a
correction, and the dwell is not kept. What such a desktop's automatic brightness writes is left alone, unless it is 0.

systemd-backlight does not restore a device for which *paneld* has saved a level.

The firmware may also change the light without changing the number in sysfs. So *paneld* writes the
shown level once when the lid opens, the laptop wakes, the rate changes, or the adapter is plugged or
pulled. logind tells of the lid from version 256 on; with an older one, *panelctl reapply* does this.

A request is written at once, even to a dark screen, and again when the screen is lit. All other writes
wait for a lit screen. While one waits, and no event can tell that the screen has come on, *paneld*
looks every 2 s. A write that fails is retried for half a minute. If the device is busy, as when a compositor has taken it over,
it is retried once.

# POWER

The laptop is on AC if an adapter is online, if a battery is charging, or if it has no battery.
Supplies are read when their events come, and again a few times after a pull, since a battery's
status lags behind the plug. If a read fails, the last answer stands.
*PANELD_IGNORE=1* hides a supply.

The _power state_ is AC, battery or saver. It follows the adapter once that has been still for 2 s. From the third
drop in a row, the battery has to last for 8, 32 and then 128 s before it counts. Five steady minutes end that.

With *SaverBelowPercent*, the saver begins on battery under that charge, and ends on AC or 5 points above it. Several
batteries count as one, by their energies. The kernel tells of a falling charge only if the firmware does, so *paneld* reads it
once a minute, on battery, until the saver has begun.

With *FollowPowerProfile*, the profile *power-saver* means the saver and *performance* means AC. It comes from
power-profiles-daemon or tuned-ppd, neither of which *paneld* starts.

Each state has a rate, and a _share_ of the light. The share lies over the brightness, and stops at the low end of the scale.
Steps up from 100 %, or the top of a desktop's slider, lift it to full light, until the brightness falls or the state changes.
During a _hold_, the rate and the light are those of AC, and nothing dims.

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

Connectors on two GPUs that have the same EDID count as one panel behind a multiplexer. *paneld* uses the
one that is enabled, and notices a change at the next hotplug event or request. If they really are two
panels, give both *PANELD_INTERNAL=1*.

# WHAT ONLY ROOT CAN READ

Intel's VBT is a table of the firmware, which only root can read, from debugfs. udev runs *paneld-probe* for each built-in
connector, which passes it on as the property *PANELD_VBT*, or says in *PANELD_VBT_FAULT* what is wrong
with it. If debugfs is not mounted, or the driver has not yet put the table there,
*paneld-probe.service* fetches it through a private mount.

The probe also notes in *PANELD_SELF_REFRESH* whether panel self refresh is *off*, or on as *psr* or *replay*, for *panelctl doctor*.

# REFRESH MODES

*auto*
	The rate of the power state, which by default is the low rate on battery. On AC it is the rate that this replaced,
	or the top rate if a desktop has started at the low one. It does not lower a variable rate.

*low*, *native*
	The low rate, or the top rate, whatever the power source.

*unmanaged*
	The rate is never touched.

A rate that a person picks, in the desktop or with *panelctl refresh*, stays until the power state changes. A change within 5 s of a
reload, a resume or a change of monitors is no pick, and is undone up to three times. A request that has no effect is made three times.

# SIGNALS

*SIGHUP* reloads the configuration. *SIGTERM* ends a dim, finishes a running ramp, saves the state and exits.

# FILES

_/var/lib/paneld/VENDOR-PRODUCT.state_
	The brightness, as a percentage, and the span of levels that this is a share of; what the driver has read back; the refresh mode, the rate that a trial has confirmed, and automatic brightness with its curve and
	the choices that it has set aside. An INI file with *Version=1*, replaced atomically 2 s after
	the last change of a level, and at once for any other change. If that fails, *panelctl status*
	warns of it, and it is tried again at the next change, sleep or stop. A damaged file costs a warning. A
	file of a later version is neither used nor changed. The level is restored at boot and when a
	device returns; restarting the daemon changes no brightness, except that it lights a black screen.

_/var/lib/paneld/backlight:DEVICE_
	While this empty file exists, *systemd-backlight@.service* skips that device.

_/run/paneld/_
	Marks that tell a restart from a boot, and what to show after a crash. A lease is refused if its
	mark cannot be written.

# SEE ALSO

*panelctl*(1), *paneld-agent*(1), *paneld.conf*(5), *org.paneld.Panel1*(5)
