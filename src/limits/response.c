/* SPDX-License-Identifier: MIT */
#include "paneld/limits/response.h"

#include <math.h>

#include "paneld/util/text.h"

/* As shares of max_brightness. amdgpu's curves bend by 0.3 at most, and one dips by 0.02. */
#define BEND_MAX 0.4
#define DIP_MAX 0.03
#define UPPER_PART 0.6
#define LEAST_SLOPE 0.001
#define ECHOES_ENOUGH 4

bool response_is_plausible(const Response *r, ResponsePoint point) {
    return DISTANCE(point.reading, point.level) <= BEND_MAX * r->max_brightness &&
           point.reading <= (1 + DIP_MAX) * r->max_brightness;
}

/* Beyond its points, it is taken to run from nothing to full light. */
static ResponsePoint point_at(const Response *r, size_t index) {
    uint32_t last = r->count > 0 ? r->points[r->count - 1].reading : 0;

    return index == 0          ? (ResponsePoint){0, 0}
           : index <= r->count ? r->points[index - 1]
                               : (ResponsePoint){r->max_brightness, MAX(r->max_brightness, last)};
}

static double interpolate(double x, double x0, double x1, double y0, double y1) {
    return x1 > x0 ? y0 + (y1 - y0) * (x - x0) / (x1 - x0) : y1;
}

static double height(ResponsePoint point) {
    return point.reading + LEAST_SLOPE * point.level;
}

double response_reading(const Response *r, double level) {
    size_t i = 1;

    while (i <= r->count && point_at(r, i).level < level)
        i++;

    ResponsePoint a = point_at(r, i - 1), b = point_at(r, i);
    return interpolate(level, a.level, b.level, height(a), height(b));
}

double response_level(const Response *r, double reading) {
    size_t i = 1;

    while (i <= r->count && height(point_at(r, i)) < reading)
        i++;

    ResponsePoint a = point_at(r, i - 1), b = point_at(r, i);
    return interpolate(reading, height(a), height(b), a.level, b.level);
}

/* By how much the eye would be misled without this point, which lies between two others. */
static double worth(const Response *r, const ResponsePoint *p) {
    double guess = interpolate(p->level, p[-1].level, p[1].level, p[-1].reading, p[1].reading);

    return fabs(sqrt(guess - r->points[0].reading) - sqrt(p->reading - r->points[0].reading));
}

static void make_room(Response *r, uint32_t kept_level) {
    ResponsePoint *least = NULL, *end = r->points + r->count;

    for (ResponsePoint *p = r->points + 1; p < end - 1; p++)
        if (p->level != kept_level && (!least || worth(r, p) < worth(r, least)))
            least = p;
    if (!least)
        return;
    memmove(least, least + 1, (size_t)(end - least - 1) * sizeof(*least));
    r->count--;
}

static size_t find(const Response *r, uint32_t level) {
    size_t i = 0;

    while (i < r->count && r->points[i].level < level)
        i++;
    return i;
}

bool response_has_level(const Response *r, uint32_t level) {
    return find(r, level) < r->count && r->points[find(r, level)].level == level;
}

bool response_add(Response *r, ResponsePoint point, uint32_t kept_level) {
    bool is_known = response_has_level(r, point.level);
    size_t i = find(r, point.level);
    uint32_t low = is_known ? r->points[i].reading : i > 0 ? r->points[i - 1].reading : 0;
    uint32_t high = i < r->count ? r->points[i].reading : UINT32_MAX;
    uint32_t reading = CLAMP(point.reading, low, high);

    if (DISTANCE(reading, point.reading) > DIP_MAX * r->max_brightness)
        return false;
    if (is_known)
        return true;
    if (r->count == RESPONSE_POINTS_MAX)
        make_room(r, kept_level);
    i = find(r, point.level);
    memmove(&r->points[i + 1], &r->points[i], (r->count++ - i) * sizeof(point));
    r->points[i] = (ResponsePoint){point.level, reading};
    return true;
}

/* A driver that converts there and back rounds a little. */
static bool only_repeats(const Response *r) {
    for (const ResponsePoint *p = r->points; p < r->points + r->count; p++)
        if (DISTANCE(p->reading, p->level) > MAX(1, r->max_brightness / 1000))
            return false;
    return true;
}

bool response_is_useful(const Response *r, uint32_t lowest_level) {
    const ResponsePoint *first = r->points, *last = r->points + MAX(r->count, 1) - 1;

    return r->count > 2 && first->level <= lowest_level &&
           last->level >= UPPER_PART * r->max_brightness &&
           last->reading - first->reading > (last->level - first->level) / 4 && !only_repeats(r);
}

/* Near the top, a bent response can repeat the levels too. */
bool response_is_echo(const Response *r) {
    return find(r, (uint32_t)(UPPER_PART * r->max_brightness)) >= ECHOES_ENOUGH && only_repeats(r);
}

char *response_format(const Response *r) {
    char *text = r->count > 0 ? xasprintf("%u", r->max_brightness) : xstrdup("");

    for (const ResponsePoint *p = r->points; p < r->points + r->count; p++)
        text_append(&text, ",%u:%u", p->level, p->reading);
    return text;
}

static bool parse_count(const char **text, uint32_t *ret) {
    char *end = NULL;
    unsigned long long count = strtoull(*text, &end, 10);
    bool is_sound = strspn(*text, "0123456789") > 0 && count <= UINT32_MAX;

    *text = end;
    *ret = (uint32_t)count;
    return is_sound;
}

bool response_parse(const char *text, Response *ret) {
    Response r = {0};

    *ret = r;
    if (*text && !parse_count(&text, &r.max_brightness))
        return false;
    for (ResponsePoint p = {0}; *text;)
        if (*text++ != ',' || !parse_count(&text, &p.level) || *text++ != ':' ||
            !parse_count(&text, &p.reading) || p.level > r.max_brightness ||
            !response_is_plausible(&r, p) || !response_add(&r, p, 0))
            return false;
    *ret = r;
    return true;
}
