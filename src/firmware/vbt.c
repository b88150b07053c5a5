/* SPDX-License-Identifier: MIT */
#include "paneld/firmware/vbt.h"

#include "paneld/util/value.h"

#define VBT_SIZE_MAX 65536
#define VBT_HEADER_SIZE 48
#define BDB_HEADER_SIZE 22
#define PANEL_COUNT 16
#define PANEL_BY_ID 0xff
#define PWM_DEFAULT_HZ 200
#define PWM_LEAST_HZ 20
#define MIN_AT_MOST 64 /* the driver's own bound */

enum {
    BLOCK_DRIVER_FEATURES = 12,
    BLOCK_PANEL_OPTIONS = 40,
    BLOCK_PANEL_POINTERS = 41,
    BLOCK_PANEL_DATA = 42,
    BLOCK_BACKLIGHT = 43,
    BLOCK_PANEL_POWER = 44,
    BLOCK_MIPI_SEQUENCE = 53,
    BACKLIGHT_ENTRY_SIZE = 6,
    BACKLIGHT_TYPE_PWM = 2,
    DRRS_SEAMLESS = 2,
};

typedef struct Span {
    const uint8_t *bytes;
    size_t size;
} Span;

/* Little-endian. Like the driver, reads zeros past the end. */
static uint32_t field(Span span, size_t offset, size_t width) {
    uint32_t value = 0;

    for (size_t i = 0; i < width && offset + i < span.size; i++)
        value |= (uint32_t)span.bytes[offset + i] << 8 * i;
    return value;
}

/* Returns the offset of the block's data, or 0. Its size is as it claims. */
static size_t locate(Span bdb, uint32_t wanted, size_t *ret_size) {
    for (size_t at = field(bdb, 18, 2); at + 3 < bdb.size; at += 3 + *ret_size) {
        uint32_t id = bdb.bytes[at];
        bool is_long = id == BLOCK_MIPI_SEQUENCE && bdb.bytes[at + 3] >= 3;

        *ret_size = MIN(is_long ? field(bdb, at + 4, 4) : field(bdb, at + 1, 2), VBT_SIZE_MAX);
        if (id == wanted)
            return at + 3;
    }
    return 0;
}

static bool is_cut_short(Span bdb, uint32_t id) {
    size_t size = 0, at = locate(bdb, id, &size);

    return at > 0 && at + size > bdb.size;
}

/* Empty if it is missing or cut short. */
static Span find_block(Span bdb, uint32_t id) {
    size_t size = 0, at = locate(bdb, id, &size);

    return at > 0 && at + size <= bdb.size ? (Span){bdb.bytes + at, size} : (Span){0};
}

/* Block 41 points at each panel's id, from the start of all blocks. Without it the layout is fixed.
 */
static bool has_id(Span bdb, size_t panel, const uint8_t *id) {
    Span pointers = find_block(bdb, BLOCK_PANEL_POINTERS), data = find_block(bdb, BLOCK_PANEL_DATA);
    size_t at = 66 * panel + 56;

    if (data.size < VBT_PANEL_ID_SIZE)
        return false;
    if (pointers.size > 0)
        at = field(pointers, 9 * panel + 7, 2) - (size_t)(data.bytes - bdb.bytes);
    return at <= data.size - VBT_PANEL_ID_SIZE &&
           memcmp(data.bytes + at, id, VBT_PANEL_ID_SIZE) == 0;
}

static size_t find_panel(Span bdb, const uint8_t *id) {
    uint8_t undated[VBT_PANEL_ID_SIZE] = {0};

    memcpy(undated, id, VBT_PANEL_ID_SIZE - 2);
    for (size_t i = 0; i < (size_t)2 * PANEL_COUNT; i++)
        if (has_id(bdb, i % PANEL_COUNT, i < PANEL_COUNT ? id : undated))
            return i % PANEL_COUNT;
    return 0;
}

static uint32_t read_minimum(Span block, uint32_t version, size_t p) {
    if (version < 234)
        return field(block, 4 + 6 * p, 1);

    bool is_16_bit =
        version >= 236 ? field(block, 257 + p, 1) == 16 : field(block, 129 + 4 * p, 2) > 255;
    return field(block, 193 + 4 * p, 2) / (is_16_bit ? 255 : 1);
}

