paneld-agent(1)

# NAME

paneld-agent - connect a desktop to paneld

# SYNOPSIS

*paneld-agent* [*--desktop* _NAME_] [*--verbose*]

# DESCRIPTION

While a desktop runs, only it can change the refresh rate. *paneld-agent* runs in the user's
session, asks the desktop for the rate that *paneld*(8) wants, and reports the rate that it reads
back. It changes nothing else: size, scale, rotation, position and other monitors stay, and a panel
that is off stays off.

Under GNOME 49 and later, and under Plasma, it passes the desktop's brightness keys, slider and idle dim
to the daemon, and moves the slider when the brightness changes. The desktop writes the backlight again
as soon as the agent ends. Brightness works without it, but the daemon then has to take each of the desktop's
writes for a choice.

It tells the daemon when input begins, and when there has been none for 3 s. It learns nothing of the keys.
It also tells when the desktop, *wluma*, *Clight* or *illuminanced* adjusts the brightness
to ambient light, when the panel runs at a variable rate, why a switch has to wait, and when the
desktop answers wrongly or not within 10 s.

With *DarkestPicturePercent* set, it darkens the panel's picture for the daemon: through the extension under
GNOME, with a black overlay under any other Wayland compositor, and with the gamma ramp on X11. It lightens
the picture when the daemon goes. An X server keeps a ramp after its client has died, so *paneld-gamma-guard*
runs beside the agent while the picture is dark, and puts the ramp back after a crash. It leaves the ramp
to *gammastep*, *redshift* and *wlsunset*, and to any other program that has set it since.

With an idle time set, it reports idleness, unless the desktop dims by itself or a program inhibits
idleness. To hear of such programs it monitors the session's bus for calls to
*org.freedesktop.ScreenSaver* and to the portal, and under X11 it looks for a suspended screen saver.

Under GNOME 49 and later, and under 48 once it is to darken the picture, it turns on the Shell extension *follow-backlight@paneld* and says so in a
notification. It does that once for each user, which it notes in
_~/.local/state/paneld-extension-enabled_. An extension that is turned off later stays off.

It starts from XDG autostart, from the user unit *paneld-agent.service*, or from a line
*exec paneld-agent*. Under Plasma, *paneld-agent-plasma.service* starts it ahead of PowerDevil, since KWin
gives the backlight to whichever comes first. A second copy in the same session exits. The daemon believes only the agent of
the session at the seat. When its compositor ends, the agent waits 30 s for it to restart, and exits
with the session.

It outlives a restart of the daemon. If the daemon stays away for 5 s and systemd is not starting
it, the agent puts back the rate that the daemon replaced, unless somebody has changed the rate
since. On SIGTERM or SIGINT it does so at once. A switch can change the level, so the agent
waits until the desktop has confirmed the rate, and puts the level back too.

# OPTIONS

*--desktop* _NAME_
	Use this back end. Otherwise the first of *sway*, *hyprland*, *niri*, *wlroots*, *kde*, *gnome*,
	*cinnamon* and *x11* that appears within 5 s is used. One that is there but does not answer yet is
	waited for as long as the session lasts. *kde* needs Plasma 5.27 or later. *gnome*
	and *cinnamon* read one setting with *gsettings*.

*--verbose*
	Log each request.

*--version*, *--help*
	Print the version, or a summary with the back ends in this build.

# EXIT STATUS

0 when the desktop has ended, after a signal, or when another copy runs, 1 on failure, 2 on wrong usage, and 3 if no
desktop was found.

# SEE ALSO

*paneld*(8), *panelctl*(1)
