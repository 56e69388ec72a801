#include "tests/unit/model_support.h"
#include "tools/ddfalab/model/calendar.h"

TestSuite(calendar, .timeout = 120);

#define IDS 500

typedef double delay_fn(struct rng *rng);

/* Every id has one event, which is put off whenever it comes. A search of all of them says which must be next. */
static void expect_order(delay_fn *draw_delay_s)
{
    struct calendar *const calendar = calendar_create(IDS, 1);
    struct rng rng = rng_seeded(1, 0);
    double due_s[IDS];
    for (uint32_t id = 0; id < IDS; id++) {
        due_s[id] = draw_delay_s(&rng);
        calendar_add(calendar, (struct event){due_s[id], id});
    }
    for (unsigned step = 0; step < 20 * IDS; step++) {
        uint32_t first = 0;
        for (uint32_t id = 1; id < IDS; id++)
            first = due_s[id] < due_s[first] ? id : first;
        const struct event event = calendar_first(calendar);
        CHECK(event.id == first && event.time_s == due_s[first], "step %u: %u came before %u", step, event.id, first);
        calendar_drop_first(calendar);
        due_s[first] = step < 19 * IDS ? due_s[first] + draw_delay_s(&rng) : INFINITY;
        if (isfinite(due_s[first]))
            calendar_add(calendar, (struct event){due_s[first], first});
    }
    cr_expect(isinf(calendar_first(calendar).time_s));
    calendar_destroy(calendar);
}

static double whole_quarters(struct rng *rng)
{
    return rng_below(rng, 40) / 4.0;
}

static double any_scale(struct rng *rng)
{
    return pow(10, 18 * rng_uniform(rng) - 9);
}

Test(calendar, orders_usual_events)
{
    expect_order(rng_exponential);
}

Test(calendar, orders_ties_by_id)
{
    expect_order(whole_quarters);
}

Test(calendar, orders_events_from_nanoseconds_to_decades_apart, .timeout = 60)
{
    expect_order(any_scale);
}
