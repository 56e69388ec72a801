#include "daemon/service/metrics.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"

struct page;

struct metric {
    const char *name;  /* a counter's ends in _total */
    const char *field; /* a key of the status or of each band, or "outer.inner"; NULL for the whole status */
    void (*write)(struct page *page, const json_t *field);
    const char *help;
};

struct page {
    FILE *stream;
    const json_t *status;
    const struct metric *metric;
    bool introduced;
};

struct label {
    const char *name, *value;
};

static void write_label(FILE *stream, struct label label)
{
    fprintf(stream, "%s=\"", label.name);
    for (const char *c = label.value; *c; c++) {
        if (*c == '\\' || *c == '"' || *c == '\n')
            fputc('\\', stream);
        /* The format has no escape for other control characters, and the page is also read on terminals. */
        const bool control = (unsigned char)*c < ' ' || *c == '\x7f';
        fputc(*c == '\n' ? 'n' : control ? ' ' : *c, stream);
    }
    fputc('"', stream);
}

static void write_sample(struct page *page, const struct label *labels, size_t label_count, const json_t *value)
{
    if (!json_is_number(value) && !json_is_boolean(value))
        return;
    const char *const name = page->metric->name;
    if (!page->introduced)
        fprintf(page->stream, "# HELP %s %s\n# TYPE %s %s\n", name, page->metric->help, name,
                strstr(name, "_total") ? "counter" : "gauge");
    page->introduced = true;

    fputs(name, page->stream);
    for (size_t i = 0; i < label_count; i++) {
        fputc(i == 0 ? '{' : ',', page->stream);
        write_label(page->stream, labels[i]);
    }
    fputs(label_count > 0 ? "} " : " ", page->stream);
    if (json_is_real(value))
        fprintf(page->stream, "%.12g\n", json_real_value(value));
    else
        fprintf(page->stream, "%" JSON_INTEGER_FORMAT "\n", json_is_true(value) ? 1 : json_integer_value(value));
}

static const json_t *find_field(const json_t *object, const char *path)
{
    if (!path)
        return object;
    const char *const dot = strchr(path, '.');
    if (!dot)
        return json_object_get(object, path);
    char outer[32];
    snprintf(outer, sizeof outer, "%.*s", (int)(dot - path), path);
    return json_object_get(json_object_get(object, outer), dot + 1);
}

static void write_plain(struct page *page, const json_t *value)
{
    write_sample(page, NULL, 0, value);
}

static void write_info(struct page *page, const json_t *status)
{
    const struct label labels[] = {
        {"name", json_get_text(status, "name")},
        {"policy", json_get_text(status, "policy")},
        {"radio", json_get_text(status, "radio")},
        {"version", json_get_text(status, "version")},
    };
    write_sample(page, labels, ARRAY_LENGTH(labels), json_true());
}

static void write_state(struct page *page, const json_t *state)
{
    static const char *const states[] = {"listening", "active", "asleep"};
    for (size_t i = 0; json_is_string(state) && i < ARRAY_LENGTH(states); i++)
        write_sample(page, &(struct label){"state", states[i]}, 1,
                     json_boolean(strcmp(json_string_value(state), states[i]) == 0));
}

static void write_by_band(struct page *page, const json_t *unused)
{
    (void)unused;
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (json_object_get(page->status, "bands"), i, entry) {
        char number[24];
        snprintf(number, sizeof number, "%" JSON_INTEGER_FORMAT, json_integer_value(json_object_get(entry, "band")));
        write_sample(page, &(struct label){"band", number}, 1, find_field(entry, page->metric->field));
    }
}

static void write_own_band(struct page *page, const json_t *unused)
{
    (void)unused;
    size_t i = 0;
    const json_t *entry = NULL;
    json_array_foreach (json_object_get(page->status, "bands"), i, entry)
        if (json_get_figure(entry, "band") == json_get_figure(page->status, "band"))
            write_plain(page, find_field(entry, page->metric->field));
}

static void write_length(struct page *page, const json_t *array)
{
    json_t *const length = json_is_array(array) ? json_integer((json_int_t)json_array_size(array)) : NULL;
    write_plain(page, length);
    json_decref(length);
}

static void write_by_reason(struct page *page, const json_t *counts)
{
    const char *reason = NULL;
    const json_t *count = NULL;
    /* jansson's iterator takes no const object, though it changes nothing. */
    json_object_foreach ((json_t *)counts, reason, count)
        write_sample(page, &(struct label){"reason", reason}, 1, count);
}

