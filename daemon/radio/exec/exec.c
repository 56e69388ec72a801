/* The exec radio: the user's commands scan, switch and tell the true band. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "common/clock.h"
#include "common/memory.h"
#include "common/text.h"
#include "daemon/radio/exec/output.h"
#include "daemon/radio/exec/sensor.h"
#include "daemon/radio/exec/settings.h"
#include "daemon/radio/radio.h"
#include "daemon/runner/runner.h"
#include "daemon/timer.h"

#define RETRY_MAX_S 10.0

struct exec_radio;
typedef void step_fn(struct exec_radio *self, const struct command_result *result);

struct exec_radio {
    struct radio radio;
    struct runner *runner;
    const struct config *config;
    struct frequency_plan plan;
    struct own_signal own_signal;
    struct timer band_timer; /* until the first band is known */
    bool scan_waits;         /* for the band command that this timer or a poll started */
    step_fn *next;           /* takes the result of the command that is running; NULL if none is */
    uint8_t target;          /* of the switch under way, else 0 */
    bool switch_failed;      /* by the switch command's own account */
};

static bool has_band_command(const struct config *config)
{
    return *config->exec.band_command;
}

static void on_command_done(void *owner, const struct command_result *result)
{
    struct exec_radio *const self = owner;
    step_fn *const next = self->next;
    self->next = NULL;
    next(self, result);
}

/* band, unless it is 0, becomes the last argument. */
static void run(struct exec_radio *self, const char *line, uint8_t band, step_fn *next)
{
    char argument[4];
    snprintf(argument, sizeof argument, "%u", band);
    char present[sizeof "DDFA_BAND=255"];
    snprintf(present, sizeof present, "DDFA_BAND=%u", self->radio.band);
    char all[sizeof "DDFA_BANDS=" + BANDS_MAX * sizeof "255"] = "DDFA_BANDS=";
    for (size_t i = 0; i < self->radio.bands.count; i++)
        text_append(all, sizeof all, "%s%u", i ? " " : "", self->radio.bands.numbers[i]);
    char *const variables[] = {present, all, NULL};
    self->next = next;
    runner_start(self->runner, &(struct runner_job){line, band ? argument : NULL, variables,
                                                    self->config->exec.timeout_s, on_command_done, self});
}

/* What the band command printed, or 0 with a warning. */
static uint8_t told_band(struct exec_radio *self, const struct command_result *result)
{
    struct error error = result->error;
    uint8_t band = 0;
    if (!result->succeeded || !output_parse_band(result->output, result->output_size, &band, &error)) {
        warnings_raise(&self->radio.warnings, "band_failed", "exec.band_command failed: %s", error.text);
        return 0;
    }
    warnings_clear(&self->radio.warnings, "band_failed");
    return band;
}

static void set_band(struct radio *radio, uint8_t band)
{
    /* The note is about the band in use. */
    if (radio->band != band)
        radio->note = NULL;
    radio->band = band;
}

static void follow(struct exec_radio *self, uint8_t band)
{
    struct radio *const radio = &self->radio;
    if (radio->ready && radio->band == band)
        return;
    radio->ready = true;
    set_band(radio, band);
    radio->events.changed(radio->events.owner);
}

static void after_poll(struct exec_radio *self, const struct command_result *result)
{
    const uint8_t band = told_band(self, result);
    if (band)
        follow(self, band);
    if (!self->radio.ready)
        timer_set(&self->band_timer, clock_now_s() + fmin(self->config->allocator.scan_interval_s, RETRY_MAX_S));
    if (self->scan_waits)
        self->radio.ops->scan(&self->radio);
}

static void exec_poll(struct radio *radio)
{
    struct exec_radio *const self = (struct exec_radio *)radio;
    if (!self->next && has_band_command(self->config))
        run(self, self->config->exec.band_command, 0, after_poll);
}

static void on_band_timer(void *radio)
{
    exec_poll(radio);
}

static void fail_scan(struct exec_radio *self)
{
    struct scan scan;
    scan_init(&scan, SCAN_FAILED);
    self->radio.events.scan_done(self->radio.events.owner, &scan);
}

static bool check_coverage(const struct band_list *bands, const double *readings, struct error *error)
{
    for (size_t i = 0; i < bands->count; i++)
        if (!isnan(readings[bands->numbers[i]]))
            return true;
    return fail(error, "it measured none of the bands %s; correct it, or cluster.bands", band_list_format(bands).text);
}

static void after_scan(struct exec_radio *self, const struct command_result *result)
{
    struct scan_output output;
    struct error error = result->error;
    if (!result->succeeded ||
        !output_parse_scan(result->output, result->output_size, self->config->exec.unit, &self->plan, &output,
                           &error) ||
        !check_coverage(&self->radio.bands, output.mean, &error)) {
        warnings_raise(&self->radio.warnings, "scan_failed", "exec.scan_command failed: %s", error.text);
        fail_scan(self);
        return;
    }
    struct scan scan;
    sensor_review(&self->own_signal, &output, self->config, &self->radio, &scan);
    warnings_clear(&self->radio.warnings, "scan_failed");
    self->radio.events.scan_done(self->radio.events.owner, &scan);
}

