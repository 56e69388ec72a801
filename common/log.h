/* One-line messages on standard error. Control characters in them are escaped, so users' text stays text. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* The values are syslog's priorities. */
enum log_level {
    LOG_LEVEL_ERROR = 3,
    LOG_LEVEL_WARNING = 4,
    LOG_LEVEL_INFO = 6,
};

/* A line starts with the program's name, or with its priority when standard error is the journal. With DDFA_LOG=syslog
 * in the environment, it goes to syslog instead. */
void log_write(enum log_level level, const char *format, ...) __attribute__((format(printf, 2, 3)));

#define log_error(...) log_write(LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_write(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_write(LOG_LEVEL_INFO, __VA_ARGS__)

/* Guards a message that outsiders can provoke: five at once, then one a minute. Zero it to start. */
struct log_limit {
    double repaid_at_s;
};

bool log_limit_allows(struct log_limit *limit, double now_s);

/* For a command-line option that takes one value. If it is given again, the last counts, with a warning. */
void take_option(const char **option, const char *flag, const char *value);
