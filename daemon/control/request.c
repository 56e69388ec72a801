#include "daemon/control/request.h"

#include <string.h>

#include "common/bands.h"
#include "common/json.h"
#include "common/text.h"

static const char *const names[REQUEST_KINDS + 1] = {
    [REQUEST_STATUS] = "status",   [REQUEST_WATCH] = "watch", [REQUEST_HISTORY] = "history",
    [REQUEST_METRICS] = "metrics", [REQUEST_SCAN] = "scan",   [REQUEST_SLEEP] = "sleep",
    [REQUEST_WAKE] = "wake",       [REQUEST_PIN] = "pin",     [REQUEST_UNPIN] = "unpin",
    [REQUEST_RELOAD] = "reload",   [REQUEST_HEARD] = "heard",
};

static bool read_fields(const json_t *object, struct request *request, struct error *error)
{
    const char *const command = json_get_text(object, "command");
    while (request->kind < REQUEST_KINDS && strcmp(command, names[request->kind]) != 0)
        request->kind++;
    if (request->kind == REQUEST_KINDS) {
        error_format(error, "unknown command \"%.40s\"; set \"command\" to one of", command);
        for (size_t i = 0; names[i]; i++)
            text_append(error->text, sizeof error->text, "%s %s", i ? "," : "", names[i]);
        return false;
    }
    const double band = json_get_figure(object, "band");
    if (band >= 1 && band < BAND_NUMBERS && band == (uint8_t)band)
        request->band = (uint8_t)band;
    return request->kind != REQUEST_PIN || request->band ||
           fail(error, "pin needs a band from 1 to 255; send {\"command\": \"pin\", \"band\": 2}");
}

bool request_parse(const char *line, size_t size, struct request *request, struct error *error)
{
    *request = (struct request){0};
    json_t *const object = json_loadb(line, size, JSON_REJECT_DUPLICATES, NULL);
    const bool parsed =
        json_is_object(object)
            ? read_fields(object, request, error)
            : fail(error, "the request is not a JSON object; send one on a line, such as {\"command\": \"status\"}");
    json_decref(object);
    return parsed;
}