static void after_band_for_scan(struct exec_radio *self, const struct command_result *result)
{
    const uint8_t band = told_band(self, result);
    if (!band) {
        fail_scan(self);
        return;
    }
    follow(self, band);
    run(self, self->config->exec.scan_command, 0, after_scan);
}

static void exec_scan(struct radio *radio)
{
    struct exec_radio *const self = (struct exec_radio *)radio;
    self->scan_waits = self->next;
    if (!self->scan_waits)
        run(self, has_band_command(self->config) ? self->config->exec.band_command : self->config->exec.scan_command, 0,
            has_band_command(self->config) ? after_band_for_scan : after_scan);
}

/* told is the band command's word, which outweighs the switch command's; 0 if there is none. */
static void finish_switch(struct exec_radio *self, uint8_t told)
{
    struct radio *const radio = &self->radio;
    const uint8_t target = self->target;
    self->target = 0;
    if (radio->stores_band && !self->switch_failed && told != target) {
        warnings_clear(&radio->warnings, "switch_failed");
        radio->events.switch_done(radio->events.owner, SWITCH_PENDING);
        return;
    }
    const bool done = told ? told == target : !self->switch_failed;
    if (done || told)
        set_band(radio, done ? target : told);
    if (done)
        warnings_clear(&radio->warnings, "switch_failed");
    else if (!self->switch_failed)
        warnings_raise(&radio->warnings, "switch_failed",
                       "exec.switch_command exited with 0 for band %u, but exec.band_command says %u; have the "
                       "first return only once the radio has moved, or set exec.switch_delay",
                       target, told);
    radio->events.switch_done(radio->events.owner, done ? SWITCH_DONE : SWITCH_REFUSED);
}

static void after_band_for_switch(struct exec_radio *self, const struct command_result *result)
{
    finish_switch(self, told_band(self, result));
}

static void after_switch(struct exec_radio *self, const struct command_result *result)
{
    self->switch_failed = !result->succeeded;
    if (self->switch_failed)
        warnings_raise(&self->radio.warnings, "switch_failed", "exec.switch_command failed for band %u: %s",
                       self->target, result->error.text);
    if (has_band_command(self->config))
        run(self, self->config->exec.band_command, 0, after_band_for_switch);
    else
        finish_switch(self, 0);
}

static void exec_switch(struct radio *radio, uint8_t band, bool urgent)
{
    (void)urgent;
    struct exec_radio *const self = (struct exec_radio *)radio;
    self->target = band;
    run(self, self->config->exec.switch_command, band, after_switch);
}

static void exec_destroy(struct radio *radio)
{
    struct exec_radio *const self = (struct exec_radio *)radio;
    runner_release(self->runner, self);
    timer_close(&self->band_timer);
    free(self);
}

static struct radio *exec_create(struct event_base *base, const struct config *config,
                                 const struct radio_events *events, const struct radio *previous, struct error *error)
{
    struct frequency_plan plan;
    if (!exec_settings_read(config, &plan, error))
        return NULL;
    struct exec_radio *const self = xcalloc(1, sizeof *self);
    self->radio = (struct radio){.ops = &exec_radio_ops, .events = *events, .bands = config->cluster.bands};
    self->runner =
        previous ? runner_share(((const struct exec_radio *)previous)->runner) : runner_create(base, "exec.timeout");
    self->config = config;
    self->plan = plan;
    timer_open(&self->band_timer, base, on_band_timer, self);

    /* With nobody to ask, the delay is taken at its word. Otherwise the network gets as long again. */
    self->radio.cannot_tell_band = !has_band_command(config);
    self->radio.stores_band = config->exec.switch_delay_s > 0;
    self->radio.announce_wait_s = config->exec.switch_delay_s * (has_band_command(config) ? 2 : 1);
    self->radio.band = previous ? previous->band : 0;
    self->radio.ready = self->radio.band || !has_band_command(config);
    if (!self->radio.ready)
        timer_set(&self->band_timer, 0);
    return &self->radio;
}

static void exec_annotate(const struct radio *radio, const struct scan *mean, json_t *advice)
{
    const uint8_t band = (uint8_t)json_integer_value(json_object_get(advice, "band"));
    const char *const note = sensor_note(mean, &radio->bands, band);
    if (note)
        json_array_append_new(json_object_get(advice, "notes"), json_string(note));
}

const struct radio_ops exec_radio_ops = {
    .check = exec_settings_check,
    .create = exec_create,
    .destroy = exec_destroy,
    .scan = exec_scan,
    .switch_band = exec_switch,
    .poll = exec_poll,
    .annotate = exec_annotate,
};
