/* SPDX-License-Identifier: MIT */
#include "paneld/limits/match.h"

#include <ctype.h>
#include <fnmatch.h>
#include <stdio.h>

#include "paneld/util/text.h"

#define PRODUCT_FORMAT "0x%04X"

const char *const match_key_names[MATCH_KEY_COUNT] = {
    "Vendor", "Product", "Name", "DmiVendor", "DmiProduct",
};

static const char *add_product(StrList *patterns, const char *word) {
    bool hex = word[0] == '0' && tolower((uint8_t)word[1]) == 'x';
    bool digits_only = word[strspn(word, "0123456789")] == '\0';
    char *end = NULL;
    unsigned long code = strtoul(word, &end, hex || !digits_only ? 16 : 10);

    if (!isxdigit((uint8_t)*word) || *end || code > UINT16_MAX)
        return "expected a product code such as 0x22ED";
    if (digits_only && strlen(word) == 4)
        return "four digits could be hex or decimal; write the code in hex, after 0x";
    strlist_add(patterns, PRODUCT_FORMAT, (unsigned)code);
    return NULL;
}

static const char *add_alternative(StrList *patterns, MatchKey key, const char *word) {
    if (key == MATCH_PRODUCT)
        return add_product(patterns, word);
    if (key == MATCH_VENDOR && strlen(word) != 3 && !strpbrk(word, "*["))
        return "expected an EDID vendor of three letters, such as AUO";
    strlist_add(patterns, "%s", word);
    return NULL;
}

/* Cuts the next alternative from *rest. A backslash or quotes protect a separator. */
static char *next_alternative(char **rest, const char *separators) {
    char *start = *rest;
    char *out = start;
    char *in = start;

    for (bool quoted = false; *in && (quoted || !strchr(separators, *in)); in++) {
        if (*in == '"') {
            quoted = !quoted;
            continue;
        }
        if (in[0] == '\\' && in[1])
            *out++ = *in++;
        *out++ = *in;
    }
    *rest = *in ? in + 1 : NULL;
    *out = '\0';
    return text_trim(start);
}

static const char *add_split(Match *match, MatchKey key, const char *value, const char *at) {
    CLEANUP_FREE char *copy = xstrdup(value);

    for (char *rest = copy; rest;) {
        const char *word = next_alternative(&rest, at);
        const char *fault = *word ? add_alternative(&match->patterns[key], key, word) : NULL;

        if (fault)
            return fault;
    }
    return NULL;
}

const char *match_add(Match *match, MatchKey key, const char *value) {
    bool single_words = key == MATCH_VENDOR || key == MATCH_PRODUCT;
    size_t before = match->patterns[key].count;
    const char *fault = add_split(match, key, value, single_words ? ",| \t" : ",|");

    if (fault)
        return fault;
    if (match->patterns[key].count == before)
        return "the value is empty";
    /* The comma in "ASUSTeK Computer, Inc." separates nothing. */
    if (!single_words && strchr(value, ','))
        return add_split(match, key, value, "|");
    return NULL;
}

bool match_is_empty(const Match *match) {
    for (size_t key = 0; key < MATCH_KEY_COUNT; key++)
        if (match->patterns[key].count > 0)
            return false;
    return true;
}

/* What the panel has for a key: at most one value, but for its names. */
static void list_values(const Identity *identity, MatchKey key, StrList *ret) {
    const Edid *edid = identity->edid;
    const char *dmi = key == MATCH_DMI_VENDOR ? identity->dmi_vendor : identity->dmi_product;

    if (key == MATCH_NAME)
        strlist_extend(ret, &edid->names);
    else if (key == MATCH_VENDOR && edid->valid)
        strlist_add(ret, "%s", edid->vendor);
    else if (key == MATCH_PRODUCT && edid->valid)
        strlist_add(ret, PRODUCT_FORMAT, edid->product);
    else if (key >= MATCH_DMI_VENDOR && dmi)
        strlist_add(ret, "%s", dmi);
}

static const char *find_match(const StrList *patterns, const StrList *values) {
    for (size_t v = 0; v < values->count; v++)
        for (size_t p = 0; p < patterns->count; p++)
            if (fnmatch(patterns->items[p], values->items[v], FNM_CASEFOLD) == 0)
                return values->items[v];
    return NULL;
}

char *match_test(const Match *match, const Identity *identity) {
    CLEANUP(strlist_clear) StrList reasons = {0};

    for (MatchKey key = 0; key < MATCH_KEY_COUNT; key++) {
        CLEANUP(strlist_clear) StrList values = {0};

        if (match->patterns[key].count == 0)
            continue;
        list_values(identity, key, &values);

        const char *found = find_match(&match->patterns[key], &values);
        if (!found)
            return NULL;
        strlist_add(&reasons, "%s is %s", match_key_names[key], found);
    }
    return reasons.count > 0 ? strlist_join(&reasons, " and ") : xstrdup("it has no [Match]");
}

char *match_find_near_miss(const Match *match, const Identity *identity) {
    for (MatchKey key = 0; key < MATCH_KEY_COUNT; key++) {
        CLEANUP(strlist_clear) StrList values = {0};
        Match others = *match;

        if (match->patterns[key].count != 1)
            continue;
        others.patterns[key] = (StrList){0};
        list_values(identity, key, &values);

        CLEANUP_FREE char *rest_matches = match_test(&others, identity);
        if (!rest_matches || values.count == 0)
            continue;

        /* If the model's name matches, a code is worth a hint however far off it is. */
        bool has_name = key < MATCH_NAME && others.patterns[MATCH_NAME].count > 0;
        Suggestion near = {.word = match->patterns[key].items[0]};
        for (size_t i = 0; i < values.count; i++)
            suggestion_consider(&near, values.items[i]);
        if (near.distance == 1 || has_name)
            return xasprintf("its %s is %s, and the panel's is %s", match_key_names[key], near.word,
                             near.best);
    }
    return NULL;
}

void match_clear(Match *match) {
    for (size_t key = 0; key < MATCH_KEY_COUNT; key++)
        strlist_clear(&match->patterns[key]);
}
