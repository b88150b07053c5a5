/* SPDX-License-Identifier: MIT */
#include "paneld/linux/sysfs.h"

#include <errno.h>

#include "paneld/config/keys.h"
#include "paneld/linux/attribute.h"
#include "paneld/util/text.h"

DEFINE_CLEANUP(struct udev_enumerate *, udev_enumerate_unref)

char *sysfs_read(const char *directory, const char *attribute) {
    CLEANUP(attribute_finish) Attribute file = attribute_make(directory, attribute);
    char *text = NULL;

    attribute_read_text(&file, &text);
    return text;
}

bool sysfs_equals(const char *directory, const char *attribute, const char *expected) {
    CLEANUP_FREE char *text = sysfs_read(directory, attribute);

    return streq(text, expected);
}

int sysfs_read_u32(const char *directory, const char *attribute, uint32_t *ret) {
    CLEANUP(attribute_finish) Attribute number = attribute_make(directory, attribute);

    return attribute_read(&number, ret);
}

bool sysfs_is_under(const char *path, const char *ancestor) {
    const char *rest = text_after(path, ancestor);

    return rest && *rest == '/';
}

int sysfs_for_each(struct udev *udev, const char *subsystem,
                   void (*visit)(struct udev_device *device, void *userdata), void *userdata) {
    CLEANUP(udev_enumerate_unrefp) struct udev_enumerate *devices = udev_enumerate_new(udev);
    struct udev_list_entry *entry = NULL;

    if (!devices)
        return -ENOMEM;

    int r = udev_enumerate_add_match_subsystem(devices, subsystem);
    if (r >= 0)
        r = udev_enumerate_scan_devices(devices);
    if (r < 0)
        return r;

    udev_list_entry_foreach(entry, udev_enumerate_get_list_entry(devices)) {
        CLEANUP(udev_device_unrefp)
        struct udev_device *device =
            udev_device_new_from_syspath(udev, udev_list_entry_get_name(entry));

        if (device)
            visit(device, userdata);
    }
    return 0;
}

bool device_has_flag(struct udev_device *device, const char *property) {
    bool flag = false;

    boolean_parse(udev_device_get_property_value(device, property), &flag);
    return flag;
}

void overrides_read(struct udev_device *device, Overrides *ret) {
    struct udev_list_entry *entry = NULL;

    *ret = (Overrides){.ignored = device_has_flag(device, PROPERTY_IGNORE)};
    udev_list_entry_foreach(entry, udev_device_get_properties_list_entry(device)) {
        const char *name = udev_list_entry_get_name(entry);
        const char *value = udev_list_entry_get_value(entry);

        if (text_after(name, "PANELD_") && value && *value)
            strlist_add(&ret->properties, "%s=%s", name, value);
    }
    strlist_sort(&ret->properties);
}

const char *overrides_get(const Overrides *overrides, const char *name) {
    const char *value = NULL;

    for (size_t i = 0; i < overrides->properties.count && !value; i++)
        value = text_after(text_after(overrides->properties.items[i], name), "=");
    return value;
}

bool overrides_equal(const Overrides *a, const Overrides *b) {
    CLEANUP_FREE char *a_text = strlist_join(&a->properties, "\n");
    CLEANUP_FREE char *b_text = strlist_join(&b->properties, "\n");

    return streq(a_text, b_text);
}
