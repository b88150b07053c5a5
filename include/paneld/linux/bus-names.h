/* SPDX-License-Identifier: MIT */
/* The names that the three programs share. dbus/ has the interfaces in full. */
#pragma once

#define BUS_NAME "org.paneld.Panel1"
#define MANAGER_PATH "/org/paneld"
#define MANAGER_INTERFACE BUS_NAME ".Manager"
#define PANEL_INTERFACE BUS_NAME
#define AGENT_PATH "/org/paneld/agent"
#define AGENT_INTERFACE "org.paneld.Agent1"

#define PROPERTIES_INTERFACE "org.freedesktop.DBus.Properties"
#define LOGIND "org.freedesktop.login1"
#define LOGIND_PATH "/org/freedesktop/login1"
#define OWN_SESSION_PATH LOGIND_PATH "/session/auto"
#define SYSTEMD "org.freedesktop.systemd1"
#define SYSTEMD_PATH "/org/freedesktop/systemd1"
#define DISPLAY_MANAGER_PATH SYSTEMD_PATH "/unit/display_2dmanager_2eservice"

#define ERROR_NO_BACKLIGHT BUS_NAME ".Error.NoBacklight"
#define ERROR_WRITE_FAILED BUS_NAME ".Error.WriteFailed"
#define ERROR_RATE_NOT_ALLOWED BUS_NAME ".Error.RateNotAllowed"
#define ERROR_RATE_NOT_LISTED BUS_NAME ".Error.RateNotListed"
#define ERROR_LEASED BUS_NAME ".Error.Leased"
#define ERROR_BAD_CONFIG BUS_NAME ".Error.BadConfig"

#define DESKTOP_HAS_THE_LEVEL \
    "the desktop's automatic brightness has the level, and may undo any change; turn that off in " \
    "its power settings to leave the level to paneld"

#define NO_LOWER_RATE "this panel has no lower rate"

#define FADE_MAX_MS 3600000

/* Of one report from an agent. */
#define OUTPUTS_MAX 8
#define OUTPUT_NAME_SIZE 32

/* Of the extension for GNOME Shell. */
#define EXTENSION_UUID "follow-backlight@paneld"