static const char *read_backlight(Span block, size_t p, Vbt *vbt) {
    size_t needed = vbt->version >= 236 ? 258 + p : vbt->version >= 234 ? 195 + 4 * p : 7 + 6 * p;

    if (block.size == 0)
        return NULL;
    if (field(block, 0, 1) != BACKLIGHT_ENTRY_SIZE)
        return "its backlight entries have an unknown size";
    if (block.size < needed)
        return "its backlight block is cut short";
    if ((field(block, 1 + 6 * p, 1) & 3) != BACKLIGHT_TYPE_PWM)
        return NULL;

    uint32_t hz = field(block, 2 + 6 * p, 2), minimum = read_minimum(block, vbt->version, p);
    if (hz > 0 && hz < PWM_LEAST_HZ)
        return "its PWM frequency is under 20 Hz";
    if (minimum > 255)
        return "its lowest brightness is above its highest";
    vbt->pwm_hz = hz > 0 ? hz : PWM_DEFAULT_HZ;
    vbt->min_of_255 = MIN(minimum, MIN_AT_MOST);
    vbt->method = vbt->version >= 191 ? field(block, 113 + p, 1) & 0x0f : VBT_METHOD_DISPLAY_PWM;
    return NULL;
}

static bool is_seamless(Span bdb, uint32_t version, size_t p) {
    Span veto = find_block(bdb, version >= 228 ? BLOCK_PANEL_POWER : BLOCK_DRIVER_FEATURES);
    uint32_t allowed = version >= 228 ? field(veto, 26, 2) >> p : field(veto, 17, 2) >> 5;

    return (field(find_block(bdb, BLOCK_PANEL_OPTIONS), 16, 4) >> 2 * p & 3) == DRRS_SEAMLESS &&
           (veto.size == 0 || allowed & 1);
}

static const char *find_blocks(Span file, Span *ret) {
    if (file.size > VBT_SIZE_MAX)
        return "it is larger than 64 KiB";
    if (file.size < VBT_HEADER_SIZE || memcmp(file.bytes, "$VBT", 4) != 0)
        return "it does not start with a $VBT header";

    size_t size = field(file, 24, 2), at = field(file, 28, 4);
    if (size > file.size)
        return "it is cut short";
    if (at > size || size - at < BDB_HEADER_SIZE || field(file, at + 20, 2) > size - at)
        return "its data blocks lie outside it";
    *ret = (Span){file.bytes + at, field(file, at + 20, 2)};
    return field(*ret, 16, 2) == 0 || field(*ret, 18, 2) < BDB_HEADER_SIZE
               ? "the header of its data blocks is damaged"
               : NULL;
}

const char *vbt_parse(const uint8_t *bytes, size_t size, const uint8_t *panel_id, Vbt *ret) {
    Span bdb = {0};
    const char *fault = find_blocks((Span){bytes, size}, &bdb);

    *ret = (Vbt){0};
    if (fault)
        return fault;

    Span options = find_block(bdb, BLOCK_PANEL_OPTIONS);
    size_t panel = field(options, 0, 1);
    if (options.size == 0)
        return "it has no block of panel options";
    if (panel == PANEL_BY_ID && !panel_id)
        return "it picks the panel by its EDID, and there is none";
    if (panel == PANEL_BY_ID)
        panel = find_panel(bdb, panel_id);
    if (panel >= PANEL_COUNT)
        return "it names a panel past the 16 that it has";

    Vbt vbt = {.version = field(bdb, 16, 2)};
    vbt.seamless = is_seamless(bdb, vbt.version, panel);
    if (is_cut_short(bdb, BLOCK_BACKLIGHT))
        return "its backlight block runs past its end";
    fault = read_backlight(find_block(bdb, BLOCK_BACKLIGHT), panel, &vbt);
    if (!fault)
        *ret = vbt;
    return fault;
}

char *vbt_format(const Vbt *v) {
    return xasprintf("%u:%u:%u:%u:%d", v->version, v->pwm_hz, v->min_of_255, v->method,
                     v->seamless);
}

bool vbt_scan(const char *text, Vbt *ret) {
    static const double most[] = {UINT16_MAX, UINT16_MAX, MIN_AT_MOST, 15, 1};
    uint32_t n[ARRAY_SIZE(most)];

    for (size_t i = 0; i < ARRAY_SIZE(most); i++) {
        Number number;

        if (!number_parse(text, &number) || number.value > most[i] ||
            *number.rest != (i + 1 < ARRAY_SIZE(most) ? ':' : '\0'))
            return false;
        n[i] = (uint32_t)number.value;
        text = number.rest + 1;
    }
    *ret = (Vbt){n[0], n[1], n[2], n[3], n[4]};
    return true;
}
