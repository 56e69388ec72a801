#include "tools/ddfalab/sites/unpack.h"

#include <stdlib.h>
#include <string.h>
#define ZLIB_CONST
#include <zlib.h>

#include "common/file.h"
#include "common/memory.h"
#include "tools/ddfalab/sites/gdal.h"

#define GZIP_WINDOW_BITS (MAX_WBITS + 16)
#define TITLE_LINES_MAX 5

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
        {"PK\x03\x04", "a zip archive, but no workbook or map; unpack the archive"},
        {"SQLite format 3", "a database, but no GeoPackage; export its table as CSV"},
        {"\x89PNG", "a picture; a site lists positions or links as text"},
        {"\xff\xd8\xff", "a picture; a site lists positions or links as text"},
        {"\xfd\x37zXZ", "packed with xz; unpack it, or pack it with gzip"},
        {"\x28\xb5\x2f\xfd", "packed with zstd; unpack it, or pack it with gzip"},
        {"BZh9", "packed with bzip2; unpack it, or pack it with gzip"},
        {"%PDF-", "a PDF document; export its table as CSV"},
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

/* Where markup begins, below any title or code fence; NULL if the text has none. */
static char *find_markup(char *text)
{
    const char *const roots[] = {"<?xml", "<kml", "<gpx", "<!DOCTYPE html", "<!doctype html", "<html"};
    for (unsigned lines = 0; lines < TITLE_LINES_MAX && *text; lines++, text = strchrnul(text, '\n')) {
        text += strspn(text, " \t\n");
        for (size_t i = 0; i < ARRAY_LENGTH(roots); i++)
            if (strncmp(text, roots[i], strlen(roots[i])) == 0)
                return text;
    }
    return NULL;
}

static char *convert_markup(char *markup, struct error *error)
{
    /* The declaration names an encoding that the text no longer has. */
    char *const declared = strncmp(markup, "<?xml", strlen("<?xml")) == 0 ? strchr(markup + 1, '<') : NULL;
    markup = declared ? declared : markup;
    const char *const end = strrchr(markup, '>');
    const size_t size = end ? (size_t)(end + 1 - markup) : strlen(markup);
    const struct gdal_format *const format = gdal_format_of(markup, size);
    if (!format)
        error_format(error, "it is XML or a web page, but neither KML nor GPX; convert it to CSV or GeoJSON");
    return format ? gdal_convert(format, markup, size, error) : NULL;
}

static char *to_text(const struct reader *reader, const char *bytes, size_t size, bool *sheets, struct error *error)
{
    const struct gdal_format *const format = size > 0 && *bytes != '<' ? gdal_format_of(bytes, size) : NULL;
    *sheets = format && format->sheets;
    if (format)
        return gdal_convert(format, bytes, size, error);
    char *const text = decode(reader, bytes, size, error);
    char *const markup = text ? find_markup(text) : NULL;
    if (!markup)
        return text;
    char *const converted = convert_markup(markup, error);
    free(text);
    return converted;
}

char *unpack_text(const struct reader *reader, const char *bytes, size_t size, bool *sheets, struct error *error)
{
    if (!starts_with(bytes, size, "\x1f\x8b"))
        return to_text(reader, bytes, size, sheets, error);
    char *const plain = unpack_gzip(bytes, &size, SITE_FILE_LIMIT_BYTES, error);
    char *const text = plain ? to_text(reader, plain, size, sheets, error) : NULL;
    free(plain);
    return text;
}
