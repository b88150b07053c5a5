/* SPDX-License-Identifier: MIT */
#include "paneld/util/value.h"

#include <math.h>

#define DIGITS "0123456789"

bool number_parse(const char *text, Number *ret) {
    size_t whole = strspn(text, DIGITS);
    bool has_mark = text[whole] == '.' || text[whole] == ',';
    size_t decimals = has_mark ? strspn(text + whole + 1, DIGITS) : 0;
    size_t length = whole + has_mark + decimals;

    if (whole + decimals == 0)
        return false;

    CLEANUP_FREE char *plain = xstrndup(text, length);
    if (has_mark)
        plain[whole] = '.';

    double value = strtod(plain, NULL);
    bool grouped = text[whole] == ',' && decimals == 3 && whole >= 1 && whole <= 3 && *text != '0';
    *ret = (Number){
        .value = value,
        .as_thousands = grouped ? round(value * 1000) : 0,
        .rest = text + length + strspn(text + length, " \t"),
    };
    return isfinite(value);
}

static const char *parse_absolute(const Number *number, ValueKind kind, Value *ret) {
    if (number->as_thousands > 0)
        return "the comma could mark decimals or thousands; leave it out, or use a point";
    if (kind == VALUE_RAW && (number->value != floor(number->value) || number->value > INT32_MAX))
        return "a raw level is a whole number, up to max_brightness";
    *ret = (Value){kind, number->value};
    return NULL;
}

const char *value_parse(const char *text, Value *ret) {
    static const char expected[] = "expected 40, 40%, 2.5%, +5%, -5%, 5%+, 5%-, 120nits or 960raw";
    char sign = '\0';
    Number number;

    text += strspn(text, " \t");
    if (*text == '+' || *text == '-')
        sign = *text++;
    if (!number_parse(text, &number))
        return expected;

    const char *unit = number.rest;
    if (!sign && (strcasecmp(unit, "nits") == 0 || strcasecmp(unit, "nit") == 0))
        return parse_absolute(&number, VALUE_NITS, ret);
    if (!sign && strcasecmp(unit, "raw") == 0)
        return parse_absolute(&number, VALUE_RAW, ret);

    unit += *unit == '%';
    if (!sign && (*unit == '+' || *unit == '-'))
        sign = *unit++;
    if (unit[strspn(unit, " \t\r\n")] != '\0')
        return expected;
    if (number.value > 100)
        return "a percentage is at most 100";
    *ret =
        (Value){sign ? VALUE_RELATIVE : VALUE_PERCENT, sign == '-' ? -number.value : number.value};
    return NULL;
}
