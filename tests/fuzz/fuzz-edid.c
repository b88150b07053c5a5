/* SPDX-License-Identifier: MIT */
#include "fuzz.h"
#include "paneld/config/edid-file.h"
#include "paneld/firmware/edid-override.h"
#include "paneld/limits/rates.h"

static void check_override(const uint8_t *original, size_t size, const Edid *edid,
                           bool from_range) {
    static uint8_t bytes[EDID_SIZE_MAX];
    CLEANUP(edid_clear) Edid again = {0};
    Settings settings = settings_default;
    Rates rates;

    settings.derive_from_range = from_range;
    settings.min_clock_khz = from_range ? 0 : 10000;
    rates_find(edid, &settings, &rates);
    require(!rates.low_is_from_range || timing_hz(&rates.low) >= edid->facts.range_min_hz,
            "a derived rate is inside the range");
    if (size < EDID_BLOCK_SIZE * (1U + original[126]))
        return;
    size = EDID_BLOCK_SIZE * (1U + original[126]);
    memcpy(bytes, original, size);
    if (rates.low_hz == 0 || rates.low_is_listed || edid_add_timing(bytes, &size, &rates.low))
        return;
    require(!edid_parse(bytes, size, &again), "an override is a valid EDID");
    require(again.names.count == edid->names.count, "an override keeps the texts");
    require(again.width == edid->width && again.height == edid->height,
            "an override keeps the size");
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static EdidDump dump;
    CLEANUP_FREE char *fault = edid_file_decode((const char *)data, size, NULL, &dump);
    CLEANUP(edid_clear) Edid edid = {0};

    if (fault || dump.size == 0)
        return 0;

    /* An exact copy lets ASan see a read past the end; right checksums let the fuzzer in. */
    CLEANUP_FREE uint8_t *bytes = memcpy(xcalloc(dump.size, 1), dump.bytes, dump.size);
    for (size_t at = 0; at + EDID_BLOCK_SIZE <= dump.size; at += EDID_BLOCK_SIZE)
        bytes[at + 127] = (uint8_t)(0x100 - edid_sum(bytes + at, 127));
    if (edid_parse(bytes, dump.size, &edid))
        return 0;

    for (size_t i = 0; i < edid.names.count; i++)
        require_printable(edid.names.items[i]);
    for (size_t i = 1; i < edid.timing_count; i++)
        require(timing_hz(&edid.timings[i]) < timing_hz(&edid.timings[i - 1]), "rates descend");
    require(edid.facts.luminance_nits >= 0 && edid.facts.luminance_nits < 65536,
            "nits are a number");
    check_override(bytes, dump.size, &edid, false);
    check_override(bytes, dump.size, &edid, true);
    return 0;
}
