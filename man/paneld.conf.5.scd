paneld.conf(5)

# NAME

paneld.conf - configuration and panel profiles of paneld

# DESCRIPTION

A backlight is dimmed by switching it on and off, which is called PWM. The _duty_ is the share of the time
for which it is on. The _floor_ and the _ceiling_ are the lowest and the highest level that paneld uses, and
the _dwell_ is the least time between two of its writes. The _EDID_ is the data in which a panel describes
itself, and the _VBT_ is a table in Intel's firmware.

Settings come from six layers. Later ones win, key by key.

. Built-in defaults, for an unknown panel.
. What the machine says: the EDID, Intel's VBT, and amdgpu's range.
. Shipped profiles, _/usr/share/paneld/panels.d/\*.conf_, and the same under the install prefix.
. _/etc/paneld/paneld.conf_, for every panel.
. _/etc/paneld/panels.d/\*.conf_, in name order. A file with a shipped file's name replaces it, and a
  link to _/dev/null_ masks it.
. udev properties on the connector, then on the backlight.

An override that goes past a datasheet's limit is obeyed, with a warning. Files must be readable by the
user *paneld*. *panelctl config* changes a setting in the right file. After an edit by hand, run
*panelctl reload*.

# SYNTAX

Lines are *[Section]* headings and *Key=value* pairs. *#* and *;* start a comment, at the start of a
line or after a space. Letter case, indentation and quotes around a value do not matter. A file may
be UTF-8, UTF-16, UTF-32 or Latin-1, with any line ends, of up to 1 MiB. A value with other than ASCII
in a Latin-1 file gets a warning, since any code page looks the same; a text value has up to 511
bytes. A number may have a decimal comma and its unit (*2,5 %*, *1 kHz*); one that could be read two
ways, like *1,000*, is refused. A boolean is *yes*, *true*, *on* or *1*, or the opposite.

A reload changes nothing while any file has an error. At start, a faulty line is skipped; and if it
leaves in doubt which panels the file is for, the whole file is. A faulty or empty file never
replaces a shipped profile.

# [Match]

All keys that are given must match. A key may list alternatives, separated by commas or *|*, or be
repeated. Text takes globs, and a backslash protects a character. A file in _panels.d_ with no
*[Match]* applies to every panel, and may not name a *Model*.

*Vendor=*
	The EDID's three letters, such as *AUO*.

*Product=*
	The EDID's product code, such as *0x22ED*. Different panels share codes, so add *Name*.

*Name=*
	Any text of the EDID, as *panelctl identify* shows it.

*DmiVendor=*, *DmiProduct=*
	The laptop's _sys_vendor_ and _product_name_, from _/sys/class/dmi/id_.

# [Panel]

*Model=*
	The profile's name. A file that sets it is a profile, and its values count as the datasheet's.

*Note=*
	A remark that *status* and *identify* show.

*MinDutyPercent=*, *MaxDutyPercent=*
	The floor and the ceiling, in percent of *max_brightness*, whatever duty that is. Default 1 and
	100.

*RatedMinDutyPercent=*
	The datasheet's lowest duty. It becomes the floor through *DriverMinPercent*, and counts as a
	share of *max_brightness* while that is unknown. *MinDutyPercent* wins over it, from any layer.

*LowDutyPercent=*
	The lower floor that the datasheet allows with PWM under 1 kHz. It is read like the floor that
	it replaces.

*DriverMinPercent=*
	The duty at level 0. Found by itself on most laptops with i915 or xe, and some with amdgpu. Too
	high a value can give a black screen.

*Curve=*
	*square* or *linear*, in place of what the driver says or reads back. Try *linear* if the lowest quarter of
	the range all looks the same.

*PwmFrequencyHz=*
	The laptop's real PWM frequency, which sets the dwell. It does not change that frequency.
	It is found from the VBT, where *max_brightness* bears that out.

*PwmMinHz=*, *PwmMaxHz=*
	The PWM frequencies that the panel allows. Without *PwmFrequencyHz*, the lowest sets the dwell.
	It is 200 by default.

*LuminanceNits=*, *BacklightWatts=*
	Luminance and power at full duty, for estimates and for *panelctl set* in nits. Found in
	the EDID, where that has them.

*MinRefreshHz=*
	The lowest frame rate. Default 48. While it is not set, a panel with no other low rate may use a
	listed one from 30 Hz up, but only after a yes in *panelctl refresh try*.

