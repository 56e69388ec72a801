/* Sleep and waking, which the seeded histories of node_histories.c put no bound on. */
#include <criterion/criterion.h>

#include "common/node.h"
#include "common/options.h"

/* The scans until it wants to move, or limit + 1. */
static unsigned scans_to_move(struct node *node, double first_mw, double second_mw, unsigned limit)
{
    struct scan scan;
    scan_init(&scan, SCAN_VALID);
    scan.exact = true;
    scan.power_mw[1] = first_mw;
    scan.power_mw[2] = second_mw;
    scan_cost_by_power(&scan);
    for (unsigned scans = 1; scans <= limit; scans++) {
        const struct moment now = {.clock_s = node->now.clock_s + 1};
        node_tell(node, &(struct node_input){INPUT_SCAN, now, .scan = &scan});
        if (node_next(node, &now).kind == ORDER_SWITCH)
            return scans;
    }
    return limit + 1;
}

Test(node_sleep, stops_the_scans_and_waking_soon_finds_a_small_gain)
{
    static struct config config;
    struct error error;
    cr_assert(config_load_text(&config, "", &(struct config_source){0}, &error), "%s", error.text);
    struct node *const node = node_create(&config, &(struct saved_state){0}, 1, "", &(struct moment){0});
    const struct radio_traits traits = {.ready = true, .bands = {2, {1, 2}}, .kind = 1, .movable = true};
    node_tell(node, &(struct node_input){.kind = INPUT_RADIO, .band = 2, .traits = traits});
    cr_expect_gt(scans_to_move(node, 2, 1, 100), 100);
    cr_expect(node_view(node).settled);

    node_tell(node, &(struct node_input){.kind = INPUT_SLEEP, .now = node->now});
    cr_expect_gt(scans_to_move(node, 9, 99, 20), 20);
    const struct moment later = {.clock_s = 1000};
    const struct node_order asleep = node_next(node, &later);
    cr_expect(asleep.kind == ORDER_WAIT && isinf(asleep.until_s) && node_view(node).reason == REASON_ASLEEP);

    node_tell(node, &(struct node_input){.kind = INPUT_WAKE, .now = later});
    cr_expect(node->band == 2 && !node_view(node).settled);
    cr_expect_leq(node_next(node, &later).until_s, later.clock_s + config.allocator.scan_interval_s);
    cr_expect_leq(scans_to_move(node, 1.4, 1.6, 9), 6);
    node_destroy(node);
}
