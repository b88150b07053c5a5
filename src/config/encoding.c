/* SPDX-License-Identifier: MIT */
#include "encoding.h"

#include <iconv.h>

#include "paneld/util/text.h"

enum {
    NO_BREAK_SPACE = 0xa0,
    ZERO_WIDTH_SPACE = 0x200b,
    BYTE_ORDER_MARK = 0xfeff
};

/* Without a mark, the NULs around the first ASCII characters give the encoding away. */
static const char *wide_encoding(const uint8_t *b, size_t size) {
    if (size >= 4 && b[0] && !b[2] && !b[3] && (!b[1] || b[1] == 0xfe))
        return "UTF-32LE";
    if (size >= 4 && !b[0] && !b[1] && b[3] && (!b[2] || b[2] == 0xfe))
        return "UTF-32BE";
    if (size >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1])))
        return "UTF-16LE";
    if (size >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || (!b[0] && b[1])))
        return "UTF-16BE";
    return NULL;
}

/* out has room for twice *size, which becomes the size of the result. */
static bool convert(const char *encoding, const char *data, size_t *size, char *out) {
    CLEANUP_FREE char *copy = memcpy(xcalloc(*size, 1), data, *size);
    iconv_t converter = iconv_open("UTF-8", encoding);
    size_t room = 2 * *size;
    char *in = copy;
    char *end = out;

    if ((intptr_t)converter == -1)
        return false;
    bool whole = iconv(converter, &in, size, &end, &room) != (size_t)-1;
    iconv_close(converter);
    *size = (size_t)(end - out);
    return whole;
}

static char *tidy(const char *in, bool *guessed) {
    char *text = xcalloc(strlen(in) + 1, 2);

    for (char *out = text; *in;) {
        uint32_t code = (uint8_t)*in;
        size_t length = text_decode(in, &code);

        if (code == '\r') {
            *out++ = '\n';
            length = 1 + (in[1] == '\n');
        } else if (code == NO_BREAK_SPACE) {
            *out++ = ' ';
        } else if (length == 0) { /* a Latin-1 byte */
            *guessed = true;
            *out++ = (char)(0xc0 | code >> 6);
            *out++ = (char)(0x80 | (code & 0x3f));
        } else if (code != BYTE_ORDER_MARK && code != ZERO_WIDTH_SPACE) {
            out = mempcpy(out, in, length);
        }
        in += MAX(length, 1);
    }
    return text;
}

const char *encoding_normalize(const char *data, size_t size, char **ret, bool *ret_guessed) {
    const char *encoding = wide_encoding((const uint8_t *)data, size);
    CLEANUP_FREE char *narrow = xcalloc(size + 1, 2);

    if (!encoding)
        memcpy(narrow, data, size);
    else if (!convert(encoding, data, &size, narrow))
        return "not a text file, or UTF-16 that is cut short or damaged";
    if (strlen(narrow) != size)
        return "not a text file: it holds NUL bytes";

    /* DOS editors end a file with ^Z. */
    if (size > 0 && narrow[size - 1] == '\x1a')
        narrow[size - 1] = '\0';
    *ret_guessed = false;
    *ret = tidy(narrow, ret_guessed);
    return NULL;
}
