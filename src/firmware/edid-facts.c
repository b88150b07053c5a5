/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/edid-facts.h"

#include <ctype.h>
#include <math.h>

#include "paneld/firmware/edid.h"

enum {
    DESCRIPTOR_LENOVO = 0x0f,
    DESCRIPTOR_RANGE_LIMITS = 0xfd,
    DESCRIPTOR_TEXT = 0xfe,
    CTA_VENDOR = 3,
    CTA_EXTENDED = 7,
    CTA_EXTENDED_HDR = 6,
    DISPLAYID_PARAMETERS = 0x21,
    DISPLAYID_RANGE = 0x25,
    DISPLAYID_ADAPTIVE_SYNC = 0x2b,
    DISPLAYID_CTA = 0x81,
    TECHNOLOGY_OLED = 2,
};

const char *luminance_source_name(LuminanceSource source) {
    static const char *const names[] = {
        [LUMINANCE_NONE] = "nothing",
        [LUMINANCE_CTA] = "its HDR block",
        [LUMINANCE_DISPLAYID] = "its DisplayID block",
        [LUMINANCE_LENOVO] = "Lenovo's descriptor, an estimate",
        [LUMINANCE_DELL] = "Dell's descriptor, an estimate",
        [LUMINANCE_HP] = "HP's descriptor, an estimate",
    };

    return names[source];
}

static bool offer_luminance(EdidFacts *f, LuminanceSource source, double nits, double least,
                            double most) {
    if (source <= f->luminance_source || !(nits >= least && nits <= most))
        return false;
    f->luminance_source = source;
    f->luminance_nits = round(nits);
    return true;
}

static void offer_range(EdidFacts *f, uint32_t lowest_hz, uint32_t highest_hz) {
    if (lowest_hz > 0 && lowest_hz < highest_hz &&
        (f->range_min_hz == 0 || lowest_hz < f->range_min_hz))
        f->range_min_hz = lowest_hz;
}

static bool has_tag(const uint8_t *descriptor, uint8_t tag) {
    return memcmp(descriptor, (const uint8_t[]){0, 0, 0, tag}, 4) == 0;
}

/* A table of three steps of duty and their nits; then power, and the nits at full duty. */
static void read_hp(EdidFacts *f, const uint8_t *b) {
    bool wide = has_tag(b + 108, 3) && b[123] <= 3 && b[124] <= 3;
    uint32_t top_step = 2 * (b[118] + (wide ? 256U * b[123] : 0));
    uint32_t nits = 2 * (b[122] + (wide ? 256U * b[124] : 0));
    double watts = b[121] * 0.08;

    if ((!has_tag(b + 108, 2) && !has_tag(b + 108, 3)) || b[112] != 0)
        return;
    if (b[113] < 1 || b[113] > 64 || b[113] >= b[114] || b[114] >= b[115])
        return;
    if (b[116] == 0 || b[116] >= b[117] || b[117] >= top_step || top_step < 100 ||
        top_step > nits + 4)
        return;
    if (!offer_luminance(f, LUMINANCE_HP, nits, 100, 1496))
        return;
    f->lowest_step_percent = b[113] * 100.0 / 255;
    f->backlight_watts = watts >= 1 && watts <= 10 ? watts : 0;
}

static void read_dell(EdidFacts *f, const uint8_t *b) {
    bool is_dell =
        has_tag(b + 90, DESCRIPTOR_TEXT) && (b[100] >= 0x80 || (b[100] < ' ' && b[100] != '\n'));

    for (size_t i = 95; i < 100; i++)
        is_dell = is_dell && (isupper(b[i]) || isdigit(b[i]));
    if (is_dell && has_tag(b + 108, 0) && b[113] <= 5 && b[119] == 0 && b[120] == 0 &&
        memcmp(b + 123, "\n  ", 3) == 0)
        offer_luminance(f, LUMINANCE_DELL, 10 * (b[116] & 0x7f), 150, 1000);
}

