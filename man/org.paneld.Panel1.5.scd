org.paneld.Panel1(5)

# NAME

org.paneld.Panel1 - the D-Bus interface of paneld

# DESCRIPTION

*paneld*(8) owns *org.paneld.Panel1* on the system bus. _/org/paneld_ is an ObjectManager. Each panel
is _/org/paneld/panel0_, or the lowest free number, with the interface *org.paneld.Panel1*.

Anyone may read. Root and the user of the active session on *seat0* may change things at once.
Anyone else needs the polkit action *org.paneld.set-brightness*, *org.paneld.set-refresh-mode* or
*org.paneld.reload*, and is refused if polkit cannot be asked.

A caller must stay connected until the reply comes, since the bus cannot say who one was that has left.
Most requests from *busctl --expect-reply=no*, or from *dbus-send* without *--print-reply*, are therefore
ignored. The log says so the first time. A call that waits for polkit may be answered after a later one.

# METHODS

They return once a change has begun.

*SetBrightness*(d percent), *FadeBrightness*(d percent, u ms)
	Ramp to a percentage from 0 to 100, in *RampMs* or in this time, of at most an hour.

*StepBrightness*(i steps)
	Move by steps of 5 percent, and stop at the ends.

*AdjustBrightness*(d delta, i ms)
	Move by -100 to 100 percent, and by at least one level. A negative time means *RampMs*.

*FadeToLevel*(u level, i ms)
	Ramp to this sysfs level, from *MinLevel* to *MaxLevel*. A negative time means *RampMs*.

*SetDimmed*(b dimmed), *FadeToDim*(u ms)
	Lower the light to *DimPercent* of *Brightness*, in *DimFadeMs* or in this time; or give it back,
	which takes 0.3 s at most. Any choice of a level ends a
	dim, as does the end of the session, of its agent or of the daemon.

*Reapply*()
	Write the level again, for firmware that forgets it with no event.

*SetAutoBrightness*(b on), *ForgetAutoCurve*()
	Turn automatic brightness on or off, which is saved even while there is no sensor; drop what it
	has learnt.

*SetRefreshMode*(s mode)
	*auto*, *low*, *native* or *unmanaged*.

*SetRefreshHz*(d hz)
	Use this rate until the power state changes. It must be within 1 Hz of one in *RefreshRates*.

*TryRefresh*(b running)
	Begin a trial of the low rate, or end it with a no. It ends by itself 15 s after that rate is reached, or
	after 20 s if it is not. *SetRefreshMode* with *auto* or *low* is a yes. After a no, those two modes become
	*unmanaged*. So they do after silence, unless an earlier trial had a yes.

*Hold*()
	Keep every panel at the rate and the light of AC, with no dim and no automatic change, for as long as the caller
	stays connected. Holds can overlap. Only root and the user at the seat may call this, and a user's hold counts only
	while they are at the seat.

*Lease*(u level, s rate)
	Show this level for 12 s, even if it lies outside the range, and then go back. Each call renews
	the lease. _rate_ is *low*, *top* or empty; with an empty one, the refresh mode keeps deciding.
	Nothing is saved, and *Brightness*, *Level* and *RefreshMode* do not change. A request for a
	level, *Reapply*, a key, another program's write, a sleep and the end of the session each end a
	lease at once. Only root and the user at the seat may call this; polkit is not asked.

	Leases belong to the connection that took one, until it closes. Meanwhile any other caller gets the
	error *Leased*, which names that program. The lease of a caller that has left runs out, or is taken over.

*LeaseWithPicture*(u level, d percent)
	As *Lease*, and the picture keeps only this share of its light, from 1 to 100, where an agent can darken it.

*GetChanges*() → a(tsuds)
	The last 32 changes of level and rate, oldest first. Each has its time in microseconds since 1970,
	its cause, the level, the rate, and the cause in words that may change. The rate is 0 for a change
	of the level. *panelctl*(1) lists the causes. Anyone may call it.

*GetHistory*() → aa{sv}
	The same, under the keys *Time*, *Cause*, *Level*, *Hz* and *Text*. Each change also has its
	*PicturePercent*, and the *Brightness* that it stood for then, or -1 for a rate or a level outside the range.

# PROPERTIES

All are read-only. Changes are signalled, except those of *AppliedLevel* and *EvenLevel*.

*Connector* (s), *Vendor* (s), *Product* (q), *Names* (as), *Width* (u), *Height* (u)
	The kernel's name for the output, and what the EDID says.

*Profile* (s)
	Empty for an unknown panel.

*Backlight* (s), *BacklightReason* (s), *BacklightStatus* (s)
	The device, or empty; why it was chosen; and what is wrong with it, or empty.

*Brightness* (d), *Level* (u), *Dimmed* (b)
	The target, in percent and in sysfs units, announced once a request. A dim lowers *Level*, and
	not *Brightness*. While writes fail, they show the last level that was applied.

