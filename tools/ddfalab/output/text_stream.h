/* A string that is written like a file. As with common/memory.h, running out of memory ends the program. */
#pragma once

#include <stdio.h>
#include <stdlib.h>

#include "common/log.h"

/* It must stay where it is while it is open. */
struct text_stream {
    FILE *out;
    char *text;
    size_t size;
};

static inline _Noreturn void text_stream_fail(void)
{
    log_error("out of memory");
    exit(EXIT_FAILURE);
}

static inline void text_stream_open(struct text_stream *stream)
{
    stream->out = open_memstream(&stream->text, &stream->size);
    if (!stream->out)
        text_stream_fail();
}

/* Returns the text, to be freed. */
static inline char *text_stream_close(struct text_stream *stream)
{
    if (fclose(stream->out) != 0)
        text_stream_fail();
    return stream->text;
}
