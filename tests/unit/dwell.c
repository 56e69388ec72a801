/* Scans in virtual time, with the default timing. */
#include <criterion/criterion.h>

#include "daemon/radio/multicast/dwell.h"

#define EMITTERS 20

static const struct multicast_config config = {.burst_interval_s = 0.05, .dwell_s = 0.15};
static struct roster roster;
static struct dwell dwell;
static struct rng rng = {1};
static uint64_t tick;
static int silent_ticks[EMITTERS]; /* how long each emitter keeps silent at the start of a scan */
static double lasted_s;

static void release(void)
{
    roster_free(&roster);
}

TestSuite(dwell, .fini = release, .timeout = 120);

static enum dwell_verdict scan(double loss)
{
    tick += 20;
    roster_begin_scan(&roster);
    dwell_begin(&dwell, &config, 0);
    enum dwell_verdict verdict = DWELL_GO_ON;
    for (int step = 0; verdict == DWELL_GO_ON; step++, tick++) {
        enum rejection rejection;
        for (uint64_t i = 0; i < EMITTERS; i++)
            if (step >= silent_ticks[i] && rng_uniform(&rng) >= loss)
                roster_hear(&roster, &(struct burst){.nonce = i, .counter = tick},
                            &(struct arrival){.band = 1, .received_mw = 1}, &rejection);
        lasted_s = (step + 1) * config.burst_interval_s;
        verdict = dwell_judge(&dwell, &config, &roster, lasted_s + 1e-9 * (step + 1));
    }
    if (verdict == DWELL_COMPLETE)
        roster_end_scan(&roster, (double[BAND_NUMBERS]){0});
    return verdict;
}

Test(dwell, a_clean_medium_costs_one_dwell)
{
    for (int i = 0; i < 10; i++) {
        cr_expect_eq(scan(0), DWELL_COMPLETE);
        cr_expect_float_eq(lasted_s, config.dwell_s, 1e-9);
    }
}

Test(dwell, loss_is_estimated_without_bias_and_then_hides_nobody)
{
    const double losses[] = {0.05, 0.3, 0.5};
    for (size_t i = 0; i < 3; i++) {
        double sum = 0;
        int partial = 0;
        for (int count = -20; count < 500; count++) {
            const bool complete = scan(losses[i]) == DWELL_COMPLETE;
            partial += count >= 0 && complete && roster.heard < EMITTERS;
            sum += count >= 0 ? dwell.loss : 0;
        }
        cr_expect_float_eq(sum / 500, losses[i], 0.01);
        cr_expect_eq(partial, 0, "at a loss of %g", losses[i]);
    }
    for (int count = 0; count < 30; count++)
        scan(0);
    cr_expect_float_eq(lasted_s, config.dwell_s, 1e-9);
}

Test(dwell, a_late_emitter_is_waited_for_and_one_that_left_only_once)
{
    scan(0);
    silent_ticks[3] = 3;
    cr_expect(scan(0) == DWELL_COMPLETE && roster.heard == EMITTERS);
    cr_expect_float_eq(lasted_s, 0.2, 1e-9);
    silent_ticks[3] = 1000;
    cr_expect(scan(0) == DWELL_COMPLETE && roster.heard == EMITTERS - 1);
    cr_expect_float_eq(lasted_s, 2 * config.dwell_s, 1e-9);
    cr_expect_eq(scan(0), DWELL_COMPLETE);
    cr_expect_float_eq(lasted_s, config.dwell_s, 1e-9);
}

Test(dwell, when_some_are_late_the_missing_are_not_taken_for_gone)
{
    scan(0);
    silent_ticks[3] = 4;
    silent_ticks[4] = 1000;
    cr_expect_eq(scan(0), DWELL_STALLED);
}

Test(dwell, a_delay_that_could_hide_an_emitter_spoils_the_scan)
{
    dwell_begin(&dwell, &config, 0);
    dwell_note_delay(&dwell, &config, 0.09);
    cr_expect_eq(dwell_judge(&dwell, &config, &roster, 0.1), DWELL_GO_ON);
    dwell_note_delay(&dwell, &config, 0.11);
    cr_expect_eq(dwell_judge(&dwell, &config, &roster, 0.26), DWELL_STALLED);
    cr_expect_eq(scan(0), DWELL_COMPLETE);
}
