#include "tools/ddfalab/commands/arguments.h"

#include <iconv.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/options.h"
#include "common/text.h"
#include "common/units.h"
#include "tools/ddfalab/commands/flags.h"
#include "tools/ddfalab/sites/columns.h"
#include "tools/ddfalab/sites/generate.h"

#define RUNS_MAX 1000000
#define SEED_MAX UINT64_C(9000000000000000000) /* with every run's seed still a signed integer in JSON */
#define CHURN_MAX_PER_S 1000
#define SPAN_MAX_S (365 * 86400.0)

const char *const start_names[] = {[START_SAME] = "same", [START_RANDOM] = "random", [START_LISTEN] = "listen", NULL};

static bool read_choice(const char *value, const char *const *choices, size_t *index, struct error *error)
{
    char list[128] = "";
    for (*index = 0; choices[*index]; ++*index) {
        if (strcasecmp(value, choices[*index]) == 0)
            return true;
        text_append(list, sizeof list, "%s%s", *index == 0 ? "" : choices[*index + 1] ? ", " : " or ", choices[*index]);
    }
    const char *const nearest = text_nearest(value, choices);
    if (nearest)
        return fail(error, "\"%.80s\" is not one of %s; did you mean %s?", value, list, nearest);
    return fail(error, "\"%.80s\" is not one of %s", value, list);
}

static bool read_whole(const char *value, uint64_t least, uint64_t most, uint64_t *number, struct error *error)
{
    return (parse_unsigned(value, number) && *number >= least && *number <= most) ||
           fail(error, "\"%.80s\" is not a whole number from %" PRIu64 " to %" PRIu64, value, least, most);
}

static bool read_span(const char *value, bool may_be_zero, double *span_s, struct error *error)
{
    return (parse_duration(value, span_s) && (may_be_zero ? *span_s >= 0 : *span_s > 0) && *span_s <= SPAN_MAX_S) ||
           fail(error, "\"%.80s\" is not a time %s 0 and up to a year, such as 250ms, 30s or 2h", value,
                may_be_zero ? "from" : "above");
}

static bool add_setting(struct arguments *arguments, char *setting)
{
    arguments->settings[arguments->setting_count++] = setting;
    return true;
}

static bool take_bands(struct arguments *arguments, const char *value, struct error *error)
{
    uint64_t count = 0;
    struct band_list bands;
    if (!parse_unsigned(value, &count))
        return band_list_parse(value, &bands, error) && add_setting(arguments, xasprintf("cluster.bands=%s", value));
    if (count < BANDS_MIN || count > BANDS_MAX)
        return fail(error, "%s is not a count from %d to %d; to name the bands, list them, as in 1,6,11", value,
                    BANDS_MIN, BANDS_MAX);
    return add_setting(arguments, xasprintf("cluster.bands=1-%" PRIu64, count));
}

static bool check_encoding(const char *name, struct error *error)
{
    iconv_t converter = iconv_open("UTF-8", name);
    if ((intptr_t)converter == -1)
        return fail(error, "\"%.80s\" is unknown; iconv -l lists the names, such as CP1251", name);
    iconv_close(converter);
    return true;
}

static void take_switch(struct arguments *arguments, enum flag flag)
{
    arguments->keep |= flag == FLAG_KEEP;
    arguments->skip_bad_rows |= flag == FLAG_SKIP_BAD_ROWS;
    arguments->json |= flag == FLAG_JSON;
    arguments->force |= flag == FLAG_FORCE;
    arguments->help |= flag == FLAG_HELP;
    arguments->version |= flag == FLAG_VERSION;
}

