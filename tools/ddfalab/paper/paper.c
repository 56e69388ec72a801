#include "tools/ddfalab/paper/paper.h"

#include <inttypes.h>
#include <string.h>

#include "common/json.h"
#include "common/log.h"
#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/output/folder.h"
#include "tools/ddfalab/paper/inquiry.h"

#define LINE_WIDTH 80
#define SOURCE_WIDTH 15
#define STATEMENT_WIDTH 23
#define MEASURED_WIDTH 31
#define GAP 2

static const struct {
    const char *key, *source, *statement;
    enum premise premise;
} claims[CLAIMS] = {
    [CLAIM_CONVERGENCE] = {"convergence", "Theorem 4.1", "ends in a local minimum", PREMISE_EXACT},
    [CLAIM_POLYNOMIAL_TIME] = {"polynomial_time", "Theorem 4.1", "takes O(N^(eta + 2)) updates", PREMISE_PATH_LOSS},
    [CLAIM_UPPER_BOUND] = {"upper_bound", "Theorem 4.2", "ends at or below worst case / r", PREMISE_ORTHOGONAL},
    [CLAIM_LOWER_BOUND] = {"lower_bound", "Theorem 4.4", "no long line beats 2*zeta(eta)/(r*d)^eta", PREMISE_PATH_LOSS},
    [CLAIM_BOUND_REACHED] = {"bound_reached", "Theorem 4.5", "a long uniform line reaches that bound",
                             PREMISE_PATH_LOSS},
    [CLAIM_ALTERNATING] = {"alternating", "Theorem 4.6", "alternating is optimal with 2 bands", PREMISE_PATH_LOSS},
    [CLAIM_RATIO_ANY_LINE] = {"ratio_any_line", "Corollary 4.7", "within r^(eta-1)*(d/d_min)^eta of optimal",
                              PREMISE_PATH_LOSS},
    [CLAIM_RATIO_UNIFORM_LINE] = {"ratio_uniform_line", "Corollary 4.8", "within r^(eta-1) on a uniform line",
                                  PREMISE_PATH_LOSS},
    [CLAIM_CAPACITY_LINE] = {"capacity_line", "Figure 2a", "over 90 % of the capacity on a line", PREMISE_SIMULATED},
    [CLAIM_CAPACITY_GRID] = {"capacity_grid", "Figure 2b", "over 90 % on a grid", PREMISE_SIMULATED},
    [CLAIM_CAPACITY_HEX] = {"capacity_hex", "Figure 2c", "over 90 % on a hexagonal lattice", PREMISE_SIMULATED},
    [CLAIM_ONE_DB] = {"one_db", "Figure 3", "under 1 dB from alternating and the bound", PREMISE_SIMULATED},
    [CLAIM_NEAR_REUSE] = {"near_reuse", "Figure 4", "very close to 1:4 reuse", PREMISE_SIMULATED},
    [CLAIM_DECAY_RATE] = {"decay_rate", "Figure 5", "decays exponentially with rho = 3", PREMISE_SIMULATED},
    [CLAIM_VARIANCE] = {"variance", "Figure 6", "the variance follows the formula", PREMISE_SIMULATED},
    [CLAIM_STABILITY] = {"stability", "Section IV-D", "it is finite only if 8*(1 - alpha) < rho", PREMISE_SIMULATED},
};

static const char *verdict(const struct finding *finding)
{
    return finding->holds ? "holds" : "fails";
}

static void print_json(const struct inquiry *inquiry, FILE *out)
{
    for (enum claim claim = 0; claim < CLAIMS; claim++) {
        const struct finding *const finding = &inquiry->findings[claim];
        if (!inquiry_meets(inquiry, claims[claim].premise))
            continue;
        json_t *const line =
            json_pack("{ss ss ss so so ss ss ss? sI sI}", "claim", claims[claim].key, "source", claims[claim].source,
                      "statement", claims[claim].statement, "value", json_figure(finding->value.value),
                      "standard_error", json_figure(finding->value.error), "measured", finding->measured, "verdict",
                      verdict(finding), "condition", *finding->condition ? finding->condition : NULL, "seed",
                      (json_int_t)inquiry->request->seed, "runs", (json_int_t)inquiry->runs);
        json_object_update_missing(line, inquiry->request->json);
        json_print_line(line, out);
        json_decref(line);
    }
}

/* A later byte of a character in UTF-8. The only such character here is "±". */
static bool is_continuation(char byte)
{
    return (byte & 0xc0) == 0x80;
}

/* Formulas stay whole, and units stay with their numbers. */
static bool may_break(const char *at)
{
    return *at == ' ' && !strchr("+-=/", at[-1]) && !strchr("+-=/%", at[1]) && strncmp(at, " dB", 3) != 0 &&
           strncmp(at, " ±", strlen(" ±")) != 0 && !is_continuation(at[-1]);
}

