paneld-agent(1)

# NAME

paneld-agent - change the panel's refresh rate through the desktop

# SYNOPSIS

*paneld-agent* [*--desktop* _NAME_] [*--verbose*]

# DESCRIPTION

While a desktop runs, only it can change the refresh rate. *paneld-agent* runs in the user's
session, asks the desktop for the rate that *paneld*(8) wants, and reports the rate that it reads
back. It changes nothing else: size, scale, rotation, position and other monitors stay, and a panel
that is off stays off. Brightness works without it.

It starts from XDG autostart, from the user unit *paneld-agent.service*, or from a line
*exec paneld-agent*. A second copy in the same session exits. It outlives a restart of the daemon,
and exits with its desktop. The daemon believes only the agent of the session at the seat.

# OPTIONS

*--desktop* _NAME_
	Use this back end. Otherwise the first of *wlroots*, *kde*, *gnome* and *x11* that answers within
	5 s is used. *kde* needs *kscreen-doctor*.

*--verbose*
	Log each request.

*--version*, *--help*
	Print the version, or a summary with the back ends in this build.

# EXIT STATUS

0 when the desktop has ended or another copy runs, 1 on failure, 2 on wrong usage, and 3 if no
desktop was found.

# SEE ALSO

*paneld*(8), *panelctl*(1)
