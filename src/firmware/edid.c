/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/edid.h"

#include <ctype.h>

#include "paneld/util/text.h"

const uint8_t edid_header[8] = {0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00};

enum {
    DESCRIPTOR_NAME = 0xfc,
    DESCRIPTOR_TEXT = 0xfe,
    EXTENSION_CTA = 0x02,
    EXTENSION_DISPLAYID = 0x70,
    DISPLAYID_TYPE_I = 0x03,
    DISPLAYID_TYPE_VII = 0x22,
    DISPLAYID_TIMING_SIZE = 20,
    /* Vendors pad unused descriptors with bytes that read as a clock below this. */
    CLOCK_MIN_KHZ = 10000,
};

static uint32_t le16(const uint8_t *bytes) {
    return bytes[0] | (uint32_t)bytes[1] << 8;
}

uint8_t edid_sum(const uint8_t *bytes, size_t size) {
    uint8_t sum = 0;

    for (size_t i = 0; i < size; i++)
        sum = (uint8_t)(sum + bytes[i]);
    return sum;
}

static void add_timing(Edid *edid, const Timing *timing) {
    if (timing->clock_khz < CLOCK_MIN_KHZ || timing->h.active == 0 || timing->v.active == 0)
        return;
    if (edid->timing_count == 0) {
        edid->width = timing->h.active;
        edid->height = timing->v.active;
    }
    if (timing->h.active != edid->width || timing->v.active != edid->height ||
        edid->timing_count == EDID_TIMINGS_MAX)
        return;

    double hz = rate_round(timing_hz(timing));
    size_t at = 0;
    while (at < edid->timing_count && rate_round(timing_hz(&edid->timings[at])) > hz)
        at++;
    if (at < edid->timing_count && rate_round(timing_hz(&edid->timings[at])) == hz)
        return;
    memmove(&edid->timings[at + 1], &edid->timings[at], (edid->timing_count - at) * sizeof(Timing));
    edid->timings[at] = *timing;
    edid->timing_count++;
}

/* E-EDID 1.4, section 3.10.2. An interlaced timing is never a panel's own. */
static void parse_detailed_timing(Edid *edid, const uint8_t *d) {
    Timing timing = {
        .clock_khz = le16(d) * 10,
        .h.active = d[2] | (d[4] & 0xf0U) << 4,
        .h.front_porch = d[8] | (d[11] & 0xc0U) << 2,
        .h.sync = d[9] | (d[11] & 0x30U) << 4,
        .h.sync_positive = d[17] & 0x02,
        .v.active = d[5] | (d[7] & 0xf0U) << 4,
        .v.front_porch = (d[10] & 0xf0U) >> 4 | (d[11] & 0x0cU) << 2,
        .v.sync = (d[10] & 0x0fU) | (d[11] & 0x03U) << 4,
        .v.sync_positive = d[17] & 0x04,
    };

    timing.h.total = timing.h.active + (d[3] | (d[4] & 0x0fU) << 8);
    timing.v.total = timing.v.active + (d[6] | (d[7] & 0x0fU) << 8);
    if (!(d[17] & 0x80))
        add_timing(edid, &timing);
}

static void add_name(Edid *edid, const uint8_t *bytes, size_t size) {
    CLEANUP_FREE char *raw = xstrndup((const char *)bytes, size);

    raw[strcspn(raw, "\n")] = '\0';
    CLEANUP_FREE char *name = text_escape(text_trim(raw));
    if (*name)
        strlist_add(&edid->names, "%s", name);
}

/* Dell writes five characters of part number, a revision byte, and a short model name. */
static void parse_text(Edid *edid, const uint8_t text[static 13]) {
    bool dell = text[5] >= 0x80 || text[5] < ' ';

    for (size_t i = 0; i < 5; i++)
        dell = dell && isalnum(text[i]);
    if (dell) {
        add_name(edid, text, 5);
        add_name(edid, text + 6, 7);
    } else {
        add_name(edid, text, 13);
    }
}

static void parse_base(Edid *edid, const uint8_t *block) {
    uint32_t letters = (uint32_t)block[8] << 8 | block[9];

    for (unsigned i = 0; i < 3; i++) {
        uint32_t letter = letters >> (10 - 5 * i) & 0x1f;

        edid->vendor[i] = (char)(letter >= 1 && letter <= 26 ? '@' + letter : '_');
    }
    edid->product = (uint16_t)le16(block + 10);

    for (size_t i = 0; i < EDID_DESCRIPTOR_COUNT; i++) {
        const uint8_t *d = block + EDID_DESCRIPTORS_OFFSET + i * EDID_DESCRIPTOR_SIZE;

        if (le16(d) != 0)
            parse_detailed_timing(edid, d);
        else if (d[3] == DESCRIPTOR_NAME || d[3] == DESCRIPTOR_TEXT)
            parse_text(edid, d + 5);
    }
}

