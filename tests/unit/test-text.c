/* SPDX-License-Identifier: MIT */
#include "paneld/util/text.h"
#include "test.h"

static void check(char *(*function)(const char *), const char *text, const char *expected) {
    CLEANUP_FREE char *result = function(text);

    assert_string_equal(result, expected);
}

TEST(only_printable_text_passes_unescaped) {
    check(text_escape, "café ✓ \\", "café ✓ \\");
    check(text_escape, "\x1b[2J\n", "\\x1b[2J\\x0a");
    check(text_escape, "\xc2\x9b", "\\xc2\\x9b");
    check(text_escape, "\xc0\x80\xe9", "\\xc0\\x80\\xe9");
    check(text_escape, "\xed\xa0\x80", "\\xed\\xa0\\x80");
    check(text_escape, "\xef\xbf\xbf", "\\xef\\xbf\\xbf");
}

TEST(shell_words_stay_words) {
    check(text_shell_quote, "/tmp/a.bin", "/tmp/a.bin");
    check(text_shell_quote, "", "''");
    check(text_shell_quote, "a $(b)'c", "'a $(b)'\\''c'");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(only_printable_text_passes_unescaped),
        cmocka_unit_test(shell_words_stay_words),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
