/* SPDX-License-Identifier: MIT */
/* Numbers and brightness values as people type them. */
#pragma once

#include "paneld/util/base.h"

typedef struct Number {
    double value;
    double as_thousands; /* "1,000" could also be this; 0 if there is no second reading */
    const char *rest;    /* what follows, after any spaces */
} Number;

/* Digits with a decimal point or comma. No sign, exponent, hex, infinity or NaN. */
bool number_parse(const char *text, Number *ret);

typedef enum ValueKind {
    VALUE_PERCENT,
    VALUE_RELATIVE, /* in percent, with a sign */
    VALUE_NITS,
    VALUE_RAW,
} ValueKind;

typedef struct Value {
    ValueKind kind;
    double amount;
} Value;

/* Reads 40, 40%, 2.5%, +5%, -5%, 5%+, 5%-, 120nits or 960raw. Returns NULL, or what is wrong. */
const char *value_parse(const char *text, Value *ret);
