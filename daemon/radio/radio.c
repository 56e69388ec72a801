#include "daemon/radio/radio.h"

#include "common/text.h"

/* Discarded scans in a row that someone who waits for a scan sits through. */
#define SCAN_TRIES 5

const char *const rejection_names[REJECTIONS] = {
    [REJECTED_MALFORMED] = "malformed", [REJECTED_VERSION] = "version", [REJECTED_KEY] = "key",
    [REJECTED_VALUES] = "values",       [REJECTED_STALE] = "stale",     [REJECTED_DESTINATION] = "destination",
    [REJECTED_TOO_MANY] = "too_many",
};

const char *scan_failure(enum scan_result result, uint64_t tries)
{
    if (result == SCAN_FAILED)
        return "the scan failed";
    if (result == SCAN_POSTPONED)
        return "the scan was put off, as clients are busy; try again later";
    return tries >= SCAN_TRIES ? "scan after scan was discarded, as this host is overloaded" : NULL;
}

void radio_explain(const struct radio *radio, const char *what, struct error *error)
{
    error_format(error, "%s", what);
    if (!radio->ready && radio->occupied)
        text_append(error->text, sizeof error->text, "; it waits while %s", radio->occupied);
    for (size_t i = 0; i < radio->warnings.count; i++)
        if (radio->warnings.entries[i].raised)
            text_append(error->text, sizeof error->text, "; %s", radio->warnings.entries[i].text);
}
