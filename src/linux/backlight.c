/* SPDX-License-Identifier: MIT */
#include "paneld/linux/backlight.h"

#include <unistd.h>

#include "paneld/util/text.h"

Backlight *backlight_new(struct udev_device *device) {
    Backlight *backlight = xcalloc(1, sizeof(Backlight));
    const char *syspath = udev_device_get_syspath(device);
    CLEANUP_FREE char *type = sysfs_read(syspath, "type");

    backlight->syspath = xstrdup(syspath);
    backlight->name = text_escape(udev_device_get_sysname(device));
    backlight->type = text_escape(type ? type : "raw");
    backlight->level = attribute_make(syspath, "brightness");
    backlight->actual = attribute_make(syspath, "actual_brightness");
    backlight->perceptual = sysfs_equals(syspath, "scale", "non-linear");
    backlight->says_linear = sysfs_equals(syspath, "scale", "linear");
    backlight->external =
        text_after(backlight->name, "ddcci") || text_after(backlight->name, "appledisplay");
    backlight->awaits_udev =
        !udev_device_get_is_initialized(device) && access(backlight->level.path, W_OK) < 0;
    sysfs_read_u32(syspath, "max_brightness", &backlight->max_brightness);
    overrides_read(device, &backlight->overrides);
    return backlight;
}

Backlight *backlight_copy(const Backlight *backlight) {
    Backlight *copy = xcalloc(1, sizeof(Backlight));

    *copy = *backlight;
    copy->syspath = xstrdup(backlight->syspath);
    copy->name = xstrdup(backlight->name);
    copy->type = xstrdup(backlight->type);
    copy->level = attribute_make(backlight->syspath, "brightness");
    copy->actual = attribute_make(backlight->syspath, "actual_brightness");
    copy->overrides.properties = (StrList){0};
    strlist_extend(&copy->overrides.properties, &backlight->overrides.properties);
    return copy;
}

Backlight *backlight_free(Backlight *backlight) {
    if (!backlight)
        return NULL;
    free(backlight->syspath);
    free(backlight->name);
    free(backlight->type);
    attribute_finish(&backlight->level);
    attribute_finish(&backlight->actual);
    strlist_clear(&backlight->overrides.properties);
    free(backlight);
    return NULL;
}

bool backlight_is_off(const Backlight *backlight) {
    uint32_t power = 0;

    return sysfs_read_u32(backlight->syspath, "bl_power", &power) == 0 && power != 0;
}

static Driver driver_of(const Backlight *b) {
    if (streq(b->name, "intel_backlight") ||
        (text_after(b->name, "card") && strstr(b->name, "-backlight")))
        return DRIVER_INTEL;
    return text_after(b->name, "amdgpu_bl") ? DRIVER_AMDGPU : DRIVER_OTHER;
}

Machine backlight_machine(const Backlight *b) {
    if (!b)
        return (Machine){0};
    return (Machine){
        .driver = driver_of(b),
        .scale = {.max_brightness = b->max_brightness,
                  .perceptual = b->perceptual,
                  .zero_is_lit = driver_of(b) == DRIVER_AMDGPU},
        .reads_back = streq(b->type, "raw") && access(b->actual.path, R_OK) == 0,
        .says_linear = b->says_linear,
    };
}

bool backlight_is_duty(const Backlight *b) {
    return streq(b->type, "raw") && !b->perceptual &&
           (driver_of(b) == DRIVER_INTEL || (driver_of(b) == DRIVER_OTHER && b->says_linear));
}
