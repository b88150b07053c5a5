# 'scripts/package rpm' builds this. It uses no macros of one distribution, so that CI can build it
# with Debian's rpm. It has not been installed on Fedora.
Name:           paneld
Version:        0.4.0
Release:        1%{?dist}
Summary:        Keep a laptop's panel within its brightness and refresh limits
License:        MIT
Source0:        paneld-%{version}.tar.gz

BuildRequires:  gcc meson scdoc
BuildRequires:  pkgconfig(inih) pkgconfig(json-c) pkgconfig(libdrm) pkgconfig(libsystemd)
BuildRequires:  pkgconfig(libudev) pkgconfig(wayland-client) pkgconfig(wayland-scanner)
BuildRequires:  pkgconfig(xcb-randr) pkgconfig(xcb-record) pkgconfig(xcb-res) pkgconfig(xcb-sync)
# rpm adds the libraries by itself.
Requires:       dbus procps-ng systemd systemd-udev
Requires(post): coreutils systemd systemd-udev
Requires(preun): coreutils grep procps-ng systemd
Requires(postun): coreutils systemd systemd-udev
Recommends:     iio-sensor-proxy polkit

%description
paneld reads the EDID of a laptop's panel and applies that model's limits: a
floor under the backlight's duty, paced brightness ramps, and a lower refresh
rate on battery where the panel allows one. Other panels get safe defaults.

%prep
%setup -q

%build
%{?set_build_flags}
meson setup build --buildtype=plain --prefix=%{_prefix} --sbindir=%{_sbindir} \
    --libexecdir=%{_libexecdir} -Dauto_features=enabled -Dtests=disabled
meson compile -C build

%install
meson install -C build --destdir %{buildroot}
install -D -m644 -t %{buildroot}%{_datadir}/doc/paneld README.md
cp -r docs %{buildroot}%{_datadir}/doc/paneld/

%post
systemd-sysusers paneld.conf
%{_libexecdir}/paneld/paneld-package-hook installed
# rpm-ostree passes on no other verb.
[ "$1" != 1 ] || systemctl --no-reload preset paneld.service
if [ -d /run/systemd/system ]; then
    systemctl daemon-reload
    if [ "$1" = 1 ]; then
        systemctl start paneld.service || true
    else
        systemctl try-restart paneld.service || true
    fi
fi

%preun
if [ "$1" = 0 ]; then
    %{_libexecdir}/paneld/paneld-package-hook removing
    systemctl --quiet disable --now paneld.service || true
fi

%postun
if [ "$1" = 0 ] && [ -d /run/systemd/system ]; then
    udevadm control --reload || true
    udevadm trigger --action=change -s backlight -s drm || true
    udevadm settle --timeout=60 || true
    chown -f --from=paneld root /sys/class/backlight/*/brightness /dev/dri/card* || true
    systemctl daemon-reload
fi

%files
%license LICENSE
%doc %{_datadir}/doc/paneld
%dir /etc/paneld
%dir /etc/paneld/panels.d
%config(noreplace) /etc/paneld/paneld.conf
%config(noreplace) /etc/xdg/autostart/paneld-agent.desktop
%{_bindir}/panelctl
%{_bindir}/paneld-agent
%{_sbindir}/paneld
%{_libexecdir}/paneld
%{_prefix}/lib/systemd/*/paneld*.service
%{_prefix}/lib/systemd/*/*.service.d
%{_prefix}/lib/systemd/system-preset/80-paneld.preset
%{_prefix}/lib/sysusers.d/paneld.conf
%{_prefix}/lib/udev/rules.d/90-paneld*.rules
%{_datadir}/bash-completion/completions/panelctl
%{_datadir}/dbus-1/*/org.paneld.*
%{_datadir}/fish/vendor_completions.d/panelctl.fish
%{_datadir}/gnome-shell/extensions/follow-backlight@paneld
%{_datadir}/paneld
%{_datadir}/polkit-1/actions/org.paneld.policy
%{_datadir}/polkit-1/rules.d/60-paneld.rules
%{_datadir}/zsh/site-functions/_panelctl
%{_mandir}/man?/*
