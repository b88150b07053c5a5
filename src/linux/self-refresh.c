/* SPDX-License-Identifier: MIT */
#include "paneld/linux/self-refresh.h"

#include "paneld/config/file.h"
#include "paneld/util/text.h"

const char *const self_refresh_names[] = {"", "off", "psr", "replay"};

/* What follows the label on its line, or "" without such a line; NULL if there is no such file. */
static char *read_field(const char *directory, const char *name, const char *label) {
    CLEANUP_FREE char *path = xasprintf("%s/%s", directory, name);
    CLEANUP(buffer_clear) Buffer file = {0};

    if (file_read(path, &file) < 0)
        return NULL;

    const char *value = text_after(strstr(file.data, label), label);
    return value ? xstrndup(value, strcspn(value, "\n")) : xstrdup("");
}

/* intel_psr.c has "disabled", "PSR2", "PSR1 enabled" or "Panel Replay Selective Update enabled",
 * and no such line for a panel that can do neither. */
static SelfRefresh read_intel(const char *card, const char *connector) {
    CLEANUP_FREE char *own = read_field(connector, "i915_psr_status", "PSR mode: ");
    CLEANUP_FREE char *first = own ? NULL : read_field(card, "i915_edp_psr_status", "PSR mode: ");
    const char *mode = own ? own : first;

    if (!mode)
        return SELF_REFRESH_UNKNOWN;
    if (!*mode || strstr(mode, "disabled"))
        return SELF_REFRESH_OFF;
    return strstr(mode, "Panel Replay") ? SELF_REFRESH_REPLAY : SELF_REFRESH_PSR;
}

/* In amdgpu_dm_debugfs.c, "Driver support" means that PSR is enabled, but only that the firmware
 * has Replay. */
static SelfRefresh read_amdgpu(const char *connector) {
    CLEANUP_FREE char *psr = read_field(connector, "psr_capability", "Driver support: ");
    CLEANUP_FREE char *replay = read_field(connector, "replay_capability", "Config support: ");

    if (streq(replay, "yes"))
        return SELF_REFRESH_REPLAY;
    return !psr                     ? SELF_REFRESH_UNKNOWN
           : text_after(psr, "yes") ? SELF_REFRESH_PSR
                                    : SELF_REFRESH_OFF;
}

SelfRefresh self_refresh_read(const char *sysname) {
    char *name = NULL;
    unsigned long number = strtoul(sysname + strcspn(sysname, "0123456789"), &name, 10);
    CLEANUP_FREE char *card = xasprintf(DEBUGFS "/dri/%lu", number);
    CLEANUP_FREE char *connector = xasprintf("%s/%s", card, name + (*name == '-'));
    SelfRefresh state = read_amdgpu(connector);

    return state != SELF_REFRESH_UNKNOWN ? state : read_intel(card, connector);
}
