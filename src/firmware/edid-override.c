/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/edid-override.h"

#include <math.h>

enum {
    DESCRIPTOR_VENDOR_LAST = 0x0f,
    DESCRIPTOR_DUMMY = 0x10,
    DESCRIPTOR_RANGE_LIMITS = 0xfd,
    EXTENSION_DISPLAYID = 0x70,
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

static bool add_descriptor(uint8_t *block, const Timing *timing) {
    size_t at = 0;

    while (at < EDID_DESCRIPTOR_COUNT && is_timing(descriptor(block, at)))
        at++;
    if (at == 0 || !fits_descriptor(timing))
        return false;

    size_t spare = at;
    while (spare < EDID_DESCRIPTOR_COUNT && !is_free(descriptor(block, spare)))
        spare++;
    if (spare == EDID_DESCRIPTOR_COUNT)
        return false;

    /* Timings must precede all other descriptors. */
    memmove(descriptor(block, at + 1), descriptor(block, at), (spare - at) * EDID_DESCRIPTOR_SIZE);
    memcpy(descriptor(block, at), descriptor(block, 0), EDID_DESCRIPTOR_SIZE);
    encode_timing(descriptor(block, at), timing);
    return true;
}

static uint8_t *put_less_one(uint8_t *at, uint32_t value, size_t width) {
    for (size_t i = 0; i < width; i++)
        *at++ = (uint8_t)((value - 1) >> 8 * i);
    return at;
}

static uint8_t *put_axis(uint8_t *at, const TimingAxis *axis) {
    at = put_less_one(at, axis->active, 2);
    at = put_less_one(at, axis->total - axis->active, 2);
    at = put_less_one(at, MAX(axis->front_porch, 1) + (axis->sync_positive ? 0x8000U : 0), 2);
    return put_less_one(at, MAX(axis->sync, 1), 2);
}

static void seal(uint8_t *bytes, size_t size) {
    bytes[size - 1] = (uint8_t)(0x100 - edid_sum(bytes, size - 1));
}

/* DisplayID 1.3: an extension section with one type I timing, of no stated aspect ratio. */
static void encode_displayid(uint8_t *block, const Timing *timing) {
    static const uint8_t header[] = {0x70, 0x13, 23, 0, 0, 0x03, 1, 20};
    uint8_t *at = mempcpy(memset(block, 0, EDID_BLOCK_SIZE), header, sizeof(header));

    at = put_less_one(at, (timing->clock_khz + 9) / 10, 3);
    *at++ = 0x08;
    at = put_axis(put_axis(at, &timing->h), &timing->v);
    seal(block + 1, (size_t)(at - block));
    seal(block, EDID_BLOCK_SIZE);
}

bool edid_mend(uint8_t *bytes, size_t size) {
    bool has_mended = false;

    for (size_t i = 1; i <= bytes[126] && (i + 1) * EDID_BLOCK_SIZE <= size; i++) {
        uint8_t *block = bytes + i * EDID_BLOCK_SIZE;
        size_t section = (size_t)5 + block[2];

        if (block[0] != EXTENSION_DISPLAYID || edid_sum(block, EDID_BLOCK_SIZE) != 0 ||
            section > EDID_BLOCK_SIZE - 2 || edid_sum(block + 1, section) == 0)
            continue;
        seal(block + 1, section);
        seal(block, EDID_BLOCK_SIZE);
        has_mended = true;
    }
    return has_mended;
}

const char *edid_add_timing(uint8_t bytes[static EDID_SIZE_MAX], size_t *size,
                            const Timing *timing) {
    if (!add_descriptor(bytes, timing)) {
        if (*size == EDID_SIZE_MAX)
            return "the EDID has no free descriptor, and no room for another block";
        encode_displayid(bytes + *size, timing);
        *size += EDID_BLOCK_SIZE;
        bytes[126]++;
    }

    for (size_t i = 0; i < EDID_DESCRIPTOR_COUNT; i++) {
        uint8_t *d = descriptor(bytes, i);

        if (!is_timing(d) && d[3] == DESCRIPTOR_RANGE_LIMITS)
            widen_range_limits(d, timing);
    }
    seal(bytes, EDID_BLOCK_SIZE);
    return NULL;
}
