/* SPDX-License-Identifier: MIT */
#include "paneld/config/profile.h"
#include "test.h"

static void parse(const char *text, Profile *ret) {
    profile_parse("f", text, strlen(text), ret);
}

TEST(each_spelling_of_a_number_reads_the_same) {
    static const char *const lines[] = {
        "MinDutyPercent=2.5",     "  mindutypercent = 2,5 ",      "\tMINDUTYPERCENT=2.5%",
        "MinDutyPercent=\"2.5\"", "MinDutyPercent='2,5 %' # a",   "MinDutyPercent=2.5 ; b",
        "MinDutyPercent=2.5#c",   "MinDutyPercent: 2.5",          "MinDutyPercent=“2.5”",
        "MinDutyPercent=2,500",   "MinDutyPercent=2.5 # caf\xe9",
    };

    for (size_t i = 0; i < ARRAY_SIZE(lines); i++) {
        CLEANUP_FREE char *text = xasprintf("[ panel ] # x\nMaxDutyPercent=90\n%s\n", lines[i]);
        CLEANUP(profile_clear) Profile profile;

        parse(text, &profile);
        assert_int_equal(profile.errors.count, 0);
        assert_near(profile.settings.min_duty_percent, 2.5);
        assert_near(profile.settings.max_duty_percent, 90);
        assert_int_equal(profile.lines[KEY_MIN_DUTY], 3);
    }
}

TEST(each_malformed_line_names_its_place_and_cause) {
    static const struct {
        const char *text, *error;
        bool in_doubt;
    } cases[] = {
        {"[Panel]\nMinDutyPrecent=5",
         "f:2: unknown key MinDutyPrecent; did you mean MinDutyPercent?", false},
        {"[Panel]\nRampMs=5", "f:2: RampMs belongs under [Policy]", false},
        {"[Panel]\nMinDutyPercent=101", "f:2: MinDutyPercent=101: expected a number from 0 to 100",
         false},
        {"[Panel]\nMinDutyPercent=nan", "expected a number", false},
        {"[Panel]\nMinDutyPercent=-1", "expected a number", false},
        {"[Panel]\nMinDutyPercent=", "expected a number", false},
        {"[Panel]\nMinDutyPercent=5 6", "expected a number", false},
        {"[Panel]\nPwmFrequencyHz=1,000", "the comma is ambiguous; write 1000 or 1", false},
        {"[Panel]\nMinDutyPercent=50\nMaxDutyPercent=40", "f:3: MaxDutyPercent is below", false},
        {"[Policy]\nEnforceFloor=maybe", "expected yes or no", false},
        {"[Policy]\nRefreshMode=fast", "expected auto, low", false},
        {"MinDutyPercent=5", "f:1: MinDutyPercent needs the heading [Panel]", true},
        {"[Mach]\nVendor=AUO", "not the unknown section [Mach]", true},
        {"[Match\n", "f:1: expected a section heading", true},
        {"[Match]\nVendor AUO", "f:2: expected Key=value", true},
        {"[Match]\nNmae=B156", "did you mean Name?", true},
        {"[Match]\nName=\"B156", "quote is not closed", true},
        {"[Match]\nName=", "the value is empty", true},
        {"[Match]\nProduct=3892", "hex or decimal", true},
        {"[Match]\nVendor=AU Optronics", "three letters", true},
        {"[Panel]\nName=B156", "Name belongs under [Match]", true},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        CLEANUP(profile_clear) Profile profile;

        parse(cases[i].text, &profile);
        assert_int_equal(profile.errors.count, 1);
        assert_contains(profile.errors.items[0], cases[i].error);
        assert_int_equal(profile.match_in_doubt, cases[i].in_doubt);
        assert_false(profile_sets_keys(&profile));
    }
}

TEST(long_lines_are_whole) {
    CLEANUP_FREE char *text =
        xasprintf("#%5000sRampMs=1\n[Match]\nName=a,%5000sb\n[Policy]\nRampMs=2s", "", "");
    CLEANUP(profile_clear) Profile profile;

    parse(text, &profile);
    assert_int_equal(profile.errors.count, 0);
    assert_true(strlist_contains(&profile.match.patterns[MATCH_NAME], "b"));
    assert_near(profile.settings.policy.ramp_ms, 2000);
    assert_int_equal(profile.lines[KEY_RAMP], 5);
}

static bool matches(const char *lines) {
    static char name[] = "B156HAN02.2";
    Edid edid = {.valid = true, .vendor = "AUO", .product = 0x22ed, .names = {(char *[]){name}, 1}};
    CLEANUP_FREE char *text = xasprintf("[Match]\n%s", lines);
    CLEANUP(profile_clear) Profile profile;

    parse(text, &profile);
    assert_int_equal(profile.errors.count, 0);

    CLEANUP_FREE char *reason = match_test(&profile.match, &(Identity){&edid, "Acme, Inc.", NULL});
    return reason;
}

TEST(all_keys_must_match_and_any_alternative_may) {
    assert_true(matches("Vendor=LGD auo\nProduct=0x1, 22ED\nName=x | B156HAN0?.*"));
    assert_true(matches("Name=\"x\", \"B156HAN02.2\""));
    assert_true(matches("Name=x\nName=B156HAN02.2"));
    assert_true(matches("DmiVendor=Acme, Inc."));
    assert_false(matches("Vendor=AUO\nName=B156HAN02"));
    assert_false(matches("Vendor=AUO\nDmiProduct=*"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_spelling_of_a_number_reads_the_same),
        cmocka_unit_test(each_malformed_line_names_its_place_and_cause),
        cmocka_unit_test(long_lines_are_whole),
        cmocka_unit_test(all_keys_must_match_and_any_alternative_may),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
