/* For tests that run real commands: an event loop, and a scratch folder to run them in. */
#pragma once

#include <criterion/criterion.h>
#include <dirent.h>
#include <event2/event.h>
#include <stdlib.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/file.h"
#include "common/text.h"

static struct event_base *base;
static char folder[] = "/tmp/ddfa-test-XXXXXX";

static inline void enter_scratch(void)
{
    cr_assert(mkdtemp(folder) && chdir(folder) == 0);
    base = event_base_new();
}

static inline void leave_scratch(void)
{
    event_base_free(base);
    DIR *const files = opendir(folder);
    for (const struct dirent *entry; (entry = readdir(files));)
        unlinkat(dirfd(files), entry->d_name, 0);
    closedir(files);
    rmdir(folder);
}

/* Empty if the file is missing. Valid until the next call. */
static inline const char *contents(const char *path)
{
    static char text[4096];
    struct error error;
    size_t size = 0;
    char *const bytes = file_read(path, sizeof text, &size, &error);
    text_copy(text, sizeof text, bytes ? bytes : "");
    free(bytes);
    return text;
}

static inline void create_file(const char *path)
{
    fclose(fopen(path, "w"));
}

#define RUN_UNTIL(condition)                                                                                           \
    for (const double give_up_s = clock_now_s() + 30; !(condition);) {                                                 \
        cr_assert_lt(clock_now_s(), give_up_s, "still not true: %s", #condition);                                      \
        event_base_loopexit(base, &(struct timeval){.tv_usec = 5000});                                                 \
        event_base_dispatch(base);                                                                                     \
    }
