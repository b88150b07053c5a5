/* SPDX-License-Identifier: MIT */
#include "fuzz.h"
#include "paneld/firmware/vbt.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static const uint8_t id[VBT_PANEL_ID_SIZE] = {0x06, 0xaf, 0x92, 0x38};
    Vbt vbt, again;
    const char *fault = vbt_parse(data, size, id, &vbt);
    CLEANUP_FREE char *text = vbt_format(&vbt);

    require(!fault || streq(text, "0:0:0:0:0"), "a faulty table says nothing");
    require(vbt.min_of_255 <= 64 && (vbt.pwm_hz == 0 || vbt.pwm_hz >= 20),
            "its values are in bounds");
    require(vbt_scan(text, &again) && again.pwm_hz == vbt.pwm_hz &&
                again.min_of_255 == vbt.min_of_255,
            "the property reads back the same");
    return 0;
}
