#include "tools/ddfactl/display.h"

#include <string.h>

#include "common/json.h"
#include "common/text.h"
#include "common/units.h"

#define JUST_NOW_S 0.1

const char *display_mood(const json_t *status)
{
    const char *const state = json_get_text(status, "state");
    if (strcmp(state, "active") != 0)
        return state;
    if (!isnan(json_get_figure(status, "pending_band")))
        return "move pending";
    if (json_get_flag(status, "pinned"))
        return "pinned";
    if (json_get_flag(status, "exploring"))
        return "exploring";
    return json_get_flag(status, "settled") ? "settled" : "not settled";
}

void display_headline(const json_t *status, FILE *out)
{
    const double band = json_get_figure(status, "band");
    display_style(STYLE_BOLD, out);
    display_text(json_get_text(status, "name"), out);
    fputs(": ", out);
    if (!isnan(band))
        fprintf(out, "band %.0f, ", band);
    display_style(json_get_flag(status, "settled") ? STYLE_GREEN : STYLE_YELLOW, out);
    display_text(display_mood(status), out);
    display_style(STYLE_PLAIN, out);
    if (json_get_flag(status, "dry_run"))
        fputs(" (dry run)", out);
    else if (*json_get_text(status, "cannot_move"))
        fputs(" (only measures)", out);
}

void display_warnings(const json_t *status, FILE *out)
{
    size_t i = 0;
    const json_t *warning = NULL;
    json_array_foreach (json_object_get(status, "warnings"), i, warning) {
        display_style(STYLE_YELLOW, out);
        fputs("  warning: ", out);
        display_style(STYLE_PLAIN, out);
        display_text(json_is_string(warning) ? json_string_value(warning) : "", out);
        fputc('\n', out);
    }
}

/* Such as ", 12 rejected (10 key, 2 stale)"; nothing if all the counts are zero. */
static void display_counts(const json_t *counts, const char *what, FILE *out)
{
    char parts[512] = "";
    double total = 0;
    const char *name = NULL;
    const json_t *count = NULL;
    json_object_foreach ((json_t *)counts, name, count) {
        if (json_number_value(count) > 0)
            text_append(parts, sizeof parts, "%s%s: %.0f", total > 0 ? ", " : "", name, json_number_value(count));
        total += json_number_value(count);
    }
    if (total > 0) {
        fprintf(out, ", %.0f %s (", total, what);
        display_text(parts, out);
        fputc(')', out);
    }
}

static void display_age(const char *what, double age_s, FILE *out)
{
    if (age_s < JUST_NOW_S)
        fprintf(out, ", %s just now", what);
    else if (!isnan(age_s))
        fprintf(out, ", %s %s ago", what, format_duration(age_s).text);
}

/* How near it is to moving. An older daemon does not say. */
static void display_outlook(const json_t *status, FILE *out)
{
    const double evidence = json_get_figure(status, "evidence"), hold_left_s = json_get_figure(status, "hold_left_s");
    if (isnan(evidence) || json_get_flag(status, "pinned") || !isnan(json_get_figure(status, "pending_band")))
        return;
    if (evidence >= 0.005)
        fprintf(out, "\n  next    band %.0f has %.0f %% of the evidence that a move needs",
                json_get_figure(status, "evidence_band"), 100 * evidence);
    else
        fputs("\n  next    no evidence for a move", out);
    if (hold_left_s > 0)
        fprintf(out, "; none is allowed for another %s", format_duration(hold_left_s).text);
}

static void display_figures(const json_t *status, FILE *out)
{
    const double switches = json_get_figure(status, "switches"), heard = json_get_figure(status, "heard");
    fprintf(out, "  scans   %.0f", json_get_figure(status, "scans"));
    display_age("the last", json_get_figure(status, "scan_age_s"), out);
    fprintf(out, ", about every %s", format_duration(json_get_figure(status, "scan_interval_s")).text);
    display_counts(json_object_get(status, "discarded_scans"), "discarded", out);
    fprintf(out, "\n  moves   %.0f", switches);
    display_age("the last", switches > 0 ? json_get_figure(status, "switch_age_s") : NAN, out);
    display_outlook(status, out);
    if (!isnan(heard)) {
        const json_t *const bursts = json_object_get(status, "bursts");
        fprintf(out, "\n  heard   %.0f other%s", heard, heard == 1 ? "" : "s");
        if (json_get_figure(bursts, "loss") >= 0.005)
            fprintf(out, ", %.0f %% of bursts lost", 100 * json_get_figure(bursts, "loss"));
        display_counts(json_object_get(bursts, "rejected"), "bursts rejected", out);
    }
    fputs("\n  daemon  ", out);
    display_text(json_get_text(status, "radio"), out);
    fputs(" radio, ", out);
    display_text(json_get_text(status, "policy"), out);
    fprintf(out, " policy, up %s\n", format_duration(json_get_figure(status, "uptime_s")).text);
}

static void display_notes(const json_t *status, FILE *out)
{
    size_t i = 0;
    const json_t *note = NULL;
    json_array_foreach (json_object_get(status, "notes"), i, note) {
        fputs("  note: ", out);
        display_text(json_is_string(note) ? json_string_value(note) : "", out);
        fputc('\n', out);
    }
}

void display_status(const json_t *status, FILE *out)
{
    display_headline(status, out);
    fputs("\n  ", out);
    display_text(json_get_text(status, "explanation"), out);
    fputs("\n", out);
    display_warnings(status, out);
    display_notes(status, out);
    fputs("\n", out);
    display_bands(status, out);
    fputs("\n", out);
    display_figures(status, out);
}
