/* SPDX-License-Identifier: MIT */
/* refresh. */
#include <stdio.h>

#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/config/keys.h"
#include "paneld/firmware/timing.h"
#include "paneld/linux/bus-names.h"
#include "paneld/linux/log.h"
#include "paneld/linux/loop.h"
#include "paneld/policy/timeouts.h"
#include "paneld/util/value.h"
#include "question.h"

static void print_refresh(const Options *options, const json_object *panel) {
    static const char *const keys[] = {
        "connector",       "refresh_mode", "refresh_hz", "refresh_rates", "refresh_status",
        "refresh_pending", "on_battery",   "desktop",    "power_state",   NULL};
    CLEANUP(json_object_putp) json_object *result = json_pick(panel, keys);
    double hz = json_number(panel, "refresh_hz");

    if (options->json)
        print_json(result);
    else if (hz > 0)
        print_line("%s, %.2f Hz (%s)", json_text(panel, "refresh_mode"), hz,
                   json_text(panel, "refresh_status"));
    else
        print_line("%s (%s)", json_text(panel, "refresh_mode"), json_text(panel, "refresh_status"));
}

static int release(sd_bus *bus) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    int r = sd_bus_call_method(bus, BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, "ReleaseRates",
                               &error, NULL, NULL);

    return r < 0 ? client_fail(&error, r) : EXIT_SUCCESS;
}

static bool is_on_trial(const json_object *panel) {
    return json_flag(panel, "refresh_trial");
}

/* The daemon ends the trial by itself, should this process not live to. */
static int try_low_rate(sd_bus *bus, const Options *options) {
    CLEANUP(json_object_putp) json_object *panel = NULL;

    if (client_call(bus, options->panel, "TryRefresh", "b", true) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    client_wait_while(bus, panel_rate_is_pending, CLIENT_RATE_WITHIN);
    if (client_get_panel(bus, options->panel, &panel) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    const json_object *rates = json_member(panel, "refresh_rates");
    double low_hz = json_object_get_double(json_element(rates, json_length(rates) - 1));
    if (!json_flag(panel, "refresh_trial") ||
        !rate_same(json_number(panel, "refresh_hz"), low_hz)) {
        client_call(bus, options->panel, "TryRefresh", "b", false);
        return fail(EXIT_FAILURE, "%.2f Hz could not be tried: %s", low_hz,
                    json_text(panel, "refresh_status"));
    }

    question_put(
        "The panel runs at %.2f Hz for %d s. Look for flicker, most of all in grey areas.\n"
        "Does it look right, and shall it be used on battery? [y/N] ",
        low_hz, (int)(TIME_TRIAL / USEC_PER_SEC));

    /* The end of the input is silence, which takes the whole time like any other. */
    Answer answer = question_await(now_us() + TIME_TRIAL, NULL, NULL);
    if (answer == ANSWER_SILENCE || answer == ANSWER_END) {
        client_wait_while(bus, is_on_trial, CLIENT_RATE_WITHIN);
        fputs("\nThere was no answer, so any earlier one stands.\n", stderr);
        return EXIT_SUCCESS;
    }
    if (answer != ANSWER_YES)
        return client_call(bus, options->panel, "TryRefresh", "b", false);

    int status = client_call(bus, options->panel, "SetRefreshMode", "s", "auto");
    if (status == EXIT_SUCCESS)
        fprintf(stderr, "%.2f Hz is kept for the battery.\n", low_hz);
    return status;
}

static void warn_of_untried_rate(sd_bus *bus, const char *connector) {
    CLEANUP(sd_bus_error_free) sd_bus_error error = SD_BUS_ERROR_NULL;
    CLEANUP(json_object_putp) json_object *panels = client_list(bus, &error);
    const json_object *panel = client_pick(panels, connector);
    const json_object *lowest = json_member(json_member(panel, "settings"), "MinRefreshHz");

    if (json_length(json_member(panel, "refresh_rates")) > 1 &&
        streq(json_text(lowest, "origin"), "default") &&
        streq(json_text(panel, "refresh_mode"), "unmanaged"))
        log_warning(
            "No profile vouches for this panel's low rate, and some panels flicker at it. "
            "'panelctl refresh try' shows it for 15 s, and 'panelctl refresh native' leaves it.");
}

/* 0 if the word is no rate. */
static double parse_rate(const char *word) {
    Number number = {0};

    return number_parse(word, &number) && (!*number.rest || strcaseeq(number.rest, "Hz"))
               ? number.value
               : 0;
}

static int change(sd_bus *bus, const Options *options, const char *word) {
    if (parse_rate(word) > 0)
        return client_call(bus, options->panel, "SetRefreshHz", "d", parse_rate(word));
    if (streq(word, "try"))
        return try_low_rate(bus, options);
    if (streq(word, "release"))
        return release(bus);
    if (strcaseeq(word, "auto") || strcaseeq(word, "low"))
        warn_of_untried_rate(bus, options->panel);
    return client_call(bus, options->panel, "SetRefreshMode", "s", word);
}

int command_refresh(const Options *options) {
    const char *word = options->argument_count > 0 ? options->arguments[0] : NULL;
    CLEANUP(json_object_putp) json_object *panel = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;
    RefreshMode mode = REFRESH_UNMANAGED;

    if (word && !streq(word, "try") && !streq(word, "release") &&
        !refresh_mode_parse(word, &mode) && parse_rate(word) == 0)
        return fail(EXIT_USAGE,
                    "bad refresh mode '%s': expected " REFRESH_MODE_CHOICES
                    "; or a rate in Hz, try or release",
                    word);
    if (client_connect(&bus) != EXIT_SUCCESS ||
        (word && change(bus, options, word) != EXIT_SUCCESS))
        return EXIT_FAILURE;
    if (word)
        client_wait_while(bus, panel_rate_is_pending, CLIENT_RATE_WITHIN);
    if (client_get_panel(bus, options->panel, &panel) != EXIT_SUCCESS)
        return EXIT_FAILURE;
    print_refresh(options, panel);
    return EXIT_SUCCESS;
}