*AppliedLevel* (u), *Leased* (b)
	The last level that the driver took; and whether a lease is being held.

*MinLevel* (u), *MaxLevel* (u), *MaxBrightness* (u)
	Floor, ceiling and the device's maximum.

*Linear* (b), *FloorApproximate* (b), *DwellMs* (d)
	Whether the curve is linear; whether the duty that the floor gives is unknown; the dwell.

*FloorDutyPercent* (d), *ResponseLearnt* (b), *EvenLevel* (d)
	The duty that the floor gives, or -1 if it is unknown; whether the scale follows what the driver reads back;
	and the level that would give the light of *Level* on a driver whose light is in proportion to its levels.

*BacklightKind* (s)
	*pwm*, *aux*, *oled*, or empty if that is unknown.

*PicturePercent* (d), *PictureStatus* (s)
	The share of its light that the picture keeps, which goes with *Level*; and how it is darkened, or
	why it cannot be, in words that may change. The status is *off* without *DarkestPicturePercent*.

*DarkestPicturePercent* (d), *PictureByGamma* (b)
	Those settings. The first is 100 while there is no backlight.

*AutoBrightness* (b), *AutoStatus* (s)
	Whether automatic brightness is on; and why the level is what it is, in words that may change.

*AmbientLux* (d), *AutoPoints* (a(dd))
	The sensor's reading, or -1 if it is not claimed or not in lux; and the learnt points, as lux and
	percent, oldest first.

*DesktopAutoBrightness* (b)
	The desktop adjusts to ambient light itself. *paneld* then leaves its levels as they are,
	and does not save them.

*IdleDimSec* (u), *IdleStatus* (s)
	The setting for the present power source; and, unless it is 0, whether idle dimming works, or why not.

*OnBattery* (b)
	There is a battery, it is not charging, and no adapter is online.

*PowerState* (s), *PowerStatus* (s)
	*ac*, *battery* or *saver*; and why, in words that may change. A hold does not change the state.

*LightPercent* (d), *Holders* (as)
	The share of the light that is shown now; and each program that holds, with its process number.

*RefreshMode* (s), *RefreshStatus* (s), *RefreshPending* (b)
	The mode; why the rate is what it is, in words that may change; and whether a change is under
	way.

*RefreshHz* (d), *RefreshRates* (ad)
	The rate as it was read back, or 0 if it is unknown; and the allowed rates, highest first. On a
	console the rate is read from the kernel, and only along with a change. Under a desktop it is
	the desktop's word.

*RefreshSwitch* (s), *RefreshTrial* (b)
	Whether a switch *blanks* the screen or is *seamless*, or empty if that is unknown; and whether
	the low rate is on trial.

*ReplacedHz* (d)
	The rate to put back if *paneld* goes; 0 while the present one is not its doing.

*Desktop* (s)
	The back end of the agent at the seat, or empty.

*DesktopRoute* (s)
	Whether that desktop *asks* paneld for levels, or *writes* its own. It is empty with no agent, and
	under a desktop that keeps no level.

*DesktopExtension* (s)
	The state of paneld's extension for GNOME Shell: *active*, *off*, *missing* (the shell has not
	loaded it), *failed* or *outdated*. It is empty under a desktop that needs none.

*Settings* (a(sss)), *Warnings* (as), *Denials* (as)
	Key, value and origin of each setting; what is wrong with the EDID, the configuration or the
	saving of state; and those of the warnings that tell of a missing permission.

# CODES

Each of these properties says in one word what its status says in a sentence. A program should branch on
the word. A later release may add words, and changes none.

*BacklightCode* (s)
	*fine*, *no-backlight*, *failing*, *desktop-adjusts*, *conceded* (to another program) or *waits* (for a lit screen).

*PictureCode* (s)
	*off*, *works*, *no-agent* or *refused*.

*AutoCode* (s)
	It is not at work with *off*, *no-backlight* and *other-adjuster*. It lacks the light with *no-proxy*, *no-sensor*,
	*refused*, *starting*, *no-reading*, *checking-zero* and *unsure*. It pauses with *screen-off*, *dimmed*, *on-hold* and
	*waiting*. The level stays with *falling*, *held*, *program-set* and *chosen*, and is the curve's with *following*.

*RefreshCode* (s)
	There is nothing to do with *reached*, *picked*, *left-alone*, *released* and *variable*. *paneld* has given up with *refused*,
	*ignored* and *overruled*. It distrusts the adapter with *unsteady*. It waits for somebody else with *agent-stuck*, *fault*, *hold*, *no-agent*, *output-off*,
	*screen-off*, *display-manager* and *systemd-silent*. A change is pending with *settling*, *booting*, *seat-busy* and *changing*.

# ERRORS

