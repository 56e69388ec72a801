/* The table of one noisy radio in docs/allocator.md. The constants were tuned on seeds below 1000. */
#include <stdio.h>

#include "tests/unit/allocator_readings.h"

#define FIRST_SEED 5001
#define RUNS 1000

int main(void)
{
    puts("| readings | moves, 2 bands | 4 bands | 16 bands | jammer left in 5 scans, 2 bands | after a burst | 4 bands "
         "| after a burst |\n| --- | --- | --- | --- | --- | --- | --- | --- |");
    for (const struct family *family = families; family < families + FAMILY_COUNT; family++) {
        const uint8_t band_counts[] = {2, 4, 16};
        printf("| %s |", family->name);
        for (int column = 0; column < 3; column++) {
            double moves = 0;
            for (uint64_t seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++)
                moves += family_moves(family, band_counts[column], seed);
            printf(" %.2f |", moves / RUNS);
        }
        for (int column = 0; column < 4; column++) {
            double left = 0;
            for (uint64_t seed = FIRST_SEED; seed < FIRST_SEED + RUNS; seed++)
                left += family_scans_to_leave(family, band_counts[column / 2], seed, 8, column % 2) <= 5;
            printf(" %.0f %% |", floor(100 * left / RUNS));
        }
        putchar('\n');
    }
    return 0;
}
