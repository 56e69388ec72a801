#include "tools/ddfalab/compare/ranking.h"

#include "common/text.h"

/* Plans that differ by a smaller share are equal but for rounding. */
#define TIE 1e-6

/* By what share the worse plan leads in the score that flatters it most. */
static double false_lead(const struct score *worse, const struct score *better)
{
    return fmax(fmax(worse->capacity / better->capacity, worse->airtime / better->airtime),
                better->interference_mw / worse->interference_mw) -
           1;
}

static void explain_capacity(const struct ranked_plan *worse, const struct ranked_plan *better,
                             struct ranking_note *note)
{
    const double harmonic_share = worse->score.harmonic_capacity / better->score.harmonic_capacity;
    text_append(note->text, sizeof note->text,
                "Rank the plans by interference. Capacity is a mean, which a few quiet clusters\n"
                "can lift while the others lose, above all one that has a band to itself.\n"
                "For example, \"%s\" shows more capacity\nthan \"%s\", although it has more interference.\n",
                worse->title, better->title);
    if (harmonic_share < 1)
        text_append(note->text, sizeof note->text,
                    "By the harmonic mean, which no one cluster can lift, it has %.1f %% as much.\n",
                    100 * harmonic_share);
}

struct ranking_note ranking_explain(const struct model *model, const struct ranked_plan *plans, size_t count)
{
    const struct ranked_plan *worse = NULL, *better = NULL;
    double most = 0;
    for (const struct ranked_plan *a = plans; a < plans + count; a++) {
        for (const struct ranked_plan *b = plans; b < plans + count; b++) {
            const double gain = score_gain(model, &b->score, &a->score), lead = false_lead(&a->score, &b->score);
            if (gain > TIE && lead > TIE && gain * lead > most) {
                most = gain * lead;
                worse = a;
                better = b;
            }
        }
    }
    struct ranking_note note = {""};
    if (worse && model->air)
        text_append(note.text, sizeof note.text,
                    "Rank the plans by %s, which these radios choose by. The scores disagree\n"
                    "because airtime counts how many neighbours take turns, however faint they are,\n"
                    "while interference counts how loud they are.\n",
                    model->unit == COST_AIRTIME ? "airtime" : "interference");
    else if (worse)
        explain_capacity(worse, better, &note);
    return note;
}