*org.freedesktop.DBus.Error.InvalidArgs*, *org.freedesktop.DBus.Error.AccessDenied*, and these under
*org.paneld.Panel1.Error*:

*NoBacklight*, *RateNotAllowed*, *Leased*, *BadConfig*
	Nothing has changed; the message says why.

*WriteFailed*
	The driver refused this request's first write, or the one just before it. The request stands,
	and is retried. A later write that fails shows in *BacklightStatus*.

# THE MANAGER AND THE AGENT

_/org/paneld_ has *org.paneld.Panel1.Manager*:

*Reload*()
	Read the configuration again.

*GetEditedFiles*() → as
	The files in _/etc/paneld_ that have been changed, added or removed since they were read.

*Hold*(), *HoldFor*(s program)
	As a panel's *Hold*. The second gives the name that *Holders* shows in place of the caller's.

*ReleaseRates*()
	For root, before removing *paneld*: put back each replaced rate, and leave it until *paneld*
	starts again or a mode is chosen.

*Report*(s desktop, s session, a(sd) outputs, a{sv} facts)
	From *paneld-agent*(1): each internal output's name, and its rate or 0 while it is off. Each
	report is complete, and unknown facts are ignored:

	- *AutoBrightness* (b), *OtherAdjuster* (s): the desktop, or this program, adjusts to the light.
	- *Variable* (as): the outputs that run at a variable rate.
	- *Hold* (s), *Fault* (s): why a switch must wait; what is wrong with the desktop's answers.
	- *Idle* (b), *IdleStatus* (s): no input for *IdleDimSec*; why the agent does not watch for that.
	- *Input* (b): there has been input in the last 3 s. It is missing if the agent cannot know.
	- *Asks* (b): the desktop does not write the backlight. It calls *Ask*, and gets *SetSlider*.
	- *Slider* (d), *MovesSlider* (b): where its slider is, from 0 to 100; its automatic brightness moves that.
	- *Dims* (b): it dims for idleness.
	- *Offset* (d), *Headroom* (d): the percent that its automatic brightness adds; the factor by which it
	  wants the level raised for HDR content.
	- *CarriesLevel* (b): the desktop writes a level of its own, and gets each new brightness through *SetLevel*.
	- *ForcesLevel* (b): it writes a level that nobody chose, so every write is undone.
	- *EchoesLevel* (b), *ResetsLevel* (b): the desktop writes back each level that it sees, or writes a
	  level of its own whenever it sets up its monitors. With either, *paneld* expects both. If they are
	  missing, they hold for *gnome* alone.
	- *Picture* (s), *Darkens* (b): what darkens the picture, or why nothing can; and which of the two that
	  is. An agent that reports *Picture* gets *SetPicture*.
	- *UsesGamma* (b): it darkens by the gamma ramp, which the daemon then resets for a console.
	- *Extension* (s): the value for *DesktopExtension*.
	- *LayoutSerial* (u): counts the times that the desktop set up its monitors or woke the panel.
	- *ResetSerial* (u): counts, from 1, the reloads and the changes of monitors, after which the desktop may go
	  back to its own rate. Any other change of rate is a person's pick. Without this fact, none is.

*ReportOutputs*(s desktop, s session, a(sd) outputs)
	The same, with no facts.

*Ask*(s control, d value)
	From the agent at the seat: a person has used a control of the desktop. It is *slider* with a position
	from 0 to 100, *key* with a number of steps, or *own* with 0 if the desktop writes the result itself.

*ExpectWrites*(u ms)
	From agents before release 0.4: for that long, at most 5000, other programs' writes are undone.

An agent has *org.paneld.Agent1* at _/org/paneld/agent_, which only the daemon and root may call:

*SetRate*(s output, d hz)
	Set a listed mode, report, then reply. Fails with *RateNotListed* if there is no such mode.

*SetSlider*(d percent)
	Move the slider of a desktop that asks.

*SetLevel*(u level, u max_brightness)
	Have the desktop write this level. Once it is there, or after 3 s of silence, the daemon writes the exact
	level itself if that differs. The call is repeated while the desktop stops short.

*SetPicture*(s output, d percent)
	Leave the picture this share of its light, from 1 to 100, and reply once the desktop has heard that. The
	daemon calls once a frame at most, and only after the last reply.

*Sync*()
	Reply once the desktop has dealt with all that it has seen or been given so far, however long that takes,
	and after any *Report* or *Ask* that this leads to. The daemon judges a write only after that reply.

# EXAMPLE

```
busctl call org.paneld.Panel1 /org/paneld/panel0 org.paneld.Panel1 SetBrightness d 50
busctl get-property org.paneld.Panel1 /org/paneld/panel0 org.paneld.Panel1 Level
```

# SEE ALSO

*paneld*(8), *panelctl*(1), *busctl*(1)
