#include "common/log.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <syslog.h>
#include <unistd.h>

#include "common/text.h"

#define LIMIT_BURST 5
#define LIMIT_PERIOD_S 60.0

/* JOURNAL_STREAM is inherited by children whose output goes elsewhere, so it must name our own stream. */
static bool writing_to_journal(void)
{
    const char *const named = getenv("JOURNAL_STREAM");
    struct stat stream;
    if (!named || fstat(STDERR_FILENO, &stream) != 0)
        return false;
    char ours[48];
    snprintf(ours, sizeof ours, "%ju:%ju", (uintmax_t)stream.st_dev, (uintmax_t)stream.st_ino);
    return strcmp(named, ours) == 0;
}

void log_write(enum log_level level, const char *format, ...)
{
    char raw[2048];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(raw, sizeof raw, format, arguments);
    va_end(arguments);

    char line[sizeof raw];
    text_printable(line, sizeof line, raw);
    /* OpenWrt's procd would give all of standard error one priority. */
    const char *const destination = getenv("DDFA_LOG");
    if (destination && strcmp(destination, "syslog") == 0) {
        openlog(program_invocation_short_name, LOG_PID, LOG_DAEMON);
        syslog((int)level, "%s", line);
    } else if (writing_to_journal())
        fprintf(stderr, "<%d>%s\n", (int)level, line);
    else
        fprintf(stderr, "%s: %s%s\n", program_invocation_short_name, level == LOG_LEVEL_WARNING ? "warning: " : "",
                line);
}

bool log_limit_allows(struct log_limit *limit, double now_s)
{
    if (limit->repaid_at_s - now_s > (LIMIT_BURST - 1) * LIMIT_PERIOD_S)
        return false;
    limit->repaid_at_s = fmax(limit->repaid_at_s, now_s) + LIMIT_PERIOD_S;
    return true;
}

void take_option(const char **option, const char *flag, const char *value)
{
    if (*option && strcmp(*option, value) != 0)
        log_warning("%s names both %s and %s, and only the last counts; give it once", flag, *option, value);
    *option = value;
}