/* CTA-861: byte 2 is the offset of the detailed timings, or 0 for none. */
static const char *parse_cta(Edid *edid, const uint8_t *block) {
    if (block[2] == 0)
        return NULL;
    if (block[2] < 4 || block[2] >= EDID_BLOCK_SIZE)
        return "its timings start outside it";
    edid_facts_from_cta(&edid->facts, block + 4, block[2] - (size_t)4);
    for (size_t at = block[2]; at + EDID_DESCRIPTOR_SIZE < EDID_BLOCK_SIZE;
         at += EDID_DESCRIPTOR_SIZE)
        parse_detailed_timing(edid, block + at);
    return NULL;
}

/* Each DisplayID field holds its value less one. */
static TimingAxis parse_displayid_axis(const uint8_t *d) {
    return (TimingAxis){
        .active = le16(d) + 1,
        .total = le16(d) + le16(d + 2) + 2,
        .front_porch = (le16(d + 4) & 0x7fff) + 1,
        .sync = le16(d + 6) + 1,
        .sync_positive = d[5] & 0x80,
    };
}

static void parse_displayid_timings(Edid *edid, const uint8_t *d, size_t size, uint32_t unit_khz) {
    for (; size >= DISPLAYID_TIMING_SIZE; size -= DISPLAYID_TIMING_SIZE) {
        Timing timing = {
            .clock_khz = ((le16(d) | (uint32_t)d[2] << 16) + 1) * unit_khz,
            .h = parse_displayid_axis(d + 4),
            .v = parse_displayid_axis(d + 12),
        };

        if (!(d[3] & 0x10))
            add_timing(edid, &timing);
        d += DISPLAYID_TIMING_SIZE;
    }
}

/* The section has a checksum of its own. Real panels get that wrong, and drm_displayid.c then drops
 * its timings. What it says of the panel is still true. */
static const char *parse_displayid(Edid *edid, const uint8_t *block) {
    size_t end = (size_t)5 + block[2];

    if (end > EDID_BLOCK_SIZE - 2)
        return "its DisplayID section is longer than the block";

    bool is_sealed = edid_sum(block + 1, end) == 0;
    for (size_t at = 5; at + 3 <= end; at += (size_t)3 + block[at + 2]) {
        size_t size = block[at + 2];

        if (at + 3 + size > end)
            return "a DisplayID data block runs past its section";
        edid_facts_from_displayid(&edid->facts, block + at);
        if (is_sealed && block[at] == DISPLAYID_TYPE_I)
            parse_displayid_timings(edid, block + at + 3, size, 10);
        else if (is_sealed && block[at] == DISPLAYID_TYPE_VII)
            parse_displayid_timings(edid, block + at + 3, size, 1);
    }
    return is_sealed ? NULL
                     : "its DisplayID section has a wrong checksum, so the kernel drops the rates "
                       "in it; 'panelctl edid-override' mends that";
}

static const char *parse_extension(Edid *edid, const uint8_t *block) {
    if (edid_sum(block, EDID_BLOCK_SIZE) != 0)
        return "its checksum is wrong";
    if (block[0] == EXTENSION_CTA)
        return parse_cta(edid, block);
    if (block[0] == EXTENSION_DISPLAYID)
        return parse_displayid(edid, block);
    return NULL;
}

const char *edid_parse(const uint8_t *bytes, size_t size, Edid *ret) {
    *ret = (Edid){0};
    if (size == 0)
        return "the EDID is empty";
    if (memcmp(bytes, edid_header, MIN(size, sizeof(edid_header))) != 0)
        return "the EDID does not start with the header 00 ff ff ff ff ff ff 00";
    if (size < EDID_BLOCK_SIZE)
        return "the EDID is cut short: its base block needs 128 bytes";
    if (edid_sum(bytes, EDID_BLOCK_SIZE) != 0)
        return "the EDID's base block has a wrong checksum (byte 127)";

    ret->valid = true;
    parse_base(ret, bytes);
    for (size_t i = 1; i <= bytes[126]; i++) {
        if ((i + 1) * EDID_BLOCK_SIZE > size) {
            strlist_add(&ret->warnings, "EDID extension block %zu is missing or cut short", i);
            break;
        }
        const char *fault = parse_extension(ret, bytes + i * EDID_BLOCK_SIZE);
        if (fault)
            strlist_add(&ret->warnings, "EDID extension block %zu is damaged: %s", i, fault);
    }

    edid_facts_from_base(&ret->facts, bytes, ret->width);
    for (size_t i = 0; i < ret->names.count; i++) /* Samsung's OLED models */
        ret->facts.oled |= text_after(ret->names.items[i], "ATNA") != NULL;
    return NULL;
}

void edid_clear(Edid *edid) {
    strlist_clear(&edid->names);
    strlist_clear(&edid->warnings);
    *edid = (Edid){0};
}