*MinPixelClockKHz=*, *MaxPixelClockKHz=*, *MinHTotal=*, *MinVTotal=*, *MaxFrameClockKHz=*
	Timing limits; the last bounds H total x V total x 60 Hz. A rate that the EDID does not list is
	derived only from all five, and *MinPixelClockKHz* without the other four is an error.

*DeriveFromRange=*
	Where that is lower than any listed rate, derive a low rate inside the range that the EDID declares, by a longer
	vertical blank alone. Default no.

# [Policy]

*RampMs=*
	How long a change of brightness takes. Default 200.

*AutoBrightness=*
	Follow the room's light, through *iio-sensor-proxy*. Default no. A later *panelctl auto on* or *off*
	wins, until this setting changes.

*DimPercent=*
	The dimmed brightness, as a share of the undimmed one. Default 50.

*DimFadeMs=*
	How long a dim takes to creep in. By default that is *RampMs*. Its end is always quick.

*IdleDimSec=*
	Dim after this many seconds without input, unless a program inhibits that. It needs
	*paneld-agent*(1), and stays out of desktops that dim by themselves. Default 0, which is off.

*IdleDimSecOnBattery=*, *IdleDimSecOnAC=*
	Each wins over *IdleDimSec* on its power source. 0 is off.

*EnforceFloor=*
	Bring other programs' writes back between floor and ceiling. By default on where a profile or
	an override sets either, unless that is *MinDutyPercent=0*.

*AllowLowDuty=*
	Use *LowDutyPercent* as the floor, if *PwmFrequencyHz* is under 1000 and no override sets
	*MinDutyPercent*. Default no.

*DarkestPicturePercent=*
	Carry the brightness on under the floor, until the picture keeps this share of its light. From 1
	to 100; the default, 100, is off. It needs *paneld-agent*(1). See *paneld*(8).

*PictureByGamma=*
	Darken with the compositor's gamma ramp in place of an overlay, where it lends one, as sway and
	Hyprland do. Screenshots then stay bright, but a night light that starts later fails. Default no.

*SeparateBatteryLevel=*
	Remember one level for AC and one for battery. Plugging in never dims, and pulling never
	brightens. It has no effect under automatic brightness. Default no.

*SaverBelowPercent=*
	On battery, the power state _saver_ begins under this charge. Default 0, which is never. See *paneld*(8).

*FollowPowerProfile=*
	The power profile *power-saver* means the saver, and *performance* means AC, whatever the plug says. Default no.

*LightPercentOnBattery=*, *LightPercentOnSaver=*
	The share of the light that is shown in that state, under automatic brightness too. Default 100; the
	saver's defaults to the battery's.

*RefreshHzOnBattery=*, *RefreshHzOnSaver=*
	The rate that *auto* uses in that state: the nearest that the panel allows. By default it is the low rate, and the
	saver's is the battery's. A rate that you write here needs no trial.

*RefreshMode=*
	*auto*, *low*, *native* or *unmanaged*; see *paneld*(8). By default *auto* where a profile gives
	*MinRefreshHz* and there is a low rate, or where a key above names a rate. Otherwise *unmanaged*, since some panels flicker at a rate
	that they list.

*SwitchUnderVrr=*
	Let *auto* lower the rate of a panel that runs at a variable one. Default no.

*Backlight=*
	The name of the backlight device, or a glob, where the choice is wrong.

# UDEV PROPERTIES

Each key of *[Panel]* and *[Policy]* is a property in capitals: *MinDutyPercent* is
*PANELD_MIN_DUTY_PERCENT*, and *MinPixelClockKHz* is *PANELD_MIN_PIXEL_CLOCK_KHZ*. *PANELD_IGNORE=1*
hides a connector, a backlight or a power supply. *PANELD_INTERNAL=1* makes a connector a built-in
panel, whatever its type. A change takes effect after *udevadm control --reload* and
*udevadm trigger*.

```
SUBSYSTEM=="backlight", ENV{PANELD_MIN_DUTY_PERCENT}="8"
```

# EXAMPLE

```
[Match]
Vendor=AUO
Name=B156HAN02.2

[Panel]
PwmFrequencyHz=500

[Policy]
AllowLowDuty=yes
```

# SEE ALSO

*paneld*(8), *panelctl*(1), *udev*(7)
