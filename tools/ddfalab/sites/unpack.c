#include "tools/ddfalab/sites/unpack.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#define ZLIB_CONST
#include <zlib.h>

#include "common/file.h"
#include "common/memory.h"
#include "tools/ddfalab/sites/gdal.h"
#include "tools/ddfalab/sites/json_items.h"

#define GZIP_WINDOW_BITS (MAX_WBITS + 16)
#define START_BYTES 65536
/* How much is unpacked before the size that the file states is believed. In a damaged file, that is any number. */
#define STATED_SIZE_PROOF_BYTES ((size_t)64 << 20)
#define TITLE_LINES_MAX 5

/* The limit for a file with that start, which is cut off at size. */
static size_t limit_for(const char *bytes, size_t size)
{
    char start[START_BYTES + 1];
    const size_t mark = starts_with(bytes, size, "\xef\xbb\xbf") ? 3 : 0;
    size_t used = 0;
    for (size_t i = mark; i < size && used < START_BYTES; i++)
        if (bytes[i] != '\r')
            start[used++] = bytes[i];
    start[used] = '\0';
    return json_items_suit(start) ? SITE_GEOJSON_LIMIT_BYTES : SITE_FILE_LIMIT_BYTES;
}

static bool check_size(size_t size, size_t limit_bytes, const char *verb, struct error *error)
{
    return size <= limit_bytes ||
           fail(error, "it %s more than the limit of %zu bytes%s", verb, limit_bytes,
                limit_bytes == SITE_GEOJSON_LIMIT_BYTES ? " for JSON; convert it to CSV" : "; is it the right file?");
}

bool unpack_check_size(const char *path, struct error *error)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode) || (size_t)status.st_size <= SITE_GEOJSON_LIMIT_BYTES)
        return true;
    char start[START_BYTES];
    FILE *const file = fopen(path, "re");
    const size_t size = file ? fread(start, 1, sizeof start, file) : 0;
    if (file)
        fclose(file);
    return check_size((size_t)status.st_size, limit_for(start, size), "holds", error) || fail_in(error, "%s", path);
}

/* Unpacks into room bytes, from their start again whenever they are full, until more than most_bytes have come.
 * Returns zlib's last status. */
static int inflate_into(const char *bytes, size_t size, char *plain, size_t room, size_t most_bytes, size_t *total)
{
    z_stream stream = {.next_in = (const Bytef *)bytes, .avail_in = (uInt)size};
    int status = inflateInit2(&stream, GZIP_WINDOW_BITS);
    for (*total = 0; status == Z_OK && *total <= most_bytes;) {
        const size_t left = room - *total % room;
        stream.next_out = (Bytef *)plain + *total % room;
        stream.avail_out = (uInt)left;
        status = inflate(&stream, Z_NO_FLUSH);
        *total += left - stream.avail_out;
        /* Another member may follow; zeros are only padding. */
        if (status == Z_STREAM_END && stream.avail_in > 0 && *stream.next_in)
            status = inflateReset(&stream);
    }
    inflateEnd(&stream);
    return status;
}

char *unpack_gzip(const char *bytes, size_t *size, size_t limit_bytes, struct error *error)
{
    /* The data is measured first, so that a small file cannot take more memory than a site may. */
    char start[START_BYTES];
    size_t total = 0, stated = 0;
    inflate_into(bytes, *size, start, sizeof start, sizeof start - 1, &total);
    limit_bytes = limit_for(start, total) < limit_bytes ? limit_for(start, total) : limit_bytes;
    for (size_t i = 1; i <= 4 && i <= *size; i++)
        stated = stated << 8 | (uint8_t)bytes[*size - i];
    const size_t most_bytes =
        stated > limit_bytes && limit_bytes > STATED_SIZE_PROOF_BYTES ? STATED_SIZE_PROOF_BYTES : limit_bytes;
    const int status = inflate_into(bytes, *size, start, sizeof start, most_bytes, &total);
    if (!check_size(total > most_bytes ? SIZE_MAX : total, limit_bytes, "unpacks to", error))
        return NULL;
    if (status != Z_STREAM_END) {
        error_format(error, "the gzip data is %s; copy the file again",
                     status == Z_BUF_ERROR ? "cut short" : "damaged");
        return NULL;
    }
    char *plain = xcalloc(total + 1, 1);
    if (inflate_into(bytes, *size, plain, total + 1, total, size) == Z_STREAM_END)
        return plain;
    error_format(error, "there is not enough memory to unpack it");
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
    if (starts_with(bytes, size, "PK\x03\x04") && memmem(bytes, size, "floorPlans.json", strlen("floorPlans.json")))
        return fail(error, "it is " EKAHAU_ADVICE);
    for (size_t i = 0; i < ARRAY_LENGTH(foreign); i++)
        if (starts_with(bytes, size, foreign[i].magic))
            return fail(error, "it is %s", foreign[i].advice);
    return true;
}

static char *decode(const struct reader *reader, const char *bytes, size_t size, struct error *error)
{
    if (!check_format(bytes, size, error) || !check_size(size, limit_for(bytes, size), "holds", error))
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
