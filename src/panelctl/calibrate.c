/* SPDX-License-Identifier: MIT */
/* calibrate: the questions. */
#include <errno.h>
#include <libgen.h>
#include <math.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

#include "paneld/config/keys.h"
#include "paneld/linux/loop.h"
#include "paneld/panelctl/calibration.h"
#include "paneld/panelctl/output.h"
#include "paneld/util/text.h"

#define ANSWER_WITHIN (10 * USEC_PER_SEC) /* while the screen may be black */
#define DECIDE_WITHIN (300 * USEC_PER_SEC)
#define LOOK_EVERY (250 * USEC_PER_MSEC)
#define LIT_PAUSE USEC_PER_SEC

/* As shares of max_brightness. Each no may cost 10 s in the dark, so the light goes down in steps.
 */
#define FIRST_SHARE 0.3
#define FALLBACK_SHARE 0.6
#define LEAST_SHARE 0.001
#define STEP_DOWN 3
#define FLOOR_QUESTIONS 8
#define CEILING_WITHIN 0.02

typedef struct Search {
    Trial *trial;
    uint32_t max_brightness;
    uint32_t lit; /* a level that has had a yes, or 0 */
} Search;

/* Adds a byte to the line. Returns 1 once that is an answer, and -1 at the end of the input. Single
 * bytes, since a pipe may hold the later answers too. */
static int read_byte(char *line, size_t size, bool *ret) {
    size_t length = strlen(line);
    char byte = 0;

    if (read(STDIN_FILENO, &byte, 1) <= 0)
        return -1;
    if (byte != '\n') {
        snprintf(line + length, size - length, "%c", byte);
        return 0;
    }

    bool is_answer = boolean_parse(text_trim(line), ret);
    if (!is_answer)
        fputs("Please type y or n, and Enter: ", stderr);
    *line = '\0';
    return is_answer;
}

/* Silence is a no. */
static int ask(Trial *t, const char *question, usec_t patience, bool *ret) {
    usec_t deadline = now_us() + patience;
    char line[16] = "";

    /* What was typed late for the last question is no answer to this one. */
    tcflush(STDIN_FILENO, TCIFLUSH);
    fprintf(stderr, "%s [y/n] ", question);
    *ret = false;
    while (now_us() < deadline) {
        bool readable = false;

        if (trial_wait(t, MIN(deadline, now_us() + LOOK_EVERY), STDIN_FILENO, &readable) ||
            trial_check(t))
            return EXIT_FAILURE;

        int r = readable ? read_byte(line, sizeof(line), ret) : 0;
        if (r != 0)
            return r > 0 ? EXIT_SUCCESS : fail(EXIT_FAILURE, "the input has ended");
    }
    fputs("no answer, so no\n", stderr);
    return EXIT_SUCCESS;
}

/* After a no, the light returns for a moment, so that the user knows that it has been heard. */
static int try_level(Search *s, uint32_t level, const char *question, bool *ret) {
    CLEANUP_FREE char *text = xasprintf("Level %u of %u: %s", level, s->max_brightness, question);

    if (trial_show(s->trial, level, "") || ask(s->trial, text, ANSWER_WITHIN, ret))
        return EXIT_FAILURE;
    if (*ret && s->lit == 0)
        s->lit = level;
    if (*ret)
        return EXIT_SUCCESS;
    if (s->lit == 0)
        trial_release(s->trial);
    else if (trial_show(s->trial, s->lit, ""))
        return EXIT_FAILURE;
    return trial_wait(s->trial, now_us() + LIT_PAUSE, -1, NULL);
}

static uint32_t level_at(const Search *s, double share) {
    return (uint32_t)ceil(share * s->max_brightness);
}

/* good and bad have had a yes and a no, or are 0. Returns 0 if there is nothing left to ask. */
static uint32_t next_floor(const Search *s, uint32_t good, uint32_t bad) {
    uint32_t next = 0;

    if (good == 0)
        next = level_at(s, bad == 0 ? FIRST_SHARE : FALLBACK_SHARE);
    else if (bad == 0)
        next = MAX(good / STEP_DOWN, level_at(s, LEAST_SHARE));
    else /* The eye goes by ratios. */
        next = (uint32_t)ceil(sqrt((double)good * bad));
    return next == good || next == bad ? 0 : next;
}

static int find_floor(Search *s, uint32_t *ret) {
    uint32_t good = 0, bad = 0, level = 0;

    for (int asked = 0; asked < FLOOR_QUESTIONS && (level = next_floor(s, good, bad)); asked++) {
        bool yes = false;

        if (try_level(s, level, "is the screen lit, and free of flicker?", &yes))
            return EXIT_FAILURE;
        *(yes ? &good : &bad) = level;
    }
    *ret = good;
    return good > 0 ? EXIT_SUCCESS
                    : fail(EXIT_FAILURE, "no level had a yes, so there is no profile to write. If "
                                         "the light did not change, see 'panelctl doctor'");
}

