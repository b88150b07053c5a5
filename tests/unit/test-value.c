/* SPDX-License-Identifier: MIT */
#include "paneld/util/value.h"
#include "test.h"

TEST(each_form_is_read) {
    static const struct {
        const char *text;
        Value value;
    } cases[] = {
        {"40", {VALUE_PERCENT, 40}},    {"40%", {VALUE_PERCENT, 40}},
        {"2.5%", {VALUE_PERCENT, 2.5}}, {"2,5 %", {VALUE_PERCENT, 2.5}},
        {"+5%", {VALUE_RELATIVE, 5}},   {"-5%", {VALUE_RELATIVE, -5}},
        {"5%+", {VALUE_RELATIVE, 5}},   {"5%-", {VALUE_RELATIVE, -5}},
        {"120nits", {VALUE_NITS, 120}}, {"960raw", {VALUE_RAW, 960}},
    };

    for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
        Value value = {0};

        assert_null(value_parse(cases[i].text, &value));
        assert_int_equal(value.kind, cases[i].value.kind);
        assert_near(value.amount, cases[i].value.amount);
    }
}

TEST(anything_else_is_refused) {
    static const char *const texts[] = {"",     "%",   "nan", "inf",   "1e2",    "0x10",     "101",
                                        "+5%-", "--5", "5%%", "+5raw", "1.5raw", "1,000raw", "5 6"};
    Value value;

    for (size_t i = 0; i < ARRAY_SIZE(texts); i++)
        assert_non_null(value_parse(texts[i], &value));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_form_is_read),
        cmocka_unit_test(anything_else_is_refused),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