static bool take_value(struct arguments *arguments, enum flag flag, const char *value, struct error *error)
{
    static const char *const reference_modes[] = {"auto", "none", NULL};
    struct column_choices choices;
    size_t index = 0;
    uint64_t runs = 0;
    bool valid = true;
    switch (flag) {
    case FLAG_BANDS:
        return take_bands(arguments, value, error);
    case FLAG_POLICY:
        return read_choice(value, policy_names, &index, error) &&
               add_setting(arguments, xasprintf("allocator.policy=%s", policy_names[index]));
    case FLAG_SET:
        return add_setting(arguments, xstrdup(value));
    case FLAG_SEED:
        return read_whole(value, 0, SEED_MAX, &arguments->seed, error);
    case FLAG_RUNS:
        valid = read_whole(value, 1, RUNS_MAX, &runs, error);
        arguments->runs = (uint32_t)runs;
        break;
    case FLAG_START:
        valid = read_choice(value, start_names, &index, error);
        arguments->start = (enum start)index;
        break;
    case FLAG_REFERENCE:
        valid = read_choice(value, reference_modes, &index, error);
        arguments->skip_reference = index == 1;
        break;
    case FLAG_TIMEOUT:
        return read_span(value, false, &arguments->timeout_s, error);
    case FLAG_DURATION:
        return read_span(value, false, &arguments->duration_s, error);
    case FLAG_SCAN_TIME:
        return read_span(value, true, &arguments->scan_time_s, error);
    case FLAG_SWITCH_DELAY:
        return read_span(value, true, &arguments->switch_delay_s, error);
    case FLAG_CHURN:
        return (parse_number(value, &arguments->churn_per_s) && arguments->churn_per_s >= 0 &&
                arguments->churn_per_s <= CHURN_MAX_PER_S) ||
               fail(error, "\"%.80s\" is not a number of changes per second from 0 to %d, such as 0.01", value,
                    CHURN_MAX_PER_S);
    case FLAG_INTERFERER:
        arguments->interferers[arguments->interferer_count++] = value;
        break;
    case FLAG_COLUMNS:
        if (arguments->columns)
            return fail(error, "it is given twice; join the two with a comma");
        arguments->columns = value;
        return column_choices_parse(value, &choices, error);
    case FLAG_ENCODING:
        arguments->encoding = value;
        return check_encoding(value, error);
    case FLAG_REPORT:
        arguments->report = value;
        break;
    case FLAG_CSV:
        arguments->csv = value;
        break;
    case FLAG_TRACE:
        arguments->trace = value;
        break;
    default:
        arguments->out = value;
    }
    return valid;
}

static bool find_flag(const char *word, enum flag *flag, struct error *error)
{
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const char *const wanted = strcmp(name, "-h") == 0 ? "--help" : strcmp(name, "-V") == 0 ? "--version" : name;
    const char *const bare = name + strspn(name, "-");
    const char *bare_names[FLAGS + 1] = {0};
    const char *nearest = NULL;
    for (*flag = 0; *flag < FLAGS; ++*flag) {
        if (strcmp(wanted, flags[*flag].name) == 0)
            return true;
        bare_names[*flag] = flags[*flag].name + 2;
        if (!nearest && *bare && strncmp(bare, bare_names[*flag], strlen(bare)) == 0)
            nearest = bare_names[*flag];
    }
    nearest = nearest ? nearest : text_nearest(bare, bare_names);
    if (nearest)
        return fail(error, "unknown option %s; did you mean --%s?", name, nearest);
    return fail(error, "unknown option %s", name);
}

/* Moves *at past a value that is the next word. */
static bool take_flag(struct arguments *arguments, char *const **at, bool *given, struct error *error)
{
    enum flag flag;
    if (!find_flag(**at, &flag, error))
        return false;
    given[flag] = true;
    const struct flag_spec *const spec = &flags[flag];
    const char *value = strchr(**at, '=');
    if (!spec->value) {
        take_switch(arguments, flag);
        if (flag_shapes_result(flag))
            arguments->options[arguments->option_count++] = xstrdup(spec->name);
        return !value || fail(error, "%s takes no value", spec->name);
    }
    if (value)
        value++;
    else if ((*at)[1] && strncmp((*at)[1], "--", 2) != 0)
        value = *++*at;
    if (!value || !*value)
        return fail(error, "%s needs a value: %s %s", spec->name, spec->name, spec->value);
    if (flag_shapes_result(flag))
        arguments->options[arguments->option_count++] = xasprintf("%s=%s", spec->name, value);
    return take_value(arguments, flag, value, error) || fail_in(error, "%s", spec->name);
}

static bool take_command(struct arguments *arguments, const char *word, struct error *error)
{
    if (strcmp(word, "help") == 0) {
        arguments->help = true;
        return true;
    }
    for (enum command command = 0; command < COMMAND_NONE; command++) {
        if (strcmp(word, command_names[command]) == 0) {
            arguments->command = command;
            return true;
        }
    }
    const char *const nearest = strncmp(word, "sim", 3) == 0 ? "sim" : text_nearest(word, command_names);
    if (site_is_generated(word) || strpbrk(word, "./"))
        return fail(error, "a command must come before the site, as in: ddfalab sim %s", word);
    if (nearest)
        return fail(error, "unknown command \"%.80s\"; did you mean %s?", word, nearest);
    return fail(error, "unknown command \"%.80s\"; use run, sim, export, paper, advise, compare or replay", word);
}

