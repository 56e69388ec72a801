#include "tools/ddfalab/replay/source.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

#include "common/memory.h"

/* Several times the longest line that ddfad can write. */
#define LINE_LIMIT_BYTES 131072
#define UTF8_MARK "\xef\xbb\xbf"

struct file {
    const char *path;
    gzFile stream;
    bool begun, ended, wide;
    uint64_t line_number;
    bool has_line; /* one that has not been returned yet */
    struct record_line line;
    size_t start, end;
    char buffer[LINE_LIMIT_BYTES + 1];
};

struct source {
    struct notes *notes;
    struct file **files;
    size_t count, current;
    char place[300];
};

static bool fill(struct file *file, struct error *error)
{
    char *const buffer = file->buffer;
    file->end -= file->start;
    memmove(buffer, buffer + file->start, file->end);
    file->start = 0;
    const int got = gzread(file->stream, buffer + file->end, (unsigned)(LINE_LIMIT_BYTES - file->end));
    int code = Z_OK;
    gzerror(file->stream, &code);
    if (got < 0 || code != Z_OK)
        return fail(error, "cannot read %s: %s", file->path,
                    code == Z_ERRNO ? strerror(errno) : "it is compressed, and damaged or cut short");
    file->ended = got == 0;

    /* PowerShell saves what ssh prints as UTF-16. A recording is ASCII, so leaving out the zeros decodes it. */
    if (!file->begun && got >= 2 && (memcmp(buffer, "\xff\xfe", 2) == 0 || memcmp(buffer, "\xfe\xff", 2) == 0)) {
        file->wide = true;
        file->start = 2;
    }
    file->begun = true;
    const size_t end = file->end + (size_t)got;
    if (!file->wide)
        file->end = end;
    for (size_t i = file->end; i < end; i++)
        if (buffer[i])
            buffer[file->end++] = buffer[i];
    return true;
}

/* The next line that is not blank, or NULL in *text. One that is too long comes in pieces, none of which is JSON. */
static bool next_text(struct file *file, char **text, size_t *length, struct error *error)
{
    for (*length = 0; *length == 0;) {
        char *const start = file->buffer + file->start;
        const size_t left = file->end - file->start;
        const char *const newline = memchr(start, '\n', left);
        if (!newline && !file->ended && left < LINE_LIMIT_BYTES) {
            if (!fill(file, error))
                return false;
            continue;
        }
        *text = left ? start : NULL;
        if (!left)
            break;
        *length = newline ? (size_t)(newline - start) : left;
        file->start += *length + (newline != NULL);
        file->line_number++;
        while (*length > 0 && (start[*length - 1] == '\r' || start[*length - 1] == ' '))
            --*length;
        start[*length] = '\0';
        if (*length >= strlen(UTF8_MARK) && memcmp(start, UTF8_MARK, strlen(UTF8_MARK)) == 0) {
            *text += strlen(UTF8_MARK);
            *length -= strlen(UTF8_MARK);
        }
    }
    return true;
}

static bool refuse(const struct file *file, uint64_t line_number, bool first, struct error *error)
{
    if (first)
        return fail_in(error,
                       "%s:%" PRIu64 ": this is not the first line of a recording, such as daemon.record_file names",
                       file->path, line_number);
    const struct error what = *error;
    return fail(error, "%s:%" PRIu64 ": this line is damaged: %.600s; delete it to replay the rest", file->path,
                line_number, what.text);
}

