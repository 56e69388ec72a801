#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "common/log.h"
#include "tools/ddfalab/commands/commands.h"
#include "tools/ddfalab/commands/provenance.h"
#include "tools/ddfalab/replay/output.h"

#define MOVES_LISTED 10
#define COLUMNS 100

static bool report_spares_recordings(const struct arguments *arguments, struct error *error)
{
    struct stat report, file;
    if (!arguments->report || stat(arguments->report, &report) != 0)
        return true;
    for (size_t i = 0; i < arguments->recording_count; i++)
        if (stat(arguments->recordings[i], &file) == 0 && file.st_dev == report.st_dev && file.st_ino == report.st_ino)
            return fail(error, "--report would overwrite the recording %s; give another name, such as replay.html",
                        arguments->recordings[i]);
    return true;
}

/* Paragraphs are folded at blanks, and the indented lines of moves are left whole. */
static void print_summary(const struct replay *replay)
{
    char *const summary = replay_summary(replay, MOVES_LISTED);
    for (char *rest = summary, *line; *(line = strsep(&rest, "\n"));) {
        if (line != summary && *line != ' ')
            putchar('\n');
        for (const char *blank; *line != ' ' && strlen(line) > COLUMNS && (blank = memrchr(line, ' ', COLUMNS + 1));) {
            printf("%.*s\n", (int)(blank - line), line);
            line += blank - line + 1;
        }
        puts(line);
    }
    free(summary);
}

int command_replay(const struct arguments *arguments)
{
    struct error error;
    const struct replay_request request = {.settings = (const char *const *)arguments->settings,
                                           .setting_count = arguments->setting_count};
    if (!replay_request_check(&request, &error) || !report_spares_recordings(arguments, &error)) {
        log_error("%s", error.text);
        return EXIT_USAGE;
    }
    struct replay *const replay = replay_run(arguments->recordings, arguments->recording_count, &request, &error);
    bool done = replay != NULL;
    if (replay) {
        if (arguments->json)
            replay_print_json(replay, provenance_describe(arguments, &replay->config), stdout);
        else
            print_summary(replay);
        done = !arguments->report ||
               replay_write_report(replay, basename(arguments->recordings[0]), arguments->report, &error);
        replay_destroy(replay);
    }
    if (!done)
        log_error("%s", error.text);
    return done ? EXIT_SUCCESS : EXIT_FAILURE;
}
