/* SPDX-License-Identifier: MIT */
#include "paneld/config/edit.h"
#include "paneld/config/keys.h"
#include "paneld/config/profile.h"
#include "paneld/util/text.h"
#include "test.h"

#define PICK(array) (array)[random_between(seed, 0, ARRAY_SIZE(array) - 1)]

static char *pick_value(uint64_t *seed, Key key) {
    static const char *const texts[] = {"plain", "a # b", "it's", "caf\xc3\xa9 ; \"x\"", "=[x]"};
    CLEANUP(strlist_clear) StrList choices = {0};
    const KeyInfo *info = &key_table[key];

    key_list_choices(key, &choices);
    if (info->type == TYPE_TEXT)
        return xstrdup(PICK(texts));
    if (info->type == TYPE_NUMBER)
        return xasprintf("%.10g", key != KEY_MIN_DUTY && *seed % 2 ? info->max : info->min);
    return xstrdup(choices.items[random_between(seed, 0, choices.count - 1)]);
}

static void add_setting(uint64_t *seed, char **text, Key key) {
    static const char *const indents[] = {"", "", "  ", "\t", "#", "# ", ";"};
    static const char *const signs[] = {"=", "=", " = ", ": "};
    static const char *const tails[] = {"", "", " ", "  # caf\xe9", " ; why"};
    CLEANUP_FREE char *value =
        key_table[key].type == TYPE_TEXT ? xstrdup("'a # b'") : pick_value(seed, key);

    text_append(text, "%s%s", PICK(indents), key_table[key].name);
    text_append(text, "%s%s", PICK(signs), value);
    text_append(text, "%s", PICK(tails));
}

/* As people save them: any line ends, a byte order mark, comments, and sections in any order. */
static char *make_file(uint64_t *seed) {
    static const char *const newlines[] = {"\n", "\n", "\r\n", "\r"};
    static const char *const starts[] = {"", "", "\xef\xbb\xbf"}, *const ends[] = {"", "", "\x1a"};
    static const char *const headings[] = {"[%s]", " [ %s ] # mine"};
    const char *newline = PICK(newlines), *section = "";
    char *text = xstrdup(PICK(starts));

    for (uint64_t lines = random_between(seed, 0, 12); lines > 0; lines--) {
        Key key = (Key)random_between(seed, 0, KEY_COUNT - 1);

        if (!streq(section, key_table[key].section)) {
            const char *heading = PICK(headings), *gap = strchr(heading, '%');

            section = key_table[key].section;
            text_append(&text, "%.*s%s%s%s", (int)(gap - heading), heading, section, gap + 2,
                        newline);
        }
        if (random_between(seed, 0, 3) > 0)
            add_setting(seed, &text, key);
        text_append(&text, "%s", lines > 1 || *seed % 2 ? newline : "");
    }
    text_append(&text, "%s", PICK(ends));
    return text;
}

static void assert_others_stay(const Profile *before, const Buffer *file, Key changed) {
    CLEANUP(profile_clear) Profile after;

    profile_parse("after", file->data, file->size, &after);
    assert_true(after.errors.count == 0);
    for (Key key = 0; key < KEY_COUNT; key++) {
        CLEANUP_FREE char *was = key_format(key, &before->settings);
        CLEANUP_FREE char *is = key_format(key, &after.settings);

        assert_true(key == changed || (streq(was, is) && !before->lines[key] == !after.lines[key]));
    }
}

static size_t count_of(const char *text, const char *part) {
    size_t count = 0;

    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

static void try_one(uint64_t *seed) {
    CLEANUP(buffer_clear) Buffer file = {make_file(seed), 0};
    CLEANUP(buffer_clear) Buffer set = {0};
    CLEANUP(buffer_clear) Buffer unset = {0};
    Key key = (Key)random_between(seed, 0, KEY_COUNT - 1);
    CLEANUP_FREE char *value = pick_value(seed, key);
    CLEANUP(profile_clear) Profile before;
    CLEANUP(profile_clear) Profile last;

    file.size = strlen(file.data);
    profile_parse("before", file.data, file.size, &before);
    assert_true(!config_edit(&file, key, value, &set) && !config_edit(&set, key, NULL, &unset));
    assert_others_stay(&before, &set, key);
    assert_others_stay(&before, &unset, key);
    assert_true(count_of(set.data, "why") == count_of(file.data, "why"));
    assert_true(count_of(set.data, "\xe9") == count_of(file.data, "\xe9"));

    profile_parse("last", unset.data, unset.size, &last);
    if (before.lines[key] == 0 || before.lines[KEY_MODEL] > 0)
        assert_true(streq(unset.data, file.data));
    else
        assert_true(last.lines[key] == 0);
}

TEST(setting_and_unsetting_any_key_leaves_all_else_as_it_was) {
    for (uint64_t i = 0, seed = 1; i < 5000; i++)
        try_one(&seed);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(setting_and_unsetting_any_key_leaves_all_else_as_it_was),
    };

    return cmocka_run_group_tests(tests, NULL, NULL);
}