/* Drivers that wrap do so near the top, so the search starts there. */
static int find_ceiling(Search *s, uint32_t *ret) {
    uint32_t good = s->lit, bad = 0, within = level_at(s, CEILING_WITHIN);

    for (uint32_t level = s->max_brightness, drop = 2 * within; level > good; drop *= 2) {
        bool yes = false;

        if (try_level(s, level, "is the screen bright?", &yes))
            return EXIT_FAILURE;
        *(yes ? &good : &bad) = level;
        if (bad <= good + within)
            break;
        level = bad - (good == s->lit ? MIN(drop, (bad - good) / 2) : (bad - good) / 2);
    }
    *ret = good;
    return EXIT_SUCCESS;
}

static int try_low_rate(Search *s, Verdict *ret) {
    Trial *t = s->trial;
    double hz = t->limits->rates.low_hz;
    CLEANUP_FREE char *offer = xasprintf("This panel may also run at %.2f Hz, to save battery. The "
                                         "screen can go black during the test. Try it now?",
                                         hz);
    bool yes = false;

    trial_release(t);
    if (hz == 0)
        return EXIT_SUCCESS;
    if (ask(t, offer, DECIDE_WITHIN, &yes))
        return EXIT_FAILURE;
    if (!yes)
        return EXIT_SUCCESS;
    if (trial_show_rate(t, s->lit, true, &yes))
        return EXIT_FAILURE;
    if (!yes)
        return fail(EXIT_SUCCESS, "it could not be tried: %s",
                    json_text(t->panel, "refresh_status"));
    if (ask(t, "Look at a grey area. Is the picture right, and free of flicker?", ANSWER_WITHIN,
            &yes))
        return EXIT_FAILURE;
    *ret = yes ? VERDICT_GOOD : VERDICT_BAD;
    return EXIT_SUCCESS;
}

static int check_writable(const char *path, const Options *options) {
    CLEANUP_FREE char *copy = xstrdup(path);
    const char *folder = dirname(copy);

    if (access(folder, W_OK) == 0)
        return EXIT_SUCCESS;
    return fail(EXIT_FAILURE, "cannot write in %s: %s%s", folder, strerror(errno),
                options->output ? "" : ". Run this with sudo, or name another file with -o FILE");
}

static void print_result(const Calibration *c, const char *profile, const char *path) {
    CLEANUP(json_object_putp) json_object *result = json_object_new_object();

    json_object_object_add(result, "min_level", json_object_new_int64(c->floor));
    json_object_object_add(result, "max_level", json_object_new_int64(c->ceiling));
    json_object_object_add(result, "low_rate_is_good",
                           c->low_rate == VERDICT_UNTRIED
                               ? NULL
                               : json_object_new_boolean(c->low_rate == VERDICT_GOOD));
    json_object_object_add(result, "profile", json_object_new_string(profile));
    json_object_object_add(result, "output", json_new_text(path));
    print_json(result);
}

static int conclude(const Calibration *c, Trial *t, const char *path, const Options *options) {
    CLEANUP_FREE char *profile = calibration_format(c, t);
    bool wanted = true;

    trial_release(t);
    fprintf(options->json ? stderr : stdout, "\n%s\n", profile);
    fflush(stdout);
    if (!options->output && ask(t, "Install this profile?", DECIDE_WITHIN, &wanted))
        return EXIT_FAILURE;
    if (!wanted)
        fputs("Nothing was changed.\n", stderr);
    if (wanted &&
        (calibration_write(path, profile) || (!options->output && calibration_activate(c, t))))
        return EXIT_FAILURE;
    if (options->json)
        print_result(c, profile, wanted ? path : NULL);
    return EXIT_SUCCESS;
}

int command_calibrate(const Options *options) {
    CLEANUP(trial_close) Trial trial = TRIAL_CLOSED;

    if (trial_open(&trial, options))
        return EXIT_FAILURE;

    CLEANUP_FREE char *path = calibration_path(&trial, options);
    Calibration c = {.max_brightness = (uint32_t)json_number(trial.panel, "max_brightness")};
    Search search = {&trial, c.max_brightness, 0};
    if (check_writable(path, options))
        return EXIT_FAILURE;

    fputs(
        "This finds the lowest and the highest level at which your screen works. It takes about\n"
        "two minutes. Answer each question with y or n, and Enter. If the screen goes black, type\n"
        "n blindly or just wait: after 10 s that counts as a no, and the light comes back.\n\n",
        stderr);
    if (find_floor(&search, &c.floor) || find_ceiling(&search, &c.ceiling) ||
        try_low_rate(&search, &c.low_rate))
        return EXIT_FAILURE;
    return conclude(&c, &trial, path, options);
}
