/* SPDX-License-Identifier: MIT */
#include "days.h"

#include <math.h>
#include <stdio.h>

#include "../unit/random.h"

bool day_read(const char *path, Day *ret) {
    FILE *file = fopen(path, "re");
    bool has_rows = false;
    float lux = 0;
    int second = 0;

    for (char line[128], *end = NULL; file && fgets(line, sizeof(line), file);) {
        double seconds = strtod(line, &end);

        if (end == line) /* the heading */
            continue;
        while (second < DAY_SECONDS && second < seconds)
            ret->lux[second++] = lux;
        lux = strtof(end, NULL);
        has_rows = true;
    }
    while (second < DAY_SECONDS)
        ret->lux[second++] = lux;
    if (file)
        fclose(file);
    return has_rows;
}

void day_invent(uint64_t seed, Day *ret) {
    double place = 0, lux = 0;

    for (int second = 0; second < DAY_SECONDS; second++) {
        if (second == 0 || random_between(&seed, 1, 1200) == 1)
            place = (double)random_between(&seed, 0, 900) / 100;
        if (second % 10 == 0)
            lux = expm1(place + (double)random_between(&seed, 0, 40) / 100);
        ret->lux[second] = (float)lux;
    }
}

void day_sense(const Day *day, uint64_t *random, Day *ret) {
    *ret = *day;
    for (int second = 0; (second += (int)random_between(random, 1, 1800)) < DAY_SECONDS;) {
        uint64_t fault = random_between(random, 1, 10);
        int length =
            (int)(fault <= 8 ? random_between(random, 2, 15) : random_between(random, 30, 300));
        float stuck = day->lux[second];

        for (int end = MIN(second + length, DAY_SECONDS); second < end; second++)
            ret->lux[second] = fault <= 8 ? day->lux[second] / 25 : fault == 9 ? stuck : -1;
    }
}
