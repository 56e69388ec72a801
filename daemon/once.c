#include "daemon/once.h"

#include <stdlib.h>
#include <unistd.h>

#include "common/clock.h"
#include "common/memory.h"
#include "daemon/advice.h"
#include "daemon/radio/registry.h"
#include "daemon/timer.h"

/* A radio that is not ready has this long beyond its own commands' limit, unless it has said what is wrong. */
#define READY_WAIT_S 10.0
#define READY_POLL_S 0.05

struct once {
    struct event_base *base;
    const struct config *config;
    struct radio *radio;
    struct timer timer;
    double ready_by_s;
    uint32_t scans_wanted;
    uint32_t discarded; /* in a row */
    uint32_t revisions; /* the radio's, as of the last scan */
    bool scanning;
    const char *failure;
    struct survey survey;
};

static void show_progress(const struct once *once)
{
    if (once->scans_wanted == 1)
        return;
    if (isatty(STDERR_FILENO))
        fprintf(stderr, "scan %u of %u; Ctrl-C ends early\r", once->survey.scans + 1, once->scans_wanted);
    else
        log_info("scan %u of %u", once->survey.scans + 1, once->scans_wanted);
}

static void step(void *context)
{
    struct once *const once = context;
    struct radio *const radio = once->radio;
    const double now_s = clock_now_s();
    if (once->scanning)
        return;
    if (!once->failure && !radio->ready &&
        (now_s > once->ready_by_s || warnings_any(&radio->warnings) || radio->occupied))
        once->failure = "the radio is not ready";
    if (once->failure || once->survey.scans == once->scans_wanted) {
        event_base_loopbreak(once->base);
    } else if (!radio->ready) {
        timer_set(&once->timer, now_s + READY_POLL_S);
    } else {
        show_progress(once);
        once->scanning = true;
        radio->ops->scan(radio);
    }
}

static void on_changed(void *owner)
{
    struct once *const once = owner;
    timer_set(&once->timer, 0);
}

static void on_scan_done(void *owner, const struct scan *scan)
{
    struct once *const once = owner;
    once->scanning = false;
    once->discarded = scan->result == SCAN_VALID ? 0 : once->discarded + 1;
    /* The means start again if the earlier scans are now known to have missed something. */
    if (once->radio->revisions != once->revisions)
        once->survey = (struct survey){.scans = once->survey.scans};
    once->revisions = once->radio->revisions;
    if (scan->result == SCAN_VALID)
        survey_add(&once->survey, scan);
    else
        once->failure = scan_failure(scan->result, once->discarded);
    on_changed(once);
}

struct once *once_create(struct event_base *base, const struct config *config, uint32_t scans, struct error *error)
{
    struct once *const once = xcalloc(1, sizeof *once);
    once->base = base;
    once->config = config;
    once->scans_wanted = scans;
    once->ready_by_s = clock_now_s() + READY_WAIT_S + config->exec.timeout_s;
    timer_open(&once->timer, base, step, once);
    const struct radio_events events = {.scan_done = on_scan_done, .changed = on_changed, .owner = once};
    const struct radio_ops *const ops = radio_ops_for(config->radio.type, error);
    once->radio = ops ? ops->create(base, config, &events, NULL, error) : NULL;
    if (!once->radio) {
        once_destroy(once);
        return NULL;
    }
    on_changed(once);
    return once;
}

void once_destroy(struct once *once)
{
    if (once->radio)
        once->radio->ops->destroy(once->radio);
    if (once->scans_wanted > 1 && isatty(STDERR_FILENO))
        fputs("\033[K", stderr);
    timer_close(&once->timer);
    free(once);
}

json_t *once_advice(const struct once *once, struct error *error)
{
    if (once->survey.scans == 0) {
        radio_explain(once->radio, once->failure ? once->failure : "stopped before the first scan had ended", error);
        return NULL;
    }
    if (once->failure)
        log_warning("%s, so the advice rests on %u of %u scans", once->failure, once->survey.scans, once->scans_wanted);
    return advice_json(&once->survey, once->radio, once->config, error);
}
