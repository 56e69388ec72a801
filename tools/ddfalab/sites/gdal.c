#include "tools/ddfalab/sites/gdal.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include "common/file.h"
#include "common/memory.h"
#include "common/text.h"
#include "tools/ddfalab/sites/unpack.h"

#define TIME_LIMIT_S 120
#define MEMORY_LIMIT_BYTES ((rlim_t)8 << 30)
#define NOT_INSTALLED 127
/* How far into a text its root element may lie. */
#define XML_START_BYTES 4096
/* With headings off, GDAL begins each sheet with these of its own. */
#define SHEET_START "Field1,"

/* A private folder for one conversion. */
struct workplace {
    char *folder, *input, *output, *log;
    sigset_t held, held_before; /* signals that end the program wait until the folder is gone */
};

const struct gdal_format *gdal_format_of(const char *bytes, size_t size)
{
    static const struct {
        const char *magic, *mark;
        struct gdal_format format;
    } known[] = {
        {"PK\x03\x04", "xl/workbook", {"an Excel workbook", "XLSX", "xlsx", true, NULL}},
        {"PK\x03\x04", "content.xml", {"an OpenDocument spreadsheet", "ODS", "ods", true, NULL}},
        {"PK\x03\x04", ".kml", {"a KMZ map", "LIBKML", "kmz", false, NULL}},
        {"\xd0\xcf\x11\xe0", "", {"an Excel workbook", "XLS", "xls", true, NULL}},
        {"SQLite format 3", "gpkg_contents", {"a GeoPackage", "GPKG", "gpkg", false, NULL}},
        {"<", "<kml", {"a KML map", "LIBKML", "kml", false, NULL}},
        {"<", "<gpx", {"a GPX file", "GPX", "gpx", false, "waypoints"}},
    };
    for (size_t i = 0; i < ARRAY_LENGTH(known); i++) {
        const size_t searched = *known[i].magic == '<' && size > XML_START_BYTES ? XML_START_BYTES : size;
        if (starts_with(bytes, size, known[i].magic) && memmem(bytes, searched, known[i].mark, strlen(known[i].mark)))
            return &known[i].format;
    }
    return NULL;
}

static bool redirect(int fd, const char *path, int flags)
{
    const int opened = open(path, flags | O_CLOEXEC, 0600);
    return opened >= 0 && dup2(opened, fd) >= 0;
}

/* Returns the status as waitpid gives it, or -1. */
static int run(const struct workplace *place, const char *const *words)
{
    const pid_t child = fork();
    if (child == 0) {
        prctl(PR_SET_PDEATHSIG, SIGKILL);
        sigprocmask(SIG_SETMASK, &place->held_before, NULL);
        setrlimit(RLIMIT_FSIZE, &(struct rlimit){SITE_GEOJSON_LIMIT_BYTES, SITE_GEOJSON_LIMIT_BYTES});
        setrlimit(RLIMIT_DATA, &(struct rlimit){MEMORY_LIMIT_BYTES, MEMORY_LIMIT_BYTES});
        alarm(TIME_LIMIT_S);
        if (redirect(STDIN_FILENO, "/dev/null", O_RDONLY) &&
            redirect(STDOUT_FILENO, place->output, O_WRONLY | O_CREAT | O_TRUNC) &&
            redirect(STDERR_FILENO, place->log, O_WRONLY | O_CREAT | O_TRUNC))
            execvp(words[0], (char *const *)words);
        _exit(NOT_INSTALLED);
    }
    int status = -1;
    while (child > 0 && waitpid(child, &status, WNOHANG) == 0) {
        const int number = sigwaitinfo(&place->held, NULL);
        if (number > 0 && number != SIGCHLD) {
            kill(child, SIGKILL);
            waitpid(child, &status, 0);
            raise(number);
            break;
        }
    }
    return status;
}

/* ogr2ogr reports a damaged file, but exits with 0 after writing the part before the damage. */
static bool logged_error(const struct workplace *place, char *cause, size_t cause_size)
{
    struct error unread;
    char *const log = file_read(place->log, SITE_GEOJSON_LIMIT_BYTES, &(size_t){0}, &unread);
    char *line = log && strncmp(log, "ERROR", strlen("ERROR")) != 0 ? strstr(log, "\nERROR") : log;
    const bool logged = line || !log;
    if (line && *line == '\n')
        line++;
    text_printable(cause, cause_size, line ? strsep(&line, "\n") : "it may be cut short");
    free(log);
    return logged;
}

