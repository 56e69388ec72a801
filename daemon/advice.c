#include "daemon/advice.h"

#include <stdlib.h>
#include <string.h>

#include "common/display.h"
#include "common/json.h"
#include "common/options.h"
#include "common/text.h"
#include "common/units.h"
#include "daemon/scan.h"

/* A gain below this many standard errors is no reason to move. It is above the usual two because the best of many equal
 * bands is itself a lucky draw. */
#define SURE_ERRORS 3.0
/* A gain that would not move the daemon in so many scans is too small to advise. */
#define TRIAL_SCANS 100

/* Welford's method. */
static void mean_add(struct mean *mean, double value)
{
    if (isnan(value))
        return;
    const double step = value - mean->value;
    mean->value += step / ++mean->count;
    mean->squares += step * (value - mean->value);
}

static double mean_of(const struct mean *mean)
{
    return mean->count > 0 ? mean->value : NAN;
}

/* The standard error as a share of the mean; 0 for a single reading. */
static double relative_error(const struct mean *mean)
{
    return mean->count > 1 ? sqrt(mean->squares / (mean->count - 1) / mean->count) / mean->value : 0;
}

void survey_add(struct survey *survey, const struct scan *scan)
{
    survey->scans++;
    survey->unit = scan->unit;
    survey->caveats[scan->caveat]++;
    for (size_t band = 0; band < BAND_NUMBERS; band++) {
        const struct airtime *const airtime = &scan->airtime[band];
        mean_add(&survey->power_mw[band], scan->power_mw[band]);
        mean_add(&survey->cost[band], scan->cost[band]);
        mean_add(&survey->share[band], airtime->share);
        mean_add(&survey->busy[band], airtime->busy);
        mean_add(&survey->neighbours[band], isnan(airtime->cost) ? NAN : (double)airtime->neighbours);
        mean_add(&survey->unmatched[band], isnan(airtime->cost) ? NAN : (double)airtime->unmatched);
    }
}

static void average(const struct survey *survey, struct scan *scan)
{
    scan_init(scan, SCAN_VALID);
    scan->unit = survey->unit;
    /* Two bands may read alike by chance in one scan of ten, so a caveat needs most of them. */
    for (enum scan_caveat caveat = 0; caveat < CAVEATS; caveat++)
        scan->caveat = 2 * survey->caveats[caveat] >= survey->scans ? caveat : scan->caveat;
    for (size_t band = 0; band < BAND_NUMBERS; band++) {
        scan->power_mw[band] = mean_of(&survey->power_mw[band]);
        scan->cost[band] = mean_of(&survey->cost[band]);
        scan->airtime[band] = (struct airtime){.cost = survey->share[band].count ? scan->cost[band] : NAN,
                                               .share = mean_of(&survey->share[band]),
                                               .busy = mean_of(&survey->busy[band]),
                                               .neighbours = (uint32_t)lround(survey->neighbours[band].value),
                                               .unmatched = (uint32_t)lround(survey->unmatched[band].value)};
    }
}

struct choice {
    uint8_t own, rival; /* band numbers */
    bool move;
    enum allocator_reason reason;
    enum scan_caveat caveat;
};

/* The mean is put to a node in a dry run, as if the air stayed as it is. Time plays no part. */
static struct choice choose(const struct scan *scan, const struct band_list *bands, const struct config *config,
                            uint8_t own)
{
    struct config at_once = *config;
    at_once.allocator.policy = POLICY_ARGMIN;
    at_once.move_window = (struct window){0};
    at_once.radio.dry_run = true;
    const struct moment now = {0};
    struct node *const node = node_create(&at_once, &(struct saved_state){0}, 0, "", &now);
    const struct radio_traits traits = {.ready = true, .bands = *bands, .kind = 1, .tells_band = true};
    node_tell(node, &(struct node_input){.kind = INPUT_RADIO, .band = own, .traits = traits});
    for (unsigned i = 0; i < TRIAL_SCANS && !node->advised_band; i++)
        node_tell(node, &(struct node_input){.kind = INPUT_SCAN, .scan = scan});
    const struct allocator_view view = node_view(node);
    const uint8_t rival = view.rival == NO_BAND ? 0 : bands->numbers[view.rival], advised = node->advised_band;
    const struct choice choice = {own, advised ? advised : rival, advised != 0, view.reason, node->caveat};
    node_destroy(node);
    return choice;
}