/* Prints as many of the words as fit in width, and returns how many characters that were. */
static int print_words(const char **text, int width, FILE *out)
{
    int length = (int)strlen(*text);
    if (length > width)
        for (length = width; length > 1 && !may_break(*text + length);)
            length--;
    fprintf(out, "%.*s", length, *text);
    int characters = 0;
    for (int i = 0; i < length; i++)
        characters += !is_continuation((*text)[i]);
    *text += length + ((*text)[length] == ' ');
    return characters;
}

static void print_row(const char *source, const char *statement, const char *measured, const char *verdict_word,
                      FILE *out)
{
    for (; *statement || *measured; source = verdict_word = "") {
        fprintf(out, "%-*s", SOURCE_WIDTH, source);
        int blanks = STATEMENT_WIDTH + GAP - print_words(&statement, STATEMENT_WIDTH, out);
        if (*measured) {
            fprintf(out, "%*s", blanks, "");
            blanks = MEASURED_WIDTH + GAP - print_words(&measured, MEASURED_WIDTH, out);
        }
        fprintf(out, "%*s%s\n", *verdict_word ? blanks : 0, "", verdict_word);
    }
}

static void print_paragraph(const char *title, const char *text, FILE *out)
{
    fputs(*text ? "\n" : "", out);
    for (; *text; title = "") {
        fprintf(out, "%-*s", SOURCE_WIDTH, title);
        print_words(&text, LINE_WIDTH - SOURCE_WIDTH, out);
        fputc('\n', out);
    }
}

static void print_table(const struct inquiry *inquiry, FILE *out)
{
    fprintf(out, "Babadi and Tarokh, arXiv:0711.3247, over %u run%s from seed %" PRIu64 "\n", inquiry->runs,
            inquiry->runs == 1 ? "" : "s", inquiry->request->seed);
    if (!inquiry_meets(inquiry, PREMISE_EXACT))
        return;
    fputs(inquiry->runs > 1 ? "A figure after ± is a standard error.\n\n" : "\n", out);
    print_row("", "claim", "measured", "verdict", out);
    for (enum claim claim = 0; claim < CLAIMS; claim++)
        if (inquiry_meets(inquiry, claims[claim].premise))
            print_row(claims[claim].source, claims[claim].statement, inquiry->findings[claim].measured,
                      verdict(&inquiry->findings[claim]), out);
    for (enum claim claim = 0; claim < CLAIMS; claim++)
        if (inquiry_meets(inquiry, claims[claim].premise))
            print_paragraph(claims[claim].source, inquiry->findings[claim].condition, out);
}

/* One note for each reason. Beside JSON, the notes go to standard error. */
static void tell_left_out(const struct inquiry *inquiry, FILE *out)
{
    const struct channel *const channel = &inquiry->request->channel;
    const char *told = NULL;
    for (enum premise premise = 0; premise < PREMISES; premise++) {
        const char *const reason = premise_obstacle(premise, channel);
        if (!reason || reason == told)
            continue;
        told = reason;
        char note[512] = "";
        for (enum claim claim = 0; claim < CLAIMS; claim++) {
            const bool in_part = claim == CLAIM_POLYNOMIAL_TIME;
            if (premise_obstacle(claims[claim].premise, channel) == reason && !(in_part && *note))
                text_append(note, sizeof note, "%s%s%s", *note ? ", " : "", claims[claim].source,
                            in_part ? " (the number of updates)" : "");
        }
        text_append(note, sizeof note, ", because %s.", reason);
        if (inquiry->request->json)
            log_info("left out: %s", note);
        else
            print_paragraph("Left out", note, out);
    }
}

static void print_files(const char *folder, FILE *out)
{
    char printable[512];
    fprintf(out,
            "\nWrote figure2 to figure6, as .svg and .csv, to %s\n"
            "Capacity peaks at the start of Figure 2, while a cluster has a band to itself.\n",
            text_printable(printable, sizeof printable, folder));
}

bool paper_check(const struct paper_request *request, FILE *out, struct error *error)
{
    static void (*const experiments[])(struct inquiry *) = {inquire_dynamics, inquire_sizes, inquire_variance,
                                                            inquire_theorems};
    if (!folder_make(request->folder, error))
        return false;
    struct inquiry inquiry = {
        .request = request, .runs = request->runs ? request->runs : PAPER_DEFAULT_RUNS, .error = error};
    for (size_t i = 0; i < ARRAY_LENGTH(experiments); i++) {
        experiments[i](&inquiry);
        if (inquiry.unwritten)
            return false;
    }
    (request->json ? print_json : print_table)(&inquiry, out);
    tell_left_out(&inquiry, out);
    if (!request->json)
        print_files(request->folder, out);
    return true;
}