static bool take_operand(struct arguments *arguments, const char *word, struct error *error)
{
    if (arguments->command == COMMAND_NONE)
        return take_command(arguments, word, error);
    if (arguments->command == COMMAND_PAPER)
        return fail(error, "paper takes no site, but \"%.80s\" was given", word);
    if (arguments->command == COMMAND_REPLAY) {
        arguments->recordings[arguments->recording_count++] = word;
        return true;
    }
    if (arguments->site)
        return fail(error, "\"%.80s\" is one word too many: the site is already \"%.80s\"", word, arguments->site);
    arguments->site = word;
    return true;
}

static bool check_flags_apply(enum command command, const bool *given, struct error *error)
{
    for (enum flag flag = 0; flag < FLAGS; flag++) {
        if (!given[flag] || flag_applies(flag, command))
            continue;
        char users[80] = "";
        for (enum command other = 0; other < COMMAND_NONE; other++)
            if (flag_applies(flag, other))
                text_append(users, sizeof users, "%s%s", *users ? ", " : "", command_names[other]);
        return fail(error, "%s does not apply to %s, only to %s", flags[flag].name, command_names[command], users);
    }
    return true;
}

static bool check_whole(const struct arguments *arguments, const bool *given, struct error *error)
{
    const enum command command = arguments->command;
    if (command == COMMAND_NONE)
        return fail(error, "give a command: run, sim, export, paper, advise, compare or replay");
    if (!check_flags_apply(command, given, error))
        return false;
    const char *const name = command_names[command];
    if (command == COMMAND_REPLAY && !arguments->recording_count)
        return fail(error, "replay needs a recording: the file that daemon.record_file names");
    if (command_takes_site(command) && !arguments->site)
        return fail(error, "%s needs a site: a file, or one such as grid:10x10", name);
    if (flag_applies(FLAG_OUT, command) && !arguments->out)
        return fail(error, "%s needs a folder to write to: --out DIR", name);
    if (command == COMMAND_ADVISE && arguments->churn_per_s == 0)
        return fail(
            error,
            "advise needs --churn RATE, which is how often each cluster sleeps or wakes per second, such as 0.01");
    if (command != COMMAND_ADVISE && arguments->churn_per_s > 0 && arguments->duration_s == 0)
        return fail(error, "--churn needs --duration, because such a site never settles; try --duration 60s");
    if (given[FLAG_TIMEOUT] && given[FLAG_DURATION])
        return fail(error, "--duration and --timeout both say when the run ends; give only one of them");
    for (enum flag flag = FLAG_COLUMNS; flag <= FLAG_SKIP_BAD_ROWS; flag++)
        if (given[flag] && arguments->site && site_is_generated(arguments->site))
            return fail(error, "%s applies to a file, not to %.80s", flags[flag].name, arguments->site);
    return true;
}

bool arguments_parse(int argc, char *const *argv, struct arguments *arguments, struct error *error)
{
    *arguments = (struct arguments){.command = COMMAND_NONE,
                                    .settings = xcalloc((size_t)argc, sizeof *arguments->settings),
                                    .options = xcalloc((size_t)argc, sizeof *arguments->options),
                                    .interferers = xcalloc((size_t)argc, sizeof *arguments->interferers),
                                    .recordings = xcalloc((size_t)argc, sizeof *arguments->recordings),
                                    .seed = 1,
                                    .scan_time_s = NAN,
                                    .switch_delay_s = NAN};
    bool given[FLAGS] = {false};
    bool flags_ended = false;
    for (char *const *at = argv + 1; at < argv + argc; at++) {
        const bool flag = !flags_ended && (*at)[0] == '-' && (*at)[1];
        if (flag && strcmp(*at, "--") == 0)
            flags_ended = true;
        else if (!(flag ? take_flag(arguments, &at, given, error) : take_operand(arguments, *at, error)))
            return false;
    }
    return arguments->help || arguments->version || check_whole(arguments, given, error);
}

void arguments_free(struct arguments *arguments)
{
    for (size_t i = 0; i < arguments->setting_count; i++)
        free(arguments->settings[i]);
    free(arguments->settings);
    for (size_t i = 0; i < arguments->option_count; i++)
        free(arguments->options[i]);
    free(arguments->options);
    free(arguments->interferers);
    free(arguments->recordings);
}
