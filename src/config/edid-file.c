/* SPDX-License-Identifier: MIT */
#include "paneld/config/edid-file.h"

#include "encoding.h"

char *edid_file_decode(const char *data, size_t size, const char *connector, EdidDump *ret) {
    CLEANUP_FREE char *text = NULL;
    bool has_header = size >= 2 && memcmp(data, edid_header, MIN(size, sizeof(edid_header))) == 0;

    if (size > 0 && !has_header && !encoding_normalize(data, size, &text, &(bool){false}))
        return edid_dump_decode(text, connector, ret);
    if (size > EDID_SIZE_MAX)
        return xasprintf("not text, and larger than the %zu bytes of the largest EDID",
                         EDID_SIZE_MAX);
    memcpy(ret->bytes, data, size);
    ret->size = size;
    ret->found = 1;
    return NULL;
}
