/* SPDX-License-Identifier: MIT */
/* calibrate: its parts, in their order. */
#include <errno.h>
#include <libgen.h>
#include <stdio.h>
#include <unistd.h>

#include "calibration.h"
#include "output.h"
#include "search.h"

#define GLARING_SHARE 0.1 /* of max_brightness, for a floor */

typedef struct Sitting {
    const Options *options;
    Calibration found;
    char *profile;
    bool is_wanted;
} Sitting;

static int offer_darkening(Interview *interview, Calibration *c) {
    bool works = true, yes = false;

    if (c->floor < GLARING_SHARE * c->max_brightness)
        return EXIT_SUCCESS;
    interview_explain(
        interview, "That floor may be too bright at night. paneld can go on under it by darkening\n"
                   "the picture, while the light stays steady. That costs battery and contrast.");
    if (interview_is_live(interview) &&
        lease_show_picture(interview->lease, c->floor, CALIBRATION_DARKEST, &works))
        return EXIT_FAILURE;
    if (!works)
        print_note("It cannot be shown now: %s.",
                   json_text(interview->lease->panel, "picture_status"));
    if (interview_ask(interview,
                      works ? "This is the darkest that it would go. Do you want that?"
                            : "Do you want it wherever it works?",
                      PATIENCE_LONG, &yes))
        return EXIT_FAILURE;
    c->darkening = yes ? VERDICT_GOOD : VERDICT_BAD;
    return EXIT_SUCCESS;
}

static int try_low_rate(Interview *interview, Verdict *ret) {
    LeaseClient *lease = interview->lease;
    double hz = lease->limits->rates.low_hz;
    CLEANUP_FREE char *offer = xasprintf("This panel may also run at %.2f Hz, to save battery. The "
                                         "screen can go black during the test. Try it now?",
                                         hz);
    bool yes = false;

    lease_release(lease);
    if (hz == 0)
        return EXIT_SUCCESS;
    if (interview_ask(interview, offer, PATIENCE_LONG, &yes))
        return EXIT_FAILURE;
    if (!yes)
        return EXIT_SUCCESS;
    if (interview_is_live(interview) && lease_show_rate(lease, interview->lit, true, &yes))
        return EXIT_FAILURE;
    if (!yes) {
        interview->answers[interview->count - 1] = false;
        return fail(EXIT_SUCCESS, "it could not be tried: %s",
                    json_text(lease->panel, "refresh_status"));
    }
    if (interview_ask(interview, "Look at a grey area. Is the picture right, and free of flicker?",
                      PATIENCE_SHORT, &yes))
        return EXIT_FAILURE;
    *ret = yes ? VERDICT_GOOD : VERDICT_BAD;
    return EXIT_SUCCESS;
}

static int run(Interview *interview, void *userdata) {
    Sitting *s = userdata;
    Calibration *c = &s->found;

    *c = (Calibration){.max_brightness = interview->max_brightness};
    if (search_lowest_lit(interview, &c->lit) || search_ceiling(interview, &c->ceiling))
        return EXIT_FAILURE;
    c->floor = c->lit;
    if (interview->is_at_terminal &&
        (search_steady(interview, c->lit, c->ceiling, &c->floor) || offer_darkening(interview, c)))
        return EXIT_FAILURE;
    interview->lit = MAX(interview->lit, c->floor);
    if (try_low_rate(interview, &c->low_rate))
        return EXIT_FAILURE;

    lease_release(interview->lease);
    string_replace(&s->profile, calibration_format(c, interview->lease, s->options));
    if (!s->profile)
        return EXIT_FAILURE;
    fprintf(s->options->json ? stderr : stdout, "\n%s\n", s->profile);
    fflush(stdout);
    return s->options->output
               ? EXIT_SUCCESS
               : interview_ask(interview, "Install this profile?", PATIENCE_LONG, &s->is_wanted);
}

static int introduce(Interview *interview) {
    if (!interview->is_at_terminal) {
        fputs(
            "This finds the lowest and the highest level at which your screen works. It takes "
            "about\n"
            "two minutes. Answer each question with y or n, and Enter. If the screen goes black, "
            "type\n"
            "n blindly or just wait: after 10 s that counts as a no, and the light comes back.\n\n",
            stderr);
        return EXIT_SUCCESS;
    }
    fputs("This finds the levels at which your screen is lit and steady, in three short parts.\n"
          "Answer each question with y or n, and Enter. b goes back one question, and q quits.\n"
          "Nothing is changed until you agree at the end.\n\n"
          "At first the screen may go black. Then just wait: the light is back after 10 s.\n\n",
          stderr);
    return interview_await_enter(interview);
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

static int conclude(const Sitting *s, LeaseClient *lease, const char *path) {
    if (!s->is_wanted)
        fputs("Nothing was changed.\n", stderr);
    if (s->is_wanted && (calibration_write(path, s->profile) ||
                         (!s->options->output && calibration_activate(&s->found, lease))))
        return EXIT_FAILURE;
    if (s->options->json)
        print_result(&s->found, s->profile, s->is_wanted ? path : NULL);
    return EXIT_SUCCESS;
}

int command_calibrate(const Options *options) {
    CLEANUP(lease_close) LeaseClient lease = LEASE_CLOSED;
    Sitting sitting = {.options = options, .is_wanted = true};

    if (lease_open(&lease, options))
        return EXIT_FAILURE;

    CLEANUP_FREE char *path = calibration_path(&lease, options);
    Interview interview = {.lease = &lease,
                           .is_at_terminal = isatty(STDIN_FILENO),
                           .max_brightness = (uint32_t)json_number(lease.panel, "max_brightness")};
    bool fails = check_writable(path, options) || introduce(&interview) ||
                 interview_conduct(&interview, run, &sitting) || conclude(&sitting, &lease, path);

    free(sitting.profile);
    return fails ? EXIT_FAILURE : EXIT_SUCCESS;
}
