/* SPDX-License-Identifier: MIT */
/* Attributes, read afresh each time: libudev caches them. */
#pragma once

#include <libudev.h>

#include "paneld/util/strlist.h"

#define DMI_DIRECTORY "/sys/class/dmi/id"

DEFINE_CLEANUP(struct udev *, udev_unref)
DEFINE_CLEANUP(struct udev_device *, udev_device_unref)

/* Returns the trimmed text, or NULL. */
char *sysfs_read(const char *directory, const char *attribute);
bool sysfs_equals(const char *directory, const char *attribute, const char *expected);
int sysfs_read_u32(const char *directory, const char *attribute, uint32_t *ret);

/* Whether the device at path sits anywhere under the one at ancestor. */
bool sysfs_is_under(const char *path, const char *ancestor);

/* Calls visit for each device of a subsystem, in the order of their paths. */
int sysfs_for_each(struct udev *udev, const char *subsystem,
                   void (*visit)(struct udev_device *device, void *userdata), void *userdata);

/* What udev rules have said about a device. */
typedef struct Overrides {
    StrList properties; /* each PANELD_* property as "NAME=value" */
    bool ignored;
} Overrides;

bool device_has_flag(struct udev_device *device, const char *property);

void overrides_read(struct udev_device *device, Overrides *ret);

/* NULL if the property is not set. */
const char *overrides_get(const Overrides *overrides, const char *name);
bool overrides_equal(const Overrides *a, const Overrides *b);
