#include "tools/ddfalab/output/result_files.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "common/log.h"
#include "common/memory.h"
#include "common/units.h"
#include "tools/ddfalab/output/name_cell.h"
#include "tools/ddfalab/output/report/report.h"
#include "tools/ddfalab/output/trace_csv.h"
#include "tools/ddfalab/sites/numbers.h"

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

struct output {
    const char *flag, *path;
};

static bool check_output(const struct output *outputs, size_t index, size_t count, const char *site)
{
    const char *const flag = outputs[index].flag, *const path = outputs[index].path;
    if (!path)
        return true;
    bool created = false, usable = false;
    if (strcmp(path, "-") == 0)
        log_error("%s needs a file's name, because standard output carries the result", flag);
    else if (!is_writable(path, &created))
        log_error("%s: cannot write %s: %s", flag, path, strerror(errno));
    else if (same_file(path, strcmp(site, "-") == 0 ? "/dev/stdin" : site))
        log_error("%s: %s is the site's own file; choose another name", flag, path);
    else
        usable = true;
    for (size_t other = index + 1; usable && other < count; other++) {
        usable = !same_file(path, outputs[other].path);
        if (!usable)
            log_error("%s and %s both name %s; choose two names", flag, outputs[other].flag, path);
    }
    if (created)
        unlink(path);
    return usable;
}

bool result_files_check(const struct arguments *arguments)
{
    const struct output outputs[] = {
        {"--csv", arguments->csv}, {"--report", arguments->report}, {"--trace", arguments->trace}};
    for (size_t i = 0; i < ARRAY_LENGTH(outputs); i++)
        if (!check_output(outputs, i, ARRAY_LENGTH(outputs), arguments->site))
            return false;
    return true;
}

static void write_exact(double value, FILE *out)
{
    fprintf(out, ",%s", isnan(value) ? "" : number_exact(value).text);
}

static void write_band(const struct result *result, uint8_t band, FILE *out)
{
    fputc(',', out);
    if (band != NO_BAND)
        fprintf(out, "%u", result_band_number(result, band));
}

/* The optional columns: what the site had, so that a plan reads back as the same site. */
struct extras {
    bool load, width, spectrum, floor;
};

static struct extras find_extras(const struct site *site)
{
    struct extras extras = {.width = site->has_widths, .floor = site->has_floors};
    for (const struct cluster *cluster = site->clusters; cluster < site->clusters + site->count; cluster++) {
        extras.load |= cluster->fixed || cluster->idle > 0;
        extras.spectrum |= cluster->ghz != 0;
    }
    return extras;
}

static void write_extras(const struct cluster *cluster, struct extras extras, FILE *out)
{
    if (extras.load)
        fprintf(out, ",%.9g,%s", 1 - cluster->idle, cluster->fixed ? "yes" : "no");
    if (extras.width)
        write_exact(cluster->width_mhz ? (double)cluster->width_mhz : NAN, out);
    if (extras.width && cluster->side)
        fputc(cluster->side > 0 ? '+' : '-', out);
    if (extras.spectrum)
        fputs(cluster->ghz == 2 ? ",2.4 GHz" : cluster->ghz == 5 ? ",5 GHz" : cluster->ghz == 6 ? ",6 GHz" : ",", out);
    if (extras.floor)
        fprintf(out, ",%d", cluster->floor);
}

/* Where the site has channels, band and the figures are those of the advised plan. */
static void write_row(const struct result *result, uint32_t index, struct extras extras, FILE *out)
{
    const struct site *const site = result->scenario->site;
    const struct cluster *const cluster = &site->clusters[index];
    const struct outcome *const outcome = &result->outcome;
    const struct today *const today = result->today.assignment ? &result->today : NULL;
    name_cell_write(cluster->name, out);
    if (site_has_positions(site)) {
        write_exact(cluster->position.x_m, out);
        write_exact(cluster->position.y_m, out);
        write_exact(cluster->position.z_m, out);
        write_exact(cluster->tx_power_dbm, out);
    }
    write_band(result, (today ? today->plan : outcome->bands)[index], out);
    fprintf(out, ",%u,", outcome->cluster_switches[index]);
    const double interference_mw = (today ? today->interference_mw : outcome->interference_mw)[index];
    if (interference_mw > 0)
        fprintf(out, "%.2f", to_db(interference_mw));
    if (today)
        write_band(result, model_given_band(result->scenario->model, index), out);
    if (today && result->reference.assignment)
        write_band(result, result->reference.assignment[index], out);
    if (outcome->airtime)
        write_exact(round(1000 * (today ? today->airtime : outcome->airtime)[index]) / 1000, out);
    write_extras(cluster, extras, out);
    fputc('\n', out);
}

static void write_plan(const struct result *result, FILE *out)
{
    const struct site *const site = result->scenario->site;
    const struct extras extras = find_extras(site);
    const bool with_today = result->today.assignment;
    fprintf(out, "name,%sband,switches,interference_dbm%s%s%s%s%s%s%s\n",
            site_has_positions(site) ? "x,y,z,tx_power," : "", with_today ? ",today" : "",
            with_today && result->reference.assignment ? ",best" : "", result->outcome.airtime ? ",airtime" : "",
            extras.load ? ",load,fixed" : "", extras.width ? ",width" : "", extras.spectrum ? ",spectrum" : "",
            extras.floor ? ",floor" : "");
    for (uint32_t i = 0; i < site->count && !ferror(out); i++)
        write_row(result, i, extras, out);
}

static void write_trace(const struct result *result, FILE *out)
{
    trace_csv_write(result->scenario->model, &result->outcome, out);
}

static bool write_table(struct output output, void (*write_rows)(const struct result *, FILE *),
                        const struct result *result)
{
    if (!output.path)
        return true;
    FILE *const out = fopen(output.path, "we");
    bool written = out != NULL;
    if (out) {
        write_rows(result, out);
        written = !ferror(out);
        written &= fclose(out) == 0;
    }
    if (!written)
        log_error("%s: cannot write %s: %s", output.flag, output.path, strerror(errno));
    return written;
}

bool result_files_write(const struct result *result)
{
    const struct arguments *const arguments = result->scenario->arguments;
    const bool csv_written = write_table((struct output){"--csv", arguments->csv}, write_plan, result);
    const bool trace_written = write_table((struct output){"--trace", arguments->trace}, write_trace, result);

    const struct report report = {.model = result->scenario->model,
                                  .trial = &result->trial,
                                  .outcome = &result->outcome,
                                  .reference = result->reference.assignment ? &result->reference : NULL,
                                  .baselines = result->baselines,
                                  .today = result->today.assignment ? &result->today : NULL,
                                  .real_daemons = arguments->command == COMMAND_RUN};
    struct error error;
    const bool report_written = !arguments->report || report_write(arguments->report, &report, &error);
    if (!report_written)
        log_error("--report: %s", error.text);
    return csv_written && trace_written && report_written;
}
