#include "tools/ddfalab/output/draw/markup.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

void markup_text(const char *text, FILE *out)
{
    const size_t size = 4 * strlen(text) + 1;
    char *const printable = text_printable(xcalloc(size, 1), size, text);
    for (const char *at = printable; *at; at++) {
        if (strchr("&<>\"'", *at))
            fprintf(out, "&#%d;", *at);
        else
            fputc(*at, out);
    }
    free(printable);
}

FILE *markup_open(const char *path, struct error *error)
{
    FILE *const out = fopen(path, "we");
    if (!out)
        error_format(error, "cannot write %s: %s", path, strerror(errno));
    return out;
}

bool markup_close(FILE *out, const char *path, struct error *error)
{
    const bool complete = !ferror(out);
    return (fclose(out) == 0 && complete) || fail(error, "cannot write %s: %s", path, strerror(errno));
}
