/* SPDX-License-Identifier: MIT */
#include "paneld/agent/desktop.h"

#include <math.h>
#include <stdio.h>

#include "paneld/core/output-name.h"
#include "paneld/core/text.h"
#include "paneld/core/timing.h"
#include "paneld/linux/bus-names.h"

void outputs_add(Outputs *outputs, const char *name, double hz) {
    if (!name || !output_name_is_internal(name) || outputs->count == OUTPUTS_MAX)
        return;

    CLEANUP_FREE char *escaped = text_escape(name);
    snprintf(outputs->items[outputs->count].name, sizeof(outputs->items[0].name), "%s", escaped);
    outputs->items[outputs->count++].hz = hz;
}

bool nearest_consider(Nearest *nearest, double hz) {
    if (!rate_same(hz, nearest->wanted_hz) ||
        fabs(hz - nearest->wanted_hz) >= fabs(nearest->best_hz - nearest->wanted_hz))
        return false;
    nearest->best_hz = hz;
    return true;
}

int error_output_off(sd_bus_error *error, const char *output) {
    return sd_bus_error_setf(error, SD_BUS_ERROR_FAILED, "the desktop has %s switched off", output);
}

int error_not_listed(sd_bus_error *error, double hz) {
    return sd_bus_error_setf(error, ERROR_RATE_NOT_LISTED,
                             "the desktop lists no mode of %.2f Hz at the present resolution", hz);
}
