/* The first line is tried as exec.frequencies and as a command line; the rest is what a command printed. */
#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/radio/exec/output.h"
#include "daemon/runner/words.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *const bytes = (const char *)data;
    const char *const newline = memchr(bytes, '\n', size);
    const size_t first_size = newline ? (size_t)(newline - bytes) : size;
    char *const first = strndup(bytes, first_size);
    struct error error;
    struct words words;
    if (words_split(first, &words, &error))
        assert(words.list[0] && !words.list[words.count]);
    struct frequency_plan plan;
    if (!frequency_plan_parse(first, &plan, &error))
        plan.count = 0;
    free(first);

    struct scan_output output;
    const double *const mean = output.mean;
    const enum exec_unit unit = (enum exec_unit)(size % 4);
    if (output_parse_scan(bytes + first_size, size - first_size, unit, &plan, &output, &error))
        for (size_t band = 0; band < BAND_NUMBERS; band++)
            assert(isnan(mean[band]) || (band > 0 && isfinite(mean[band]) &&
                                         (mean[band] > 0 || (mean[band] == 0 && unit == EXEC_UNIT_BUSY))));
    uint8_t band = 0;
    if (output_parse_band(bytes + first_size, size - first_size, &band, &error))
        assert(band > 0);
    return 0;
}
