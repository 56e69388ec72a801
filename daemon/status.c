#include "daemon/status.h"

#include "common/json.h"
#include "common/link_quality.h"
#include "common/options.h"
#include "daemon/explanation.h"
#include "daemon/scan.h"

static const char *const discard_names[SCAN_RESULTS] = {
    [SCAN_FAILED] = "failed", [SCAN_OVERFLOWED] = "overflowed", [SCAN_STALLED] = "stalled"};

static void set(json_t *object, const char *key, json_t *value)
{
    json_object_set_new_nocheck(object, key, value);
}

static json_t *count_json(uint64_t count)
{
    return json_integer((json_int_t)count);
}

static json_t *counts_json(const char *const *names, const uint64_t *counts, size_t length)
{
    json_t *const object = json_object();
    for (size_t i = 0; i < length; i++)
        if (names[i])
            set(object, names[i], count_json(counts[i]));
    return object;
}

static json_t *bands_json(const struct node *node)
{
    const struct band_list *const bands = &node->radio->bands;
    json_t *const array = json_array();
    for (size_t i = 0; i < bands->count; i++)
        json_array_append_new(
            array, scan_band_json(&node->scan.figures, bands->numbers[i], node_estimate(node, bands->numbers[i])));
    return array;
}

static json_t *bursts_json(const struct burst_counters *bursts)
{
    if (!bursts)
        return json_null();
    json_t *const object = json_object();
    set(object, "sent", count_json(bursts->sent));
    set(object, "received", count_json(bursts->received));
    set(object, "loss", json_figure(bursts->loss));
    set(object, "dwell_s", json_figure(bursts->dwell_s));
    set(object, "rejected", counts_json(rejection_names, bursts->rejected, REJECTIONS));
    return object;
}

json_t *status_json(const struct node *node, double now_s)
{
    const struct config *const config = node->config;
    const struct allocator_view view = node_view(node);
    const struct move *const move = history_latest(&node->history);
    const bool scanned = node->scan.attempt > 0;
    const struct radio *const radio = node->radio;
    const struct link_quality quality =
        link_quality(radio->signal_mw, scanned && node->band ? node->scan.figures.power_mw[node->band] : NAN);
    json_t *const status = json_object();
    set(status, "name", json_text(config->cluster.name));
    set(status, "state", json_string(allocator_state_name(view.state)));
    set(status, "band", json_band(node->band));
    set(status, "settled", json_boolean(view.settled));
    set(status, "pinned", json_boolean(node->saved.pin));
    set(status, "policy", json_string(policy_names[config->allocator.policy]));
    set(status, "radio", json_string(radio_type_names[config->radio.type]));
    set(status, "scans", count_json(node->scans[SCAN_VALID]));
    set(status, "switches", count_json(node->switches));
    set(status, "scan_age_s", json_figure(scanned ? now_s - node->scan.ended_s : NAN));
    set(status, "uptime_s", json_figure(now_s - node->started_s));
    set(status, "bands", bands_json(node));
    warnings_append_json(&node->radio->warnings, status);
    warnings_append_json(&node->warnings, status);
    set(status, "reason", json_string(allocator_reason_name(view.reason)));
    set(status, "explanation", json_text(explain(node, now_s).text));
    set(status, "exploring", json_boolean(view.exploring));
    set(status, "dry_run", json_boolean(config->radio.dry_run));
    set(status, "advised_band", json_band(node->advised_band));
    set(status, "pending_band", json_band(node->radio->pending_band));
    set(status, "cannot_move", node->radio->cannot_move ? json_text(node->radio->cannot_move) : json_null());
    set(status, "evidence", json_figure(view.evidence));
    set(status, "evidence_band", json_band(view.evidence > 0 ? node->bands.numbers[view.favoured] : 0));
    set(status, "hold_left_s", json_figure(node->allocator ? fmax(view.held_until_s - now_s, 0) : NAN));
    set(status, "heard", scanned && config->radio.type != RADIO_EXEC ? count_json(node->radio->heard) : json_null());
    set(status, "scan_start_age_s", json_figure(scanned ? now_s - node->scan.began_s : NAN));
    set(status, "switch_age_s", json_figure(move ? now_s - move->time_s : NAN));
    set(status, "scan_interval_s", json_figure(view.scan_interval_s));
    set(status, "noise_db", json_figure(view.noise_db));
    set(status, "patience_scans", count_json(view.patience_scans));
    set(status, "discarded_scans", counts_json(discard_names, node->scans, SCAN_RESULTS));
    set(status, "bursts", bursts_json(node->radio->bursts));
    set(status, "sinr_db", json_figure(quality.sinr_db));
    set(status, "capacity", json_figure(quality.capacity));
    set(status, "spectrum_ghz", radio->spectrum_ghz ? json_integer(radio->spectrum_ghz) : json_null());
    set(status, "site", radio->ops->site ? radio->ops->site(radio) : json_object());
    set(status, "version", json_string(PACKAGE_VERSION));
    return status;
}
