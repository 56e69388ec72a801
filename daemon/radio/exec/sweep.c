#include "daemon/radio/exec/sweep.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/channel.h"
#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

#define HEADER_FIELDS 6
#define ROW_FORM "expected a sweep's row: date, time, Hz low, Hz high, Hz step, samples, dB, dB, ..."

/* A band is kept as slices, so that a part swept twice does not stand in for a part never swept. */
#define SLICES 64
#define SLICES_NEEDED 58

struct slice {
    double power_mw;
    double covered_hz;
};

struct sweep {
    const struct frequency_plan *plan;
    double low_hz, high_hz;
    size_t bins, blank_bins;
    struct slice slices[][SLICES];
};

struct sweep *sweep_create(const struct frequency_plan *plan)
{
    struct sweep *const sweep = xcalloc(1, sizeof *sweep + plan->count * sizeof sweep->slices[0]);
    sweep->plan = plan;
    sweep->low_hz = INFINITY;
    return sweep;
}

void sweep_destroy(struct sweep *sweep)
{
    free(sweep);
}

static size_t count_fields(const char *line)
{
    size_t fields = 1;
    for (; *line; line++)
        fields += *line == ',';
    return fields;
}

bool sweep_is_row(const char *line)
{
    return count_fields(line) > HEADER_FIELDS;
}

static double slice_width_hz(const struct frequency_range *range)
{
    return (range->high_hz - range->low_hz) / SLICES;
}

static void add_bin(struct sweep *sweep, double low_hz, double high_hz, double mw_per_hz)
{
    for (size_t i = 0; i < sweep->plan->count; i++) {
        const struct frequency_range *const range = &sweep->plan->ranges[i];
        if (low_hz >= range->high_hz || high_hz <= range->low_hz)
            continue;
        const double width_hz = slice_width_hz(range);
        for (size_t n = (size_t)fmax(0, (low_hz - range->low_hz) / width_hz); n < SLICES; n++) {
            const double start_hz = range->low_hz + (double)n * width_hz;
            if (start_hz >= high_hz)
                break;
            const double shared_hz = fmax(0, fmin(high_hz, start_hz + width_hz) - fmax(low_hz, start_hz));
            sweep->slices[i][n].power_mw += mw_per_hz * shared_hz;
            sweep->slices[i][n].covered_hz += shared_hz;
        }
    }
}

/* What the tools print for a bin without samples, with the C libraries of Linux and Windows. */
static bool is_blank_bin(const char *field)
{
    field += *field == '-';
    return strncasecmp(field, "nan", 3) == 0 || strcasecmp(field, "inf") == 0 || strncmp(field, "1.#", 3) == 0;
}

bool sweep_add_row(struct sweep *sweep, char *row, struct error *error)
{
    if (!sweep_is_row(row))
        return fail(error, ROW_FORM);
    const size_t bins = count_fields(row) - HEADER_FIELDS;
    const char *header[HEADER_FIELDS];
    for (size_t i = 0; i < HEADER_FIELDS; i++)
        header[i] = strsep(&row, ",");
    double low_hz = 0;
    double high_hz = 0;
    double step_hz = 0;
    if (!parse_number(header[2], &low_hz) || !parse_number(header[3], &high_hz) || !parse_number(header[4], &step_hz) ||
        high_hz <= low_hz || step_hz < 1e-2)
        return fail(error, ROW_FORM);

    /* rtl_power repeats its last bin, and rounds both the step and the cropped edges. */
    const double expected = (high_hz - low_hz) / step_hz;
    if ((double)bins < 0.99 * expected - 0.5 || (double)bins > 1.01 * expected + 3)
        return fail(error, "its range and step call for %.6g bins, but it has %zu; pass on whole rows, unchanged",
                    round(expected), bins);

    for (size_t bin = 0; row; bin++) {
        const char *const field = text_trim(strsep(&row, ","));
        const double start_hz = low_hz + (double)bin * step_hz;
        double power_dbm = 0;
        if (is_blank_bin(field)) {
            sweep->blank_bins++;
            continue;
        }
        if (!parse_number(field, &power_dbm) || power_dbm < POWER_MIN_DBM || power_dbm > POWER_MAX_DBM)
            return fail(error, "bin %zu is not a power from %g to %g dB", bin + 1, POWER_MIN_DBM, POWER_MAX_DBM);
        add_bin(sweep, start_hz, fmin(start_hz + step_hz, high_hz), from_db(power_dbm) / step_hz);
    }
    sweep->bins += bins;
    sweep->low_hz = fmin(sweep->low_hz, low_hz);
    sweep->high_hz = fmax(sweep->high_hz, high_hz);
    return true;
}

static double band_total_mw(const struct slice *slices, double width_hz)
{
    double total_mw = 0;
    unsigned covered = 0;
    for (size_t n = 0; n < SLICES; n++) {
        if (slices[n].covered_hz >= width_hz / 2) {
            total_mw += slices[n].power_mw / slices[n].covered_hz * width_hz;
            covered++;
        }
    }
    return covered >= SLICES_NEEDED ? total_mw * SLICES / covered : NAN;
}

bool sweep_total(const struct sweep *sweep, double power_mw[BAND_NUMBERS], struct error *error)
{
    bool any = false;
    for (size_t i = 0; i < sweep->plan->count; i++) {
        const struct frequency_range *const range = &sweep->plan->ranges[i];
        const double total_mw = band_total_mw(sweep->slices[i], slice_width_hz(range));
        if (total_mw > 0) {
            power_mw[range->band] = total_mw;
            any = true;
        }
    }
    if (sweep->plan->count == 0)
        return fail(error, "a sweep needs each band's range; set exec.frequencies, like 11: 2404M-2406M");
    if (sweep->blank_bins == sweep->bins)
        return fail(error, "every bin of its sweep is blank; give the tool longer to sample, or check its receiver");
    if (!any && sweep->blank_bins > 0)
        return fail(error,
                    "%zu of the %zu bins of its sweep are blank, and the rest cover no band; give the tool "
                    "longer to sample, and check exec.frequencies",
                    sweep->blank_bins, sweep->bins);
    return any || fail(error, "its sweep of %g-%g MHz covers no band; widen it, or correct exec.frequencies",
                       sweep->low_hz / 1e6, sweep->high_hz / 1e6);
}
