#include "tools/ddfalab/compare/ranking.h"

#include "common/text.h"

/* Plans that differ by a smaller share are equal but for rounding. */
#define TIE 1e-6

struct pair {
    const struct ranked_plan *louder, *quieter; /* NULL if there is no such pair */
};

static double capacity_of(const struct score *score)
{
    return score->capacity;
}

static double airtime_of(const struct score *score)
{
    return score->airtime;
}

/* The clearest case of a plan that has more interference than another, and yet a higher figure. */
static struct pair find_disagreement(const struct ranked_plan *plans, size_t count,
                                     double (*figure)(const struct score *))
{
    struct pair pair = {0};
    double most = 0;
    for (const struct ranked_plan *a = plans; a < plans + count; a++) {
        for (const struct ranked_plan *b = plans; b < plans + count; b++) {
            const double quieter_by = 1 - b->score.interference_mw / a->score.interference_mw;
            const double lead = figure(&a->score) / figure(&b->score) - 1;
            if (quieter_by > TIE && lead > TIE && quieter_by * lead > most) {
                most = quieter_by * lead;
                pair = (struct pair){a, b};
            }
        }
    }
    return pair;
}

static void explain_capacity(struct pair pair, struct ranking_note *note)
{
    const double harmonic_share = pair.louder->score.harmonic_capacity / pair.quieter->score.harmonic_capacity;
    text_append(note->text, sizeof note->text,
                "Capacity is a mean, which a few quiet clusters can lift while the others lose,\n"
                "above all one that has a band to itself. That is why \"%s\"\n"
                "has more capacity than \"%s\", despite more interference.\n",
                pair.louder->title, pair.quieter->title);
    if (harmonic_share < 1)
        text_append(note->text, sizeof note->text,
                    "By the harmonic mean, which no one cluster can lift, it has %.1f %% as much.\n",
                    100 * harmonic_share);
}

struct ranking_note ranking_explain(const struct model *model, const struct ranked_plan *plans, size_t count)
{
    const struct pair by_airtime = find_disagreement(plans, count, airtime_of);
    const struct pair by_capacity = find_disagreement(plans, count, capacity_of);
    struct ranking_note note = {""};
    if (by_airtime.louder || by_capacity.louder)
        text_append(note.text, sizeof note.text, "The scores disagree. Rank the plans by %s, which ddfa chooses by.\n",
                    model->unit == COST_AIRTIME ? "airtime" : "interference");
    if (by_airtime.louder)
        text_append(note.text, sizeof note.text,
                    "Airtime counts how many neighbours take turns, however faint they are, while\n"
                    "interference counts how loud they are.\n");
    if (by_capacity.louder)
        explain_capacity(by_capacity, &note);
    return note;
}