static void read_lenovo(EdidFacts *f, const uint8_t *b, uint32_t width) {
    if (has_tag(b + 90, DESCRIPTOR_LENOVO) && b[95] == MIN(255, width / 8 - 31))
        offer_luminance(f, LUMINANCE_LENOVO, 10 * b[101], 150, 1000);
}

void edid_facts_from_base(EdidFacts *f, const uint8_t block[static 128], uint32_t width) {
    read_hp(f, block);
    read_dell(f, block);
    read_lenovo(f, block, width);

    /* E-EDID 1.4, section 3.10.3.3. */
    for (size_t i = 0; i < EDID_DESCRIPTOR_COUNT; i++) {
        const uint8_t *d = block + EDID_DESCRIPTORS_OFFSET + i * EDID_DESCRIPTOR_SIZE;
        uint32_t offsets = block[19] >= 4 ? d[4] : 0;

        if (has_tag(d, DESCRIPTOR_RANGE_LIMITS))
            offer_range(f, d[5] + (offsets & 1 ? 255U : 0), d[6] + (offsets & 2 ? 255U : 0));
    }
}

/* CTA-861.3, section 4.2: the peak, the frame average, and the black level as a share of the peak.
 */
static void read_hdr(EdidFacts *f, const uint8_t *p, size_t size) {
    f->hdr = true;
    if (size < 4 || p[3] == 0)
        return;

    double black_nits = size > 5 ? 50 * exp2(p[3] / 32.0) * pow(p[5] / 255.0, 2) / 100 : 0;
    offer_luminance(f, LUMINANCE_CTA, 50 * exp2((size > 4 && p[4] ? p[4] : p[3]) / 32.0), 1,
                    INFINITY);
    f->oled |= black_nits > 0 && black_nits < 0.01;
}

void edid_facts_from_cta(EdidFacts *f, const uint8_t *blocks, size_t size) {
    for (size_t at = 0; at < size && at + (blocks[at] & 0x1fU) < size;
         at += 1 + (blocks[at] & 0x1fU)) {
        const uint8_t *p = blocks + at + 1;
        size_t length = blocks[at] & 0x1fU;

        if (blocks[at] >> 5 == CTA_EXTENDED && length > 0 && p[0] == CTA_EXTENDED_HDR)
            read_hdr(f, p, length);
        /* AMD's, for FreeSync. */
        if (blocks[at] >> 5 == CTA_VENDOR && length >= 7 && memcmp(p, "\x1a\0\0", 3) == 0 &&
            p[3] >= 1)
            offer_range(f, p[5], p[6]);
    }
}

/* IEEE 754 binary16. Gives 0 for what is no positive, normal number. */
static double half_float(const uint8_t *bytes) {
    int exponent = bytes[1] >> 2;

    return exponent == 0 || exponent >= 31
               ? 0
               : ldexp(1024 + 256 * (bytes[1] & 3) + bytes[0], exponent - 25);
}

void edid_facts_from_displayid(EdidFacts *f, const uint8_t *block) {
    const uint8_t *p = block + 3;
    size_t size = block[2];

    if (block[0] == DISPLAYID_PARAMETERS && size >= 28) {
        offer_luminance(f, LUMINANCE_DISPLAYID, half_float(p + 21), 1, INFINITY);
        f->oled |= (p[27] >> 4 & 7) == TECHNOLOGY_OLED;
    } else if (block[0] == DISPLAYID_RANGE && size >= 9) {
        offer_range(f, p[6], p[7] + (block[1] & 7 ? 256U * (p[8] & 3U) : 0));
    } else if (block[0] == DISPLAYID_ADAPTIVE_SYNC) {
        for (; size >= 6; size -= 6, p += 6)
            offer_range(f, p[2], 1 + p[3] + 256U * (p[4] & 3U));
    } else if (block[0] == DISPLAYID_CTA) {
        edid_facts_from_cta(f, p, size);
    }
}
