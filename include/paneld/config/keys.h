/* SPDX-License-Identifier: MIT */
/* The keys of key-list.h as a table, and their values as text. */
#pragma once

#include "paneld/limits/settings.h"
#include "paneld/util/strlist.h"

/* The udev properties that are no keys. paneld-probe sets the last four. */
#define PROPERTY_IGNORE "PANELD_IGNORE"
#define PROPERTY_INTERNAL "PANELD_INTERNAL"
#define PROPERTY_SELF_REFRESH "PANELD_SELF_REFRESH"
#define PROPERTY_VBT "PANELD_VBT"
#define PROPERTY_VBT_FAULT "PANELD_VBT_FAULT"
#define PROPERTY_VBT_PENDING "PANELD_VBT_PENDING"

typedef enum KeyType {
    TYPE_TEXT,
    TYPE_NUMBER,
    TYPE_BOOLEAN,
    TYPE_MODE,
    TYPE_SHAPE,
} KeyType;

typedef struct KeyInfo {
    const char *section, *name, *udev_name;
    KeyType type;
    Key follows;      /* whose value it has while it is not set; or KEY_COUNT */
    size_t offset;    /* in Settings */
    double min, max;  /* of a number */
    const char *unit; /* may follow a number */
    const char *help;
} KeyInfo;

extern const KeyInfo key_table[KEY_COUNT];

/* Stores the value and returns NULL, or returns an allocated text that says what is wrong. */
char *key_parse(Key key, const char *text, Settings *settings);

/* Returns the value as key_parse() reads it; empty where it is unknown. */
char *key_format(Key key, const Settings *settings);

/* Adds the words that the key takes, or else its default. */
void key_list_choices(Key key, StrList *ret);
void key_copy(Key key, const Settings *from, Settings *to);

/* Gives each key that is not set the value of the one that it follows. */
void keys_follow(Settings *settings);

bool boolean_parse(const char *text, bool *ret);
