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

static json_t *bands_json(const struct head *head)
{
    const struct band_list *const bands = &head->radio->bands;
    json_t *const array = json_array();
    for (size_t i = 0; i < bands->count; i++)
        json_array_append_new(array, scan_band_json(&head->scan.figures, bands->numbers[i],
                                                    node_estimate(head->node, bands->numbers[i])));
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

/* The bands are those that were configured, since "auto" rightly gives each access point a list of its own. Their order
 * makes no difference. */
static json_t *site_json(const struct head *head)
{
    const struct band_list *const listed = &head->config->cluster.bands;
    struct band_list rising = {0};
    for (unsigned band = 1; band < BAND_NUMBERS; band++)
        if (band_list_index(listed, (uint8_t)band) != NO_BAND)
            rising.numbers[rising.count++] = (uint8_t)band;
    json_t *const site = head->radio->ops->site ? head->radio->ops->site(head->radio) : json_object();
    set(site, "cluster.bands", json_string(rising.count > 0 ? band_list_format(&rising).text : "auto"));
    return site;
}

json_t *history_reply(const struct head *head)
{
    const struct history *const history = &head->node->saved.history;
    const struct moment now = moment_now();
    json_t *const moves = json_array();
    for (uint64_t i = history_first(history); i < history->count; i++) {
        const struct move *const move = history_at(history, i);
        const double age_s = isnan(move->uptime_s) ? fmax(now.wall_s - move->wall_s, 0) : now.uptime_s - move->uptime_s;
        json_array_append_new(moves, move_json(move, age_s));
    }
    return json_pack("{so}", "moves", moves);
}

json_t *status_json(const struct head *head)
{
    const struct node *const node = head->node;
    const struct moment now = moment_now();
    const double now_s = now.clock_s;
    const struct config *const config = node->config;
    const struct allocator_view view = node_view(node);
    const struct move *const move = history_latest(&node->saved.history);
    const bool scanned = head->scan.attempt > 0;
    const struct radio *const radio = head->radio;
    const struct link_quality quality =
        link_quality(radio->signal_mw, scanned && node->band ? head->scan.figures.power_mw[node->band] : NAN);
    json_t *const status = json_object();
    set(status, "name", json_text(config->cluster.name));
    set(status, "state", json_string(node->asleep ? "asleep" : node->band ? "active" : "listening"));
    set(status, "band", json_band(node->band));
    set(status, "settled", json_boolean(view.settled));
    set(status, "pinned", json_boolean(node->saved.pin));
    set(status, "policy", json_string(policy_names[config->allocator.policy]));
    set(status, "radio", json_string(radio_type_names[config->radio.type]));
    set(status, "scans", count_json(head->scans[SCAN_VALID]));
    set(status, "switches", count_json(node->switches));
    set(status, "scan_age_s", json_figure(scanned ? now_s - head->scan.ended_s : NAN));
    set(status, "uptime_s", json_figure(now_s - head->started_s));
    set(status, "bands", bands_json(head));
    warnings_append_json(&head->radio->warnings, status);
    warnings_append_json(&head->warnings, status);
    warnings_append_json(hook_warnings(head->hook), status);
    set(status, "reason", json_string(allocator_reason_name(view.reason)));
    set(status, "explanation", json_text(explain(head, &now).text));
    set(status, "notes", radio->note ? json_pack("[s]", radio->note) : json_array());
    set(status, "exploring", json_boolean(view.exploring));
    set(status, "dry_run", json_boolean(config->radio.dry_run));
    set(status, "advised_band", json_band(node->advised_band));
    set(status, "pending_band", json_band(node_announced_band(node)));
    set(status, "cannot_move", head->radio->cannot_move ? json_text(head->radio->cannot_move) : json_null());
    set(status, "evidence", json_figure(view.evidence));
    set(status, "evidence_band", json_band(view.evidence > 0 ? node->radio.bands.numbers[view.favoured] : 0));
    set(status, "hold_left_s", json_figure(node->started ? fmax(view.held_until_s - now_s, 0) : NAN));
    set(status, "move_time", json_figure(window_opening_s(node, &now)));
    set(status, "owner_band", json_band(radio->ops->mute ? 0 : node_owner_band(node)));
    set(status, "heard", scanned && config->radio.type != RADIO_EXEC ? count_json(head->radio->heard) : json_null());
    set(status, "scan_start_age_s", json_figure(scanned ? now_s - head->scan.began_s : NAN));
    set(status, "switch_age_s", json_figure(move ? now.uptime_s - move->uptime_s : NAN));
    set(status, "scan_interval_s", json_figure(view.scan_interval_s));
    set(status, "noise_db", json_figure(view.noise_db));
    set(status, "patience_scans", count_json(view.patience_scans));
    set(status, "discarded_scans", counts_json(discard_names, head->scans, SCAN_RESULTS));
    set(status, "bursts", bursts_json(head->radio->bursts));
    set(status, "sinr_db", json_figure(quality.sinr_db));
    set(status, "capacity", json_figure(quality.capacity));
    set(status, "spectrum_ghz", radio->spectrum_ghz ? json_integer(radio->spectrum_ghz) : json_null());
    set(status, "site", site_json(head));
    set(status, "time", json_figure(round(1e2 * now.wall_s) / 1e2));
    set(status, "version", json_string(PACKAGE_VERSION));
    return status;
}
