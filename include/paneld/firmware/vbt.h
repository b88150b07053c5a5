/* SPDX-License-Identifier: MIT */
/* What i915 and xe take from Intel's Video BIOS Table about the first built-in panel. */
#pragma once

#include "paneld/util/base.h"

#define VBT_PANEL_ID_OFFSET 8 /* in an EDID: maker, product, serial number, week and year */
#define VBT_PANEL_ID_SIZE 10

enum {
    VBT_METHOD_DISPLAY_PWM = 2,
    VBT_METHOD_DSI = 3,
    VBT_METHOD_VESA_AUX = 5,
};

typedef struct Vbt {
    uint32_t version; /* of its data blocks; 0 stands for no table */
    uint32_t pwm_hz;  /* 0 if it describes no backlight; the next two are then 0 too */
    uint32_t min_of_255;
    uint32_t method;
    bool seamless; /* it allows a change of the pixel clock without blanking */
} Vbt;

/* panel_id may be NULL. Returns NULL, or why the table is not to be trusted; *ret is then zeroed.
 */
const char *vbt_parse(const uint8_t *bytes, size_t size, const uint8_t *panel_id, Vbt *ret);

/* As one word, for a udev property; and back. */
char *vbt_format(const Vbt *vbt);
bool vbt_scan(const char *text, Vbt *ret);
