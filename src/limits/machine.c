/* SPDX-License-Identifier: MIT */
#include "paneld/limits/machine.h"

#include <math.h>

#define INTEL_AUX_DEFAULT_MAX 512
#define INTEL_AUX_NITS_MAX 4095
#define AMDGPU_DUTY_FULL 65535
#define AMDGPU_INPUT_STEP 257 /* firmware's inputs go to 255 */
#define AMDGPU_INPUT_MIN_AT_MOST 64

const char *light_kind_name(LightKind kind) {
    static const char *const names[] = {
        [LIGHT_UNKNOWN] = "", [LIGHT_PWM] = "pwm", [LIGHT_AUX] = "aux", [LIGHT_OLED] = "oled"};

    return names[kind];
}

/* Whether max_brightness fits this PWM frequency. It is the period, in ticks of a clock that chips
 * before Broxton and Cannon Point divide. If firmware has left another period in the register, the
 * driver uses that one, and nothing fits. */
static bool bears_out(uint32_t max_brightness, uint32_t hz) {
    static const double ticks_hz[] = {
        19.2e6,      24e6,        38.4e6, /* undivided */
        24e6 / 16,   24e6 / 128,          /* Sunrise Point, and Lynx Point LP */
        135e6 / 16,  135e6 / 128,         /* Lynx Point H */
        125e6 / 128,                      /* Ironlake to Ivy Bridge */
        25e6 / 16,   19.2e6 / 16,         /* Valleyview, Cherryview */
    };

    for (size_t i = 0; i < ARRAY_SIZE(ticks_hz); i++)
        if (fabs(ticks_hz[i] / hz - max_brightness) <= 1)
            return true;
    return false;
}

static Drive intel_drive(const Machine *m, const Edid *edid) {
    uint32_t max = m->scale.max_brightness;
    bool borne_out = m->vbt.pwm_hz > 0 && bears_out(max, m->vbt.pwm_hz);

    /* The driver may use AUX whatever the VBT says: in nits, or with a whole number of bits. */
    if (!borne_out &&
        (max == INTEL_AUX_DEFAULT_MAX || (edid->facts.hdr && max <= INTEL_AUX_NITS_MAX) ||
         m->vbt.method == VBT_METHOD_VESA_AUX))
        return (Drive){.kind = LIGHT_AUX};
    if (m->vbt.method != VBT_METHOD_DISPLAY_PWM ||
        (!borne_out && (max < INTEL_AUX_DEFAULT_MAX || (max & (max + 1)) == 0)))
        return (Drive){0};
    return (Drive){LIGHT_PWM, "the VBT", m->vbt.min_of_255 * 100.0 / 255, 1,
                   .pwm_hz = borne_out ? m->vbt.pwm_hz : 0};
}

/*
 * From Linux 6.16, max_brightness is the span between firmware's lowest and highest input, and the
 * highest is taken to be full duty. 255 and 65535, from other versions, tell nothing. Firmware may
 * also have a curve, which only "scale" can rule out.
 */
static Drive amdgpu_drive(const Machine *m) {
    uint32_t max = m->scale.max_brightness, lowest = AMDGPU_DUTY_FULL - max;

    if (max > AMDGPU_DUTY_FULL) /* millinits */
        return (Drive){.kind = LIGHT_AUX};
    if (lowest == 0 || lowest % AMDGPU_INPUT_STEP != 0 ||
        lowest / AMDGPU_INPUT_STEP > AMDGPU_INPUT_MIN_AT_MOST)
        return (Drive){0};

    Drive drive = {.kind = LIGHT_PWM,
                   .zero_percent = lowest * 100.0 / AMDGPU_DUTY_FULL,
                   .full_reading = AMDGPU_DUTY_FULL};
    if (m->says_linear) {
        drive.min_origin = "amdgpu's max_brightness";
        drive.min_percent = drive.zero_percent;
        drive.gain = (double)max / AMDGPU_DUTY_FULL;
    }
    return drive;
}

/* After Linux 7.0, amdgpu has this scale, and rounds the duty to whole percents. By default its
 * levels span 95 % of the duty. This serves until its response has been read back. */
uint32_t machine_least_step(const Machine *m) {
    return m->driver == DRIVER_AMDGPU && m->scale.max_brightness == AMDGPU_DUTY_FULL
               ? AMDGPU_DUTY_FULL / 95 + 1
               : 0;
}

Drive machine_drive(const Machine *m, const Edid *edid) {
    if (edid->facts.oled)
        return (Drive){.kind = LIGHT_OLED};
    if (m->driver == DRIVER_INTEL)
        return intel_drive(m, edid);
    return m->driver == DRIVER_AMDGPU ? amdgpu_drive(m) : (Drive){0};
}
