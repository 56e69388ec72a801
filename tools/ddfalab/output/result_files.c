#include "tools/ddfalab/output/result_files.h"

#include <csv.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/log.h"
#include "common/units.h"
#include "tools/ddfalab/output/report/report.h"
#include "tools/ddfalab/sites/numbers.h"
#include "tools/ddfalab/sites/reader.h"

static bool same_file(const char *a, const char *b)
{
    struct stat first, second;
    return b && stat(a, &first) == 0 && stat(b, &second) == 0 && S_ISREG(first.st_mode) &&
           first.st_dev == second.st_dev && first.st_ino == second.st_ino;
}

/* A file that exists is not opened, because closing a pipe would end it for its reader. */
static bool is_writable(const char *path, bool *created)
{
    const int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
    *created = fd >= 0;
    if (*created)
        return close(fd) == 0;
    struct stat status;
    if (errno != EEXIST || stat(path, &status) != 0)
        return false;
    errno = EISDIR;
    return !S_ISDIR(status.st_mode) && access(path, W_OK) == 0;
}

static bool check_path(const char *flag, const char *path, const char *site, const char *other)
{
    if (!path)
        return true;
    bool created = false, usable = false;
    if (strcmp(path, "-") == 0)
        log_error("%s needs a file's name, because standard output carries the result", flag);
    else if (!is_writable(path, &created))
        log_error("%s: cannot write %s: %s", flag, path, strerror(errno));
    else if (same_file(path, strcmp(site, "-") == 0 ? "/dev/stdin" : site))
        log_error("%s: %s is the site's own file; choose another name", flag, path);
    else if (same_file(path, other))
        log_error("--csv and --report both name %s; choose two names", path);
    else
        usable = true;
    if (created)
        unlink(path);
    return usable;
}

bool result_files_check(const struct arguments *arguments)
{
    return check_path("--csv", arguments->csv, arguments->site, arguments->report) &&
           check_path("--report", arguments->report, arguments->site, NULL);
}

static void write_exact(double value, FILE *out)
{
    fprintf(out, ",%s", isnan(value) ? "" : number_exact(value).text);
}

static void write_name(const char *name, FILE *out)
{
    char cell[CLUSTER_NAME_SIZE + 1];
    snprintf(cell, sizeof cell, "%s%s", looks_like_formula(name) ? "'" : "", name);
    if (strpbrk(cell, ",;\"#`| "))
        csv_fwrite(out, cell, strlen(cell));
    else
        fputs(cell, out);
}

static void write_row(const struct result *result, uint32_t index, FILE *out)
{
    const struct site *const site = result->scenario->site;
    const struct cluster *const cluster = &site->clusters[index];
    const struct outcome *const outcome = &result->outcome;
    write_name(cluster->name, out);
    if (site_has_positions(site)) {
        write_exact(cluster->position.x_m, out);
        write_exact(cluster->position.y_m, out);
        write_exact(cluster->position.z_m, out);
        write_exact(cluster->tx_power_dbm, out);
    }
    fputc(',', out);
    if (outcome->bands[index] != NO_BAND)
        fprintf(out, "%u", result_band_number(result, outcome->bands[index]));
    fprintf(out, ",%u,", outcome->cluster_switches[index]);
    if (outcome->interference_mw[index] > 0)
        fprintf(out, "%.2f", to_db(outcome->interference_mw[index]));
    fputc('\n', out);
}

static bool write_csv(const char *path, const struct result *result)
{
    const struct site *const site = result->scenario->site;
    FILE *const out = fopen(path, "we");
    if (!out)
        return false;
    fprintf(out, "name,%sband,switches,interference_dbm\n", site_has_positions(site) ? "x,y,z,tx_power," : "");
    for (uint32_t i = 0; i < site->count && !ferror(out); i++)
        write_row(result, i, out);
    const bool complete = !ferror(out);
    return fclose(out) == 0 && complete;
}

bool result_files_write(const struct result *result)
{
    const struct arguments *const arguments = result->scenario->arguments;
    const bool csv_written = !arguments->csv || write_csv(arguments->csv, result);
    if (!csv_written)
        log_error("--csv: cannot write %s: %s", arguments->csv, strerror(errno));

    const struct report report = {.model = result->scenario->model,
                                  .trial = &result->trial,
                                  .outcome = &result->outcome,
                                  .reference = result->reference.assignment ? &result->reference : NULL,
                                  .baselines = result->baselines,
                                  .real_daemons = arguments->command == COMMAND_RUN};
    struct error error;
    const bool report_written = !arguments->report || report_write(arguments->report, &report, &error);
    if (!report_written)
        log_error("--report: %s", error.text);
    return csv_written && report_written;
}