/* Words the choice, and withdraws a move that chance could explain. */
static struct error word(struct choice *choice, const struct survey *survey, const struct scan *scan,
                         const struct config *config, bool listed)
{
    const struct mean *const figures = survey->cost;
    const struct mean *const own = &figures[choice->own], *const rival = &figures[choice->rival];
    const struct scan_words words =
        scan_compare(scan, config, choice->own, mean_of(own), choice->rival, mean_of(rival));
    const double gain_db =
        to_db(mean_of(own) / mean_of(rival)) + config->bias_db[choice->own] - config->bias_db[choice->rival];
    const double chance_db = to_db(exp(SURE_ERRORS * hypot(relative_error(own), relative_error(rival))));
    const char *const noun = scan_noun(scan);
    struct error out;
    if (choice->caveat) {
        error_format(&out, "Stay on %s %u, as %s.", noun, choice->own, scan_caveat_words(scan->caveat));
    } else if (choice->move && listed && gain_db < chance_db) {
        choice->move = false;
        error_format(&out, "Stay on %s %u for now: %s, but the readings vary too much to tell; weigh more scans.", noun,
                     choice->own, words.text);
    } else if (choice->move && choice->own && !listed) {
        error_format(&out, "Move to %s %u, as %u is not among the bands: %s.", noun, choice->rival, choice->own,
                     words.text);
    } else if (choice->move) {
        error_format(&out, "%s %s %u: %s.", choice->own ? "Move to" : "Take", noun, choice->rival, words.text);
    } else {
        error_format(&out, "Stay on %s %u%s: %s.", noun, choice->own,
                     choice->reason == REASON_GOOD_ENOUGH     ? ", which is good enough"
                     : choice->reason == REASON_WITHIN_MARGIN ? ", as the gain is within the margin"
                     : choice->reason == REASON_AVERAGING     ? ", as the gain is too small"
                                                              : "",
                     words.text);
    }
    return out;
}

json_t *advice_json(const struct survey *survey, const struct radio *radio, const struct config *config,
                    struct error *error)
{
    struct scan scan;
    average(survey, &scan);
    /* Of a radio that cannot tell its band, we take the operator's word. */
    const uint8_t stated = config->cluster.initial_band ? config->cluster.initial_band : config->cluster.fallback_band;
    const uint8_t own = radio->band ? radio->band : stated;
    struct choice choice = choose(&scan, &radio->bands, config, own);
    if (choice.reason == REASON_UNMEASURED && !choice.caveat) {
        radio_explain(radio, "the scans had no figure for the radio's own band, so there is nothing to compare", error);
        return NULL;
    }
    const struct error sentence = word(&choice, survey, &scan, config, band_list_index(&radio->bands, own) != NO_BAND);
    json_t *const bands = json_array();
    for (size_t i = 0; i < radio->bands.count; i++)
        json_array_append_new(bands, scan_band_json(&scan, radio->bands.numbers[i], NAN));
    json_t *const advice =
        json_pack("{so so sb so ss si so so}", "band", json_band(own), "advised_band",
                  json_band(choice.move ? choice.rival : own), "move", choice.move, "explanation",
                  json_text(sentence.text), "radio", radio_type_names[config->radio.type], "scans", (int)survey->scans,
                  "bands", bands, "cannot_move", radio->cannot_move ? json_text(radio->cannot_move) : json_null());
    warnings_append_json(&radio->warnings, advice);
    json_object_set_new(advice, "notes", json_array());
    if (radio->ops->annotate)
        radio->ops->annotate(radio, &scan, advice);
    return advice;
}

void advice_print(const json_t *advice, FILE *out)
{
    display_bands(advice, out);
    fputc('\n', out);
    display_style(STYLE_BOLD, out);
    display_text(json_get_text(advice, "explanation"), out);
    display_style(STYLE_PLAIN, out);
    fputc('\n', out);
    size_t i = 0;
    const json_t *note = NULL;
    json_array_foreach (json_object_get(advice, "notes"), i, note) {
        display_text(json_string_value(note), out);
        fputc('\n', out);
    }
    if (*json_get_text(advice, "cannot_move"))
        fprintf(out, "ddfad could not move this radio, as %s.\n", json_get_text(advice, "cannot_move"));
    if (strcmp(json_get_text(advice, "radio"), "multicast") == 0)
        fputs("These bands are emulated. For an access point, add --set radio.type=wifi.\n", out);
    else if (json_get_figure(advice, "scans") == 1)
        fputs("That is one scan, and the air changes: --once=10 weighs ten.\n", out);
}
