#include "tools/ddfalab/sites/unpack.h"

#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "common/file.h"
#include "common/memory.h"

#define GZIP_WINDOW_BITS (MAX_WBITS + 16)

static bool starts_with(const char *bytes, size_t size, const char *magic)
{
    return size >= strlen(magic) && memcmp(bytes, magic, strlen(magic)) == 0;
}

char *unpack_gzip(const char *bytes, size_t *size, size_t limit_bytes, struct error *error)
{
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)*size};
    int status = inflateInit2(&stream, GZIP_WINDOW_BITS);
    size_t used = 0, capacity = 0;
    char *plain = NULL;
    while (status == Z_OK && used <= limit_bytes) {
        plain = xgrow(plain, used + 1, &capacity, 1);
        const size_t room = (capacity - 1 <= limit_bytes ? capacity - 1 : limit_bytes + 1) - used;
        stream.next_out = (Bytef *)plain + used;
        stream.avail_out = (uInt)room;
        status = inflate(&stream, Z_NO_FLUSH);
        used += room - stream.avail_out;
        /* Another member may follow; zeros are only padding. */
        if (status == Z_STREAM_END && stream.avail_in > 0 && *stream.next_in)
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    if (plain && status == Z_STREAM_END && used <= limit_bytes) {
        plain[used] = '\0';
        *size = used;
        return plain;
    }
    if (used > limit_bytes)
        error_format(error, "it unpacks to more than the limit of %zu bytes; is it the right file?", limit_bytes);
    else
        error_format(error, "the gzip data is %s; copy the file again",
                     status == Z_BUF_ERROR ? "cut short" : "damaged");
    free(plain);
    return NULL;
}

static bool check_format(const char *bytes, size_t size, struct error *error)
{
    static const struct {
        const char *magic, *advice;
    } foreign[] = {
        {"PK\x03\x04", "a workbook or a zip archive; save the sheet as CSV, or unpack the archive"},
        {"\xd0\xcf\x11\xe0", "an Excel workbook; save the sheet as CSV"},
        {"\xfd\x37zXZ", "packed with xz; unpack it, or pack it with gzip"},
        {"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pack it with gzip"},
        {"BZh9", "packed with bzip2; unpack it, or pack it with gzip"},
        {"%PDF-", "a PDF document; export its table as CSV"},
        {"<?xml", "XML; convert it to CSV or GeoJSON"},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(foreign); i++)
        if (starts_with(bytes, size, foreign[i].magic))
            return fail(error, "it is %s", foreign[i].advice);
    return true;
}

static char *decode(const struct reader *reader, const char *bytes, size_t size, struct error *error)
{
    if (!check_format(bytes, size, error))
        return NULL;
    const char *const named = reader->options->encoding;
    bool used_code_page = false;
    char *const text = file_decode(bytes, size, named ? named : FILE_DEFAULT_CODE_PAGE, &used_code_page, error);
    if (used_code_page && !named && text)
        reader_note(reader, "not UTF-8, so read as " FILE_DEFAULT_CODE_PAGE
                            "; if names look wrong, give its code page, as in --encoding CP1251");
    if (used_code_page && !named && !text) {
        const struct error cause = *error;
        error_format(error, "%s, or give its code page, as in --encoding CP932", cause.text);
    }
    return text;
}

char *unpack_text(const struct reader *reader, const char *bytes, size_t size, struct error *error)
{
    if (!starts_with(bytes, size, "\x1f\x8b"))
        return decode(reader, bytes, size, error);
    char *const plain = unpack_gzip(bytes, &size, SITE_FILE_LIMIT_BYTES, error);
    char *const text = plain ? decode(reader, plain, size, error) : NULL;
    free(plain);
    return text;
}
