/* What each control request does. One that takes time is asked again after every change, until it has a reply. */
#include <stdlib.h>

#include "common/json.h"
#include "daemon/control/heard.h"
#include "daemon/daemon.h"
#include "daemon/service/metrics.h"
#include "daemon/status.h"

/* The reply promises that the change would survive kill -9. */
static json_t *saved_status_reply(struct daemon *daemon)
{
    struct error error;
    const enum store_progress progress = daemon_save(daemon, &error);
    if (progress != STORE_FAILED)
        return progress == STORE_CURRENT ? daemon_status(daemon) : NULL;
    error_format_prefix(&error, "that holds for now, but a restart would undo it until there is room or "
                                "daemon.state_file is corrected");
    return error_reply(error.text);
}

static json_t *radio_error_reply(const struct head *head, const char *what)
{
    struct error error;
    radio_explain(head->radio, what, &error);
    return error_reply(error.text);
}

static json_t *metrics(struct daemon *daemon)
{
    json_t *const status = daemon_status(daemon);
    char *const page = metrics_render(status);
    json_decref(status);
    json_t *const reply = json_pack("{so}", "metrics", json_text(page));
    free(page);
    return reply;
}

static json_t *scan(struct daemon *daemon, struct request *request)
{
    struct head *const head = daemon->head;
    if (!request->begun)
        request->ticket = head->scans_begun + 1;
    if (head->scan.attempt >= request->ticket)
        return daemon_status(daemon);
    if (head->node->asleep)
        return error_reply("the cluster is asleep; run \"ddfactl wake\" first");
    if (!head->radio->ready)
        return radio_error_reply(head, "the radio is not ready");
    const char *const failure = head->scans_ended < request->ticket
                                    ? NULL
                                    : scan_failure(head->last_result, head->scans_ended - request->ticket + 1);
    if (failure)
        return radio_error_reply(head, failure);
    if (head->scans_begun < request->ticket || head->activity != HEAD_SCANNING)
        head_request_scan(head);
    return NULL;
}

/* An unpin is a pin to band 0. */
static json_t *pin(struct daemon *daemon, struct request *request)
{
    struct head *const head = daemon->head;
    const uint8_t band = request->kind == REQUEST_PIN ? request->band : 0;
    struct error error;
    if (!request->begun) {
        request->ticket = head->node->pin_refusals;
        if (!head_pin(head, band, &error))
            return error_reply(error.text);
        state_store_retry(daemon->store);
    }
    if (head->node->saved.pin != band || (band && node_only_measures(head->node)))
        return error_reply("another command or a reload undid this one; \"ddfactl status\" shows what holds now");
    const uint8_t bound_for = node_announced_band(head->node) ? node_announced_band(head->node) : head->node->band;
    if (!band || (bound_for == band && head->activity < HEAD_PREPARING))
        return saved_status_reply(daemon);
    if (head->node->pin_refusals > request->ticket || !head->radio->ready)
        return radio_error_reply(head, "the radio did not move, and is asked again until \"ddfactl unpin\"");
    return NULL;
}

static json_t *reload(struct daemon *daemon, struct request *request)
{
    if (!request->begun) {
        request->ticket = daemon->reloads + 1;
        daemon_request_reload(daemon);
    }
    if (daemon->reloads < request->ticket)
        return NULL;
    if (daemon->reloaded) {
        /* A unit may name other key files than those that a reload looks at. */
        json_t *const status = daemon_status(daemon);
        json_object_set_new(status, "keys_need_restart", json_boolean(daemon->setup->credentials.expected[0]));
        return status;
    }
    struct error error = daemon->reload_error;
    error_format_prefix(&error, "reload failed, so the old configuration stays");
    return error_reply(error.text);
}

json_t *daemon_handle_request(void *context, struct request *request)
{
    struct daemon *const daemon = context;
    switch (request->kind) {
    case REQUEST_HISTORY:
        return history_reply(daemon->head);
    case REQUEST_HEARD:
        return heard_reply(daemon->head->radio);
    case REQUEST_METRICS:
        return metrics(daemon);
    case REQUEST_SCAN:
        return scan(daemon, request);
    case REQUEST_SLEEP:
    case REQUEST_WAKE:
        head_set_asleep(daemon->head, request->kind == REQUEST_SLEEP);
        return daemon_status(daemon);
    case REQUEST_PIN:
    case REQUEST_UNPIN:
        return pin(daemon, request);
    case REQUEST_RELOAD:
        return reload(daemon, request);
    default:
        return daemon_status(daemon);
    }
}
