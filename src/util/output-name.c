/* SPDX-License-Identifier: MIT */
#include "paneld/util/output-name.h"

#include "paneld/util/text.h"

bool output_name_is_internal(const char *name) {
    return text_after(name, "eDP") || text_after(name, "LVDS") || text_after(name, "DSI");
}
