/* From the bytes of a site's file to its text. */
#pragma once

#include <string.h>

#include "tools/ddfalab/sites/reader.h"

/* Unpacks gzip, and decodes or converts. Returns UTF-8 with "\n" line ends, to be freed, or NULL. With *sheets, the
 * text is for gdal_next_sheet. */
char *unpack_text(const struct reader *reader, const char *bytes, size_t size, bool *sheets, struct error *error);

/* Returns all members of a gzip file joined, with a NUL after them, to be freed, or NULL. */
char *unpack_gzip(const char *bytes, size_t *size, size_t limit_bytes, struct error *error);

/* Fails on a file that is past its limit, without reading it. */
bool unpack_check_size(const char *path, struct error *error);

static inline bool starts_with(const char *bytes, size_t size, const char *magic)
{
    return size >= strlen(magic) && memcmp(bytes, magic, strlen(magic)) == 0;
}