static void write_warnings(struct page *page, const json_t *codes)
{
    size_t i = 0;
    const json_t *code = NULL;
    json_array_foreach (codes, i, code) {
        /* The daemon and its radio may raise the same code, and a series must not appear twice. */
        size_t first = 0;
        while (!json_equal(json_array_get(codes, first), code))
            first++;
        if (first == i && json_is_string(code))
            write_sample(page, &(struct label){"code", json_string_value(code)}, 1, json_true());
    }
}

static const struct metric metrics[] = {
    {"ddfa_info", NULL, write_info, "The cluster's name, policy and radio type, and the version of ddfad."},
    {"ddfa_state", "state", write_state, "1 for the state that the cluster is in."},
    {"ddfa_band", "band", write_plain, "The number of the band in use."},
    {"ddfa_advised_band", "advised_band", write_plain, "Where ddfad would move if it did not only measure."},
    {"ddfa_pending_band", "pending_band", write_plain, "The band of a move that is announced and not yet made."},
    {"ddfa_settled", "settled", write_plain, "Whether the last scans found no better band."},
    {"ddfa_pinned", "pinned", write_plain, "Whether an operator has pinned the band."},
    {"ddfa_exploring", "exploring", write_plain, "Whether the policy is still trying bands that may be worse."},
    {"ddfa_interference_dbm", "interference_dbm", write_by_band,
     "Power on a band in the last valid scan, noise included."},
    {"ddfa_estimate_dbm", "estimate_dbm", write_by_band, "The running mean of that power, on which ddfad acts."},
    {"ddfa_airtime_share_ratio", "airtime.share", write_by_band, "The share of airtime to expect on a channel."},
    {"ddfa_airtime_busy_ratio", "airtime.busy", write_by_band, "The share of time that others use a channel."},
    {"ddfa_airtime_neighbours", "airtime.neighbours", write_by_band, "Access points to share a channel with."},
    {"ddfa_busy_percent", "busy_percent", write_by_band,
     "With exec.unit = busy, how much of the time a band is in use."},
    {"ddfa_own_busy_percent", "busy_percent", write_own_band, "The same for the band in use."},
    {"ddfa_own_interference_dbm", "interference_dbm", write_own_band,
     "Power on the band in use in the last valid scan."},
    {"ddfa_own_airtime_share_ratio", "airtime.share", write_own_band,
     "The share of airtime to expect on the channel in use."},
    {"ddfa_sinr_db", "sinr_db", write_plain, "The cluster's own signal over the interference and noise on its band."},
    {"ddfa_capacity", "capacity", write_plain, "The Shannon capacity of the band in use, in bit/s/Hz."},
    {"ddfa_evidence_ratio", "evidence", write_plain, "How near a move is, from 0 to 1."},
    {"ddfa_transmitters_heard", "heard", write_plain, "Other transmitters in the last valid scan."},
    {"ddfa_switches_total", "switches", write_plain, "Moves from one band to another."},
    {"ddfa_scans_total", "scans", write_plain, "Valid scans."},
    {"ddfa_scans_discarded_total", "discarded_scans", write_by_reason, "Scans that decided nothing."},
    {"ddfa_scan_age_seconds", "scan_age_s", write_plain, "Time since the last valid scan."},
    {"ddfa_scan_interval_seconds", "scan_interval_s", write_plain, "The mean time between scans at present."},
    {"ddfa_uptime_seconds", "uptime_s", write_plain, "Time since ddfad started."},
    {"ddfa_bursts_sent_total", "bursts.sent", write_plain, "Bursts sent."},
    {"ddfa_bursts_received_total", "bursts.received", write_plain, "Bursts accepted during scans."},
    {"ddfa_bursts_rejected_total", "bursts.rejected", write_by_reason, "Datagrams refused during scans."},
    {"ddfa_burst_loss_ratio", "bursts.loss", write_plain, "The estimated share of bursts lost on the way here."},
    {"ddfa_dwell_seconds", "bursts.dwell_s", write_plain, "How long a scan listens, as lengthened for loss."},
    {"ddfa_warning", "warning_codes", write_warnings, "1 for each warning that stands."},
    {"ddfa_warnings", "warning_codes", write_length, "How many warnings stand."},
};

char *metrics_render(const json_t *status)
{
    char *text = NULL;
    size_t size = 0;
    FILE *const stream = open_memstream(&text, &size);
    for (size_t i = 0; stream && i < ARRAY_LENGTH(metrics); i++)
        metrics[i].write(&(struct page){stream, status, &metrics[i], false}, find_field(status, metrics[i].field));
    if (!stream || fclose(stream) != 0) {
        log_error("out of memory");
        exit(EXIT_FAILURE);
    }
    return text;
}