/* A line may be torn only where ddfad stopped writing: at the end of the file, or ahead of a header. */
static bool read_line(struct file *file, struct notes *notes, struct error *error)
{
    const bool first = file->line_number == 0;
    uint64_t torn_number = 0;
    enum line_verdict verdict = LINE_TORN;
    char *text = NULL;
    while (verdict == LINE_TORN) {
        size_t length = 0;
        if (!next_text(file, &text, &length, error))
            return false;
        if (!text)
            break;
        const bool plain = record_line_parse_plain_scan(text, length, &file->line);
        verdict = plain ? LINE_READ : record_line_parse(text, length, &file->line, error);
        if (verdict == LINE_TORN && !torn_number)
            torn_number = file->line_number;
    }
    if (verdict == LINE_TOO_NEW)
        return fail_in(error, "%s:%" PRIu64, file->path, file->line_number);
    const bool may_follow = !text || (verdict == LINE_READ && record_is_header(file->line.event));
    if (torn_number && !may_follow) {
        error_format(error, "it stops short, or holds zero bytes");
        return refuse(file, torn_number, first, error);
    }
    if (verdict == LINE_READ && first && !may_follow)
        error_format(error, "it lacks the settings, so keep the line with \"version\" that came before it");
    if (verdict == LINE_DAMAGED || (first && !may_follow))
        return refuse(file, file->line_number, first, error);
    if (torn_number)
        notes_add(notes, NOTE_TORN, "%s:%" PRIu64 " is a torn line, as a crash leaves one, and was left out",
                  file->path, torn_number);
    file->has_line = text != NULL;
    return true;
}

static bool is_older_name(const char *older, const char *newer)
{
    const size_t length = strlen(newer);
    return strncmp(older, newer, length) == 0 && strcmp(older + length, ".1") == 0;
}

/* The wall clock is asked last, as it may have been wrong. */
static bool comes_before(const struct file *a, const struct file *b)
{
    if (is_older_name(a->path, b->path) || is_older_name(b->path, a->path))
        return is_older_name(a->path, b->path);
    if (a->line.seed == b->line.seed)
        return a->line.now.clock_s < b->line.now.clock_s;
    if (*a->line.boot_id && strcmp(a->line.boot_id, b->line.boot_id) == 0)
        return a->line.now.uptime_s < b->line.now.uptime_s;
    return a->line.now.wall_s < b->line.now.wall_s;
}

static bool add_file(struct source *source, const char *path, struct error *error)
{
    const bool piped = strcmp(path, "-") == 0;
    gzFile stream = piped ? gzdopen(dup(STDIN_FILENO), "rb") : gzopen(path, "rbe");
    if (!stream)
        return fail(error, "cannot read %s: %s%s", path, strerror(errno), errno == EACCES ? "; try it with sudo" : "");
    struct file *const file = source->files[source->count++] = xcalloc(1, sizeof *file);
    file->path = piped ? "standard input" : path;
    file->stream = stream;
    if (!read_line(file, source->notes, error))
        return false;
    for (size_t i = source->count - 1; i > 0 && file->has_line; i--) {
        if (source->files[i - 1]->has_line && !comes_before(file, source->files[i - 1]))
            break;
        source->files[i] = source->files[i - 1];
        source->files[i - 1] = file;
    }
    return true;
}

struct source *source_open(const char *const *paths, size_t count, struct notes *notes, struct error *error)
{
    struct source *const source = xcalloc(1, sizeof *source);
    source->notes = notes;
    source->files = xcalloc(count, sizeof(struct file *));
    bool fine = true;
    for (size_t i = 0; i < count && fine; i++)
        fine = add_file(source, paths[i], error);
    if (fine && (source->files[0]->has_line ||
                 fail(error, "%s holds no whole line; give the file that daemon.record_file names, once ddfad has run",
                      source->files[0]->path)))
        return source;
    source_close(source);
    return NULL;
}

void source_close(struct source *source)
{
    for (size_t i = 0; i < source->count; i++) {
        gzclose(source->files[i]->stream);
        record_line_free(&source->files[i]->line);
        free(source->files[i]);
    }
    free(source->files);
    free(source);
}

bool source_next(struct source *source, const struct record_line **line, struct error *error)
{
    for (*line = NULL; source->current < source->count; source->current++) {
        struct file *const file = source->files[source->current];
        if (!file->has_line && !read_line(file, source->notes, error))
            return false;
        if (file->has_line) {
            file->has_line = false;
            *line = &file->line;
            break;
        }
    }
    return true;
}

const char *source_place(struct source *source)
{
    const struct file *const file = source->files[source->current];
    snprintf(source->place, sizeof source->place, "%.250s:%" PRIu64, file->path, file->line_number);
    return source->place;
}
