#include "tools/ddfalab/output/meter.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "common/clock.h"

#define FIRST_DELAY_S 0.4
#define REDRAW_S 0.2
#define WIPE_LINE "\r\033[K"

struct meter meter_start(void)
{
    const char *const terminal = getenv("TERM");
    const bool capable = terminal && strcmp(terminal, "dumb") != 0;
    return (struct meter){.on_terminal = capable && isatty(STDERR_FILENO), .due_s = clock_now_s() + FIRST_DELAY_S};
}

void meter_show(struct meter *meter, const char *format, ...)
{
    if (!meter->on_terminal || clock_now_s() < meter->due_s)
        return;
    char line[160];
    const int used = snprintf(line, sizeof line, "%s", meter->prefix);
    va_list values;
    va_start(values, format);
    vsnprintf(line + used, sizeof line - (size_t)used, format, values);
    va_end(values);

    /* A line that wraps cannot be wiped. */
    struct winsize window = {0};
    const int width = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0 ? window.ws_col : 80;
    fprintf(stderr, WIPE_LINE "%.*s", width - 1, line);
    meter->shown = true;
    meter->due_s = clock_now_s() + REDRAW_S;
}

void meter_clear(struct meter *meter)
{
    if (meter->shown)
        fputs(WIPE_LINE, stderr);
    meter->shown = false;
}

static void show_task(void *context, const char *task, double share)
{
    meter_show(context, "%s: %.0f %%", task, 100 * share);
}

struct progress meter_progress(struct meter *meter)
{
    return (struct progress){.show = show_task, .context = meter};
}

FILE *meter_hold_output(struct meter *meter)
{
    meter->held = open_memstream(&meter->held_text, &meter->held_size);
    return meter->held ? meter->held : stdout;
}

void meter_release_output(struct meter *meter)
{
    meter_clear(meter);
    if (meter->held && fclose(meter->held) == 0)
        fwrite(meter->held_text, 1, meter->held_size, stdout);
    free(meter->held_text);
    meter->held = NULL;
    meter->held_text = NULL;
}
