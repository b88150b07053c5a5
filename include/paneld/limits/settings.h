/* SPDX-License-Identifier: MIT */
/* The values of all [Panel] and [Policy] keys for one panel. */
#pragma once

#include "paneld/limits/curve.h"
#include "paneld/limits/key-list.h"

typedef enum RefreshMode {
    REFRESH_UNMANAGED,
    REFRESH_AUTO,
    REFRESH_LOW,
    REFRESH_NATIVE,
    REFRESH_MODE_COUNT,
} RefreshMode;

#define REFRESH_MODE_CHOICES "auto, low, native or unmanaged"

extern const char *const refresh_mode_names[REFRESH_MODE_COUNT + 1];

const char *refresh_mode_name(RefreshMode mode);
bool refresh_mode_parse(const char *name, RefreshMode *ret);

#define KEY_ID(id, ...) KEY_##id,

typedef enum Key {
    LIMIT_KEYS(KEY_ID) POLICY_KEYS(KEY_ID) KEY_COUNT
} Key;

typedef enum Source {
    SOURCE_DEFAULT,
    SOURCE_MACHINE, /* the EDID, the VBT or the driver */
    SOURCE_PROFILE, /* a file that names a Model */
    SOURCE_OVERRIDE,
} Source;

#define SETTING_TEXT_SIZE 512

typedef char SettingTEXT[SETTING_TEXT_SIZE];
typedef double SettingNUMBER;
typedef bool SettingBOOLEAN;
typedef RefreshMode SettingMODE;
typedef Shape SettingSHAPE;

#define KEY_FIELD(id, field, section, name, udev, type, ...) Setting##type field;

typedef struct PolicySettings {
    POLICY_KEYS(KEY_FIELD)
} PolicySettings;

typedef struct Settings {
    LIMIT_KEYS(KEY_FIELD)
    PolicySettings policy;
    Source sources[KEY_COUNT];
} Settings;

/* For an unknown panel. */
extern const Settings settings_default;
