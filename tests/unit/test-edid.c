/* SPDX-License-Identifier: MIT */
#include "paneld/config/file.h"
#include "paneld/firmware/edid-override.h"
#include "test.h"

static uint8_t bytes[EDID_SIZE_MAX];

static void load(const char *path) {
    CLEANUP(buffer_clear) Buffer buffer = {0};

    assert_int_equal(file_read(path, &buffer), 0);
    memset(bytes, 0, sizeof(bytes));
    memcpy(bytes, buffer.data, EDID_BLOCK_SIZE);
}

static void seal(size_t block) {
    uint8_t *start = bytes + block * EDID_BLOCK_SIZE;

    start[127] = (uint8_t)(0x100 - edid_sum(start, 127));
}

TEST(dell_text_is_a_part_number_and_a_model) {
    CLEANUP(edid_clear) Edid edid;

    load("B156HAN02.5.bin");
    assert_null(edid_parse(bytes, EDID_BLOCK_SIZE, &edid));
    assert_string_equal(edid.vendor, "AUO");
    assert_int_equal(edid.product, 0x3892);
    assert_int_equal(edid.names.count, 2);
    assert_string_equal(edid.names.items[0], "5NG4M");
    assert_string_equal(edid.names.items[1], "B156HAN");
    assert_int_equal(edid.timing_count, 2);
    assert_near(timing_hz(&edid.timings[1]), 48.04);
}

TEST(each_fault_of_the_base_block_is_named) {
    Edid edid;

    load("B156HAN02.2.bin");
    assert_contains(edid_parse(bytes, 0, &edid), "empty");
    assert_contains(edid_parse(bytes, 127, &edid), "cut short");
    bytes[20] ^= 1;
    assert_contains(edid_parse(bytes, 128, &edid), "checksum");
    bytes[1] = 0;
    assert_contains(edid_parse(bytes, 128, &edid), "header");
    assert_false(edid.valid);
}

TEST(a_bad_extension_costs_only_itself) {
    CLEANUP(edid_clear) Edid edid;

    load("B156HAN02.2.bin");
    bytes[126] = 3;
    seal(0);
    for (size_t block = 1; block <= 2; block++) {
        uint8_t *cta = bytes + block * EDID_BLOCK_SIZE;

        memcpy(cta, (uint8_t[]){0x02, 3, 4, 0}, 4);
        memcpy(cta + 4, bytes + EDID_DESCRIPTORS_OFFSET, EDID_DESCRIPTOR_SIZE);
        cta[5] = (uint8_t)(cta[5] - 4 * block);
        seal(block);
    }
    bytes[EDID_BLOCK_SIZE + 100] ^= 1;

    assert_null(edid_parse(bytes, 3 * EDID_BLOCK_SIZE, &edid));
    assert_int_equal(edid.timing_count, 2);
    assert_int_equal(edid.timings[1].clock_khz, edid.timings[0].clock_khz - 8 * 2560);
    assert_int_equal(edid.warnings.count, 2);
    assert_contains(edid.warnings.items[0], "block 1 is damaged");
    assert_contains(edid.warnings.items[1], "block 3 is missing");
}

TEST(an_added_timing_reads_back_the_same) {
    CLEANUP(edid_clear) Edid before;
    CLEANUP(edid_clear) Edid after;

    load("G156XTN02.0.bin");
    assert_null(edid_parse(bytes, EDID_BLOCK_SIZE, &before));

    Timing low = before.timings[0];
    low.clock_khz = 65000;
    low.v.front_porch += 39;
    low.v.total += 39;
    size_t size = EDID_BLOCK_SIZE;
    assert_null(edid_add_timing(bytes, &size, &low));
    assert_null(edid_parse(bytes, EDID_BLOCK_SIZE, &after));
    assert_int_equal(after.timings[1].clock_khz, 65000);
    assert_int_equal(after.timings[1].v.front_porch, low.v.front_porch);
    assert_int_equal(after.timings[1].v.total, 855);
    assert_int_equal(after.timings[1].h.sync, low.h.sync);

    /* The base block is full now. */
    low.clock_khz = 60000;
    low.v.front_porch += 100;
    low.v.total += 100;
    assert_null(edid_add_timing(bytes, &size, &low));
    edid_clear(&after);
    assert_null(edid_parse(bytes, size, &after));
    assert_int_equal(size, 2 * EDID_BLOCK_SIZE);
    assert_int_equal(after.timings[2].clock_khz, 60000);
    assert_int_equal(after.timings[2].v.front_porch, low.v.front_porch);
    assert_int_equal(after.timings[2].v.total, 955);
    assert_int_equal(after.timings[2].h.sync_positive, low.h.sync_positive);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(dell_text_is_a_part_number_and_a_model),
        cmocka_unit_test(each_fault_of_the_base_block_is_named),
        cmocka_unit_test(a_bad_extension_costs_only_itself),
        cmocka_unit_test(an_added_timing_reads_back_the_same),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
