/* SPDX-License-Identifier: MIT */
#include "paneld/core/edid-override.h"

#include <math.h>

enum {
    DESCRIPTOR_VENDOR_LAST = 0x0f,
    DESCRIPTOR_DUMMY = 0x10,
    DESCRIPTOR_RANGE_LIMITS = 0xfd,
    V_FRONT_PORCH_MAX = 63,
};

static uint8_t *descriptor(uint8_t *block, size_t index) {
    return block + EDID_DESCRIPTORS_OFFSET + index * EDID_DESCRIPTOR_SIZE;
}

static bool is_timing(const uint8_t *d) {
    return d[0] != 0 || d[1] != 0;
}

/* A dummy descriptor, or a vendor's that holds only padding. */
static bool is_free(const uint8_t *d) {
    if (is_timing(d) || d[3] > DESCRIPTOR_DUMMY)
        return false;
    for (size_t i = 4; i < EDID_DESCRIPTOR_SIZE && d[3] <= DESCRIPTOR_VENDOR_LAST; i++)
        if (d[i] != 0 && d[i] != ' ' && d[i] != '\n')
            return false;
    return true;
}

/* Writes over a copy of the native descriptor, which has the right image size and flags. Lines
 * that the front porch field has no room for end up in the back porch. */
static void encode_timing(uint8_t *d, const Timing *t) {
    uint32_t h_blank = t->h.total - t->h.active;
    uint32_t v_blank = t->v.total - t->v.active;
    uint32_t v_front = MIN(t->v.front_porch, V_FRONT_PORCH_MAX);
    const uint32_t fields[] = {
        t->clock_khz / 10,
        t->clock_khz / 10 >> 8,
        t->h.active,
        h_blank,
        t->h.active >> 8 << 4 | h_blank >> 8,
        t->v.active,
        v_blank,
        t->v.active >> 8 << 4 | v_blank >> 8,
        t->h.front_porch,
        t->h.sync,
        v_front << 4 | (t->v.sync & 0x0f),
        t->h.front_porch >> 8 << 6 | t->h.sync >> 8 << 4 | v_front >> 4 << 2 | t->v.sync >> 4,
    };

    for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
        d[i] = (uint8_t)fields[i];
}

static bool fits_descriptor(const Timing *t) {
    return t->clock_khz / 10 <= 0xffff && t->h.active <= 0xfff && t->v.active <= 0xfff &&
           t->h.total - t->h.active <= 0xfff && t->v.total - t->v.active <= 0xfff &&
           t->h.front_porch <= 0x3ff && t->h.sync <= 0x3ff && t->v.sync <= 0x3f;
}

/* E-EDID 1.4, section 3.10.3.3. Bits 0 and 2 of byte 4 add 255 to the two minima. */
static void widen_range_limits(uint8_t *d, const Timing *timing) {
    double frame_hz = floor(timing_hz(timing));
    uint32_t line_khz = timing->clock_khz / timing->h.total;

    if (!(d[4] & 0x01) && frame_hz < d[5])
        d[5] = (uint8_t)frame_hz;
    if (!(d[4] & 0x04) && line_khz < d[7])
        d[7] = (uint8_t)line_khz;
}

const char *edid_add_timing(uint8_t block[static EDID_BLOCK_SIZE], const Timing *timing) {
    size_t at = 0;

    while (at < EDID_DESCRIPTOR_COUNT && is_timing(descriptor(block, at)))
        at++;
    if (at == 0 || !fits_descriptor(timing))
        return "the panel's timing does not fit in the EDID's base block";

    size_t spare = at;
    while (spare < EDID_DESCRIPTOR_COUNT && !is_free(descriptor(block, spare)))
        spare++;
    if (spare == EDID_DESCRIPTOR_COUNT)
        return "the EDID has no free descriptor: all four hold a timing, a text or vendor data";

    /* Timings must precede all other descriptors. */
    memmove(descriptor(block, at + 1), descriptor(block, at), (spare - at) * EDID_DESCRIPTOR_SIZE);
    memcpy(descriptor(block, at), descriptor(block, 0), EDID_DESCRIPTOR_SIZE);
    encode_timing(descriptor(block, at), timing);

    for (size_t i = at + 1; i < EDID_DESCRIPTOR_COUNT; i++) {
        uint8_t *d = descriptor(block, i);

        if (!is_timing(d) && d[3] == DESCRIPTOR_RANGE_LIMITS)
            widen_range_limits(d, timing);
    }
    block[EDID_BLOCK_SIZE - 1] = (uint8_t)(0x100 - edid_sum(block, EDID_BLOCK_SIZE - 1));
    return NULL;
}