static char *output_of(const struct workplace *place, const struct gdal_format *format, const char *const *words,
                       struct error *error)
{
    const int status = run(place, words);
    size_t size = 0;
    char cause[200];
    if (!logged_error(place, cause, sizeof cause) && status == 0)
        return file_read(place->output, SITE_GEOJSON_LIMIT_BYTES, &size, error);
    if (WIFEXITED(status) && WEXITSTATUS(status) == NOT_INSTALLED) {
        error_format(error, "it is %s, which needs GDAL's ogr2ogr; install the package gdal-bin, or save it as CSV",
                     format->title);
    } else if (WIFSIGNALED(status) && (WTERMSIG(status) == SIGALRM || WTERMSIG(status) == SIGXFSZ)) {
        error_format(error, "it is %s beyond the limit of %d s or %zu bytes for converting it; save it as CSV",
                     format->title, TIME_LIMIT_S, SITE_GEOJSON_LIMIT_BYTES);
    } else {
        error_format(error, "it looks like %s, but ogr2ogr cannot read it (%s); export it again, or save it as CSV",
                     format->title, cause);
    }
    return NULL;
}

/* Some of GDAL's formats point at other files or the network, and before 3.10 ogr2ogr cannot be told which one to
 * expect. So every driver is switched off but the two that are needed. They are listed as "  NAME -vector- ...". */
static char *other_drivers(char *listing, const char *reader, const char *writer)
{
    const size_t size = strlen(listing) + 1;
    char *const names = xcalloc(size, 1);
    while (listing) {
        char *line = strsep(&listing, "\n");
        char *const end = strstr(line, " -");
        if (!end)
            continue;
        *end = '\0';
        line = text_trim(line);
        if (strcmp(line, reader) != 0 && strcmp(line, writer) != 0)
            text_append(names, size, "%s%s", *names ? "," : "", line);
    }
    return names;
}

static char *convert(const struct workplace *place, const struct gdal_format *format, struct error *error)
{
    char *const listing = output_of(place, format, (const char *const[]){"ogr2ogr", "--formats", NULL}, error);
    if (!listing)
        return NULL;
    const char *const writer = format->sheets ? "CSV" : "GeoJSONSeq";
    char *const others = other_drivers(listing, format->driver, writer);
    char *const headings = xasprintf("OGR_%s_HEADERS", format->driver);
    const char *const words[] = {"ogr2ogr", "--config", "GDAL_SKIP",   others,       "--config",    headings, "DISABLE",
                                 "-f",      writer,     "/vsistdout/", place->input, format->layer, NULL};
    char *const text = output_of(place, format, words, error);
    free(headings);
    free(others);
    free(listing);
    return text;
}

static bool write_input(const char *path, const char *bytes, size_t size)
{
    FILE *const file = fopen(path, "we");
    const bool written = file && fwrite(bytes, 1, size, file) == size;
    return file && fclose(file) == 0 && written;
}

static void hold_signals(struct workplace *place)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT};
    sigemptyset(&place->held);
    for (size_t i = 0; i < ARRAY_LENGTH(endings); i++) {
        struct sigaction action;
        if (sigaction(endings[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&place->held, endings[i]);
    }
    signal(SIGCHLD, SIG_DFL);
    sigaddset(&place->held, SIGCHLD);
    sigprocmask(SIG_BLOCK, &place->held, &place->held_before);
}

/* GDAL may leave files of its own there, such as a database's journal. */
static void remove_folder(const char *path)
{
    DIR *const folder = opendir(path);
    for (const struct dirent *entry; folder && (entry = readdir(folder));)
        unlinkat(dirfd(folder), entry->d_name, 0);
    if (folder)
        closedir(folder);
    rmdir(path);
}

char *gdal_convert(const struct gdal_format *format, const char *bytes, size_t size, struct error *error)
{
    const char *const given = getenv("TMPDIR"), *const parent = given && *given == '/' ? given : "/tmp";
    char *const folder = xasprintf("%s/ddfalab-XXXXXX", parent);
    struct workplace place = {.folder = folder};
    hold_signals(&place);
    const bool made = mkdtemp(folder);
    place.input = xasprintf("%s/site.%s", folder, format->suffix);
    place.output = xasprintf("%s/text", folder);
    place.log = xasprintf("%s/log", folder);
    char *text = NULL;
    if (made && write_input(place.input, bytes, size))
        text = convert(&place, format, error);
    else
        error_format(error, "cannot copy it to %s for ogr2ogr: %s; make room there, or set TMPDIR", parent,
                     strerror(errno));
    if (made)
        remove_folder(folder);
    sigprocmask(SIG_SETMASK, &place.held_before, NULL);
    free(place.input);
    free(place.output);
    free(place.log);
    free(folder);
    return text;
}

char *gdal_next_sheet(char **rest)
{
    char *const sheet = *rest ? strchr(*rest, '\n') : NULL;
    if (!sheet)
        return NULL;
    *rest = strstr(sheet + 1, "\n" SHEET_START);
    if (*rest)
        *(*rest)++ = '\0';
    return sheet + 1;
}
