/* SPDX-License-Identifier: MIT */
#include "paneld/linux/backlight.h"

#include "paneld/core/text.h"

Backlight *backlight_new(struct udev_device *device) {
    Backlight *backlight = xcalloc(1, sizeof(Backlight));
    const char *syspath = udev_device_get_syspath(device);
    CLEANUP_FREE char *type = sysfs_read(syspath, "type");

    backlight->syspath = xstrdup(syspath);
    backlight->name = text_escape(udev_device_get_sysname(device));
    backlight->type = text_escape(type ? type : "raw");
    backlight->perceptual = sysfs_equals(syspath, "scale", "non-linear");
    backlight->external = text_after(backlight->name, "ddcci");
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
    strlist_clear(&backlight->overrides.properties);
    free(backlight);
    return NULL;
}

int backlight_read(const Backlight *backlight, uint32_t *ret) {
    return sysfs_read_u32(backlight->syspath, "brightness", ret);
}

int backlight_write(const Backlight *backlight, uint32_t level) {
    return sysfs_write_u32(backlight->syspath, "brightness", level);
}

bool backlight_is_off(const Backlight *backlight) {
    uint32_t power = 0;

    return sysfs_read_u32(backlight->syspath, "bl_power", &power) == 0 && power != 0;
}

Scale backlight_scale(const Backlight *backlight) {
    return (Scale){
        .max_brightness = backlight->max_brightness,
        .perceptual = backlight->perceptual,
        .zero_is_lit = text_after(backlight->name, "amdgpu_bl"),
    };
}

bool backlight_is_duty(const Backlight *backlight) {
    bool known_linear =
        streq(backlight->name, "intel_backlight") ||
        (text_after(backlight->name, "card") && strstr(backlight->name, "-backlight")) ||
        sysfs_equals(backlight->syspath, "scale", "linear");

    return streq(backlight->type, "raw") && !backlight->perceptual && known_linear;
}
