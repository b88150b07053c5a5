/* SPDX-License-Identifier: MIT */
/* auto: turns automatic brightness on and off, and draws its curve. */
#include <math.h>
#include <stdio.h>

#include "client.h"
#include "commands.h"
#include "output.h"
#include "paneld/linux/bus-names.h"
#include "paneld/policy/light-curve.h"

#define COLUMNS 61
#define ROWS 11
#define TOP_LUX 100000
#define SENSOR_WITHIN (5 * USEC_PER_SEC)

static size_t column_of(double lux) {
    return (size_t)lround(fmin(log1p(lux) / log1p(TOP_LUX), 1) * (COLUMNS - 1));
}

static size_t row_of(double percent) {
    return (size_t)lround(CLAMP(percent, 0, 100) / 100 * (ROWS - 1));
}

static LightCurve curve_of(const json_object *panel) {
    LightCurve curve = {0};

    JSON_FOREACH(point, json_member(panel, "auto_points"))
        light_curve_learn(&curve, (LightPoint){json_object_get_double(json_element(point, 0)),
                                               json_object_get_double(json_element(point, 1))});
    return curve;
}

static void print_axis(void) {
    char labels[COLUMNS + 8];

    memset(labels, '-', COLUMNS);
    printf("       +%.*s\n", COLUMNS, labels);
    memset(labels, ' ', sizeof(labels));
    for (unsigned lux = 0; lux < TOP_LUX; lux = MAX(10, 10 * lux)) {
        char *label = labels + column_of(lux);

        label[snprintf(label, 8, "%u", lux)] = ' ';
    }
    printf("        %.*slx\n", COLUMNS - 2, labels);
}

static void draw(const json_object *panel) {
    LightCurve curve = curve_of(panel);
    double lux = json_number(panel, "ambient_lux");
    char grid[ROWS][COLUMNS];

    memset(grid, ' ', sizeof(grid));
    for (size_t row = 0; row < ROWS && lux >= 0; row++)
        grid[row][column_of(lux)] = ':';
    for (size_t column = 0; column < COLUMNS; column++) {
        double there = expm1(log1p(TOP_LUX) * (double)column / (COLUMNS - 1));

        grid[row_of(light_curve_percent(&curve, there))][column] = '.';
    }
    if (lux >= 0)
        grid[row_of(json_number(panel, "brightness"))][column_of(lux)] = '*';
    for (size_t i = 0; i < curve.count; i++) {
        char *cell = &grid[row_of(curve.points[i].percent)][column_of(curve.points[i].lux)];

        *cell = *cell == '*' ? '@' : 'o';
    }

    for (size_t row = ROWS; row-- > 0;) {
        int length = COLUMNS;

        while (length > 0 && grid[row][length - 1] == ' ')
            length--;
        printf("%5zu%% |%.*s\n", row * 100 / (ROWS - 1), length, grid[row]);
    }
    print_axis();
    puts("        . the curve   o learnt   * now   @ both");
    if (lux >= 0)
        print_field("Now", "%.4g%% in %.0f lx", json_number(panel, "brightness"), lux);
    for (size_t i = 0; i < curve.count; i++)
        print_field(i == 0 ? "Learnt" : "", "%.4g%% in %.0f lx", curve.points[i].percent,
                    curve.points[i].lux);
}

static bool is_starting(const json_object *panel) {
    return streq(json_text(panel, "auto_code"), "starting");
}

static int change(sd_bus *bus, const char *connector, const char *word) {
    CLEANUP(json_object_putp) json_object *panel = NULL;
    bool on = streq(word, "on");

    if (streq(word, "forget"))
        return client_call(bus, connector, "ForgetAutoCurve", "");
    if (streq(word, "toggle")) {
        if (client_get_panel(bus, connector, &panel) != EXIT_SUCCESS)
            return EXIT_FAILURE;
        on = !json_flag(panel, "auto_brightness");
    }
    return client_call(bus, connector, "SetAutoBrightness", "b", on);
}

static void print_state(const json_object *panel) {
    if (panel_lacks_sensor(panel))
        print_line("Automatic brightness will do nothing until there is a light sensor: %s. "
                   "'panelctl doctor' says what to check.",
                   json_text(panel, "auto_status"));
    else if (json_flag(panel, "auto_brightness"))
        print_line("Automatic brightness is on: %s.", json_text(panel, "auto_status"));
    else
        print_line("Automatic brightness is off; 'panelctl auto on' turns it on.");
}

int command_auto(const Options *options) {
    static const char *const keys[] = {
        "connector",   "brightness",  "auto_brightness",         "auto_status",
        "ambient_lux", "auto_points", "desktop_auto_brightness", NULL};
    const char *word = options->argument_count > 0 ? options->arguments[0] : NULL;
    CLEANUP(json_object_putp) json_object *panel = NULL;
    CLEANUP_BUS sd_bus *bus = NULL;

    if (word && !streq(word, "on") && !streq(word, "off") && !streq(word, "toggle") &&
        !streq(word, "forget"))
        return fail(EXIT_USAGE, "bad argument '%s' to auto: expected on, off, toggle or forget",
                    word);

    int status = client_connect(&bus);
    if (status == EXIT_SUCCESS && word)
        status = change(bus, options->panel, word);
    if (status == EXIT_SUCCESS && word)
        client_wait_while(bus, is_starting, SENSOR_WITHIN);
    if (status != EXIT_SUCCESS || client_get_panel(bus, options->panel, &panel) != EXIT_SUCCESS)
        return EXIT_FAILURE;

    CLEANUP(json_object_putp) json_object *result = json_pick(panel, keys);
    if (options->json) {
        print_json(result);
        return EXIT_SUCCESS;
    }
    if (streq(word, "forget"))
        print_line("paneld has forgotten what it had learnt, and is back on its built-in curve.");
    print_state(panel);
    if (!word)
        draw(panel);
    return EXIT_SUCCESS;
}
