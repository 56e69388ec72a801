/* One line of progress on standard error, shown only on a terminal and only once work has taken a moment. */
#pragma once

#include <stdbool.h>
#include <stdio.h>

#include "tools/ddfalab/output/progress.h"

struct meter {
    bool on_terminal, shown;
    double due_s;
    char prefix[48]; /* stands before every line */
    FILE *held;
    char *held_text;
    size_t held_size;
};

struct meter meter_start(void);

/* Cheap enough to call often: it redraws a few times a second. */
void meter_show(struct meter *meter, const char *format, ...) __attribute__((format(printf, 2, 3)));

/* Wipes the line. Call it before printing anything else; meter_show may follow again. */
void meter_clear(struct meter *meter);

/* Shows a study's tasks on the meter. */
struct progress meter_progress(struct meter *meter);

/* A stream that stands for standard output while the meter may be showing, so that the two never share a line.
 * meter_release_output wipes the meter and passes on what was written. */
FILE *meter_hold_output(struct meter *meter);
void meter_release_output(struct meter *meter);
