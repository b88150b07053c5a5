/* SPDX-License-Identifier: MIT */
/* This machine's panels as the daemon would set them up now, found without the daemon. */
#pragma once

#include "paneld/linux/pairing.h"

typedef struct Survey {
    struct udev *udev;
    Hardware hardware;
    Config files_alone; /* for no panel: has every file's errors */
    Pairing *pairings;
    Limits *limits;
    size_t count;
} Survey;

/* Returns a negative errno if the devices cannot be listed; the files are read all the same. */
int survey_take(const char *root, Survey *ret);
void survey_clear(Survey *survey);

/* The versions and the laptop's model, in one line with no serial number. */
char *survey_describe_machine(void);
