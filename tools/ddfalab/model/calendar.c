/* Events wait unsorted in a ring of days, and each day is sorted when it comes. Those added for a day that has
 * already come go into a heap. */
#include "tools/ddfalab/model/calendar.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"

#define EVENTS_PER_DAY_MIN 32
/* The end of every day that is being filled should stay in the cache. */
#define DAYS_PER_ROUND_MAX 64
#define ROUNDS_PER_RING 8
/* In events: two cache lines. */
#define APPEND_AHEAD 8
#define DAY_MAX 0x1p62
/* More events than this in one bin would make insertion sort slow. */
#define CROWD 32

struct events {
    struct event *items;
    size_t count, capacity;
};

struct calendar {
    double days_per_s;
    uint64_t tomorrow; /* the first day that is still in the ring */
    struct events *ring;
    size_t ring_length; /* a power of two */
    size_t in_ring;
    struct events today; /* sorted */
    size_t taken;        /* of today's */
    uint32_t *bins;      /* as many as today.capacity */
    struct events heap;
};

static bool precedes(struct event a, struct event b)
{
    return a.time_s < b.time_s || (a.time_s == b.time_s && a.id < b.id);
}

static uint64_t day_of(const struct calendar *calendar, struct event event)
{
    const double day = event.time_s * calendar->days_per_s;
    return (uint64_t)(int64_t)(day < DAY_MAX ? day : DAY_MAX);
}

static void append(struct events *events, struct event event)
{
    if (events->count == events->capacity) {
        events->capacity = 2 * (events->capacity + EVENTS_PER_DAY_MIN);
        events->items = xreallocarray(events->items, events->capacity, sizeof event);
    }
    events->items[events->count++] = event;
    if (events->count + APPEND_AHEAD < events->capacity)
        __builtin_prefetch(&events->items[events->count + APPEND_AHEAD]);
}

static void heap_add(struct events *heap, struct event event)
{
    append(heap, event);
    size_t hole = heap->count - 1;
    for (; hole > 0 && precedes(event, heap->items[(hole - 1) / 2]); hole = (hole - 1) / 2)
        heap->items[hole] = heap->items[(hole - 1) / 2];
    heap->items[hole] = event;
}

static void heap_drop_first(struct events *heap)
{
    const struct event last = heap->items[--heap->count];
    size_t hole = 0;
    for (size_t child = 1; child < heap->count; child = 2 * hole + 1) {
        child += child + 1 < heap->count && precedes(heap->items[child + 1], heap->items[child]);
        if (!precedes(heap->items[child], last))
            break;
        heap->items[hole] = heap->items[child];
        hole = child;
    }
    heap->items[hole] = last;
}

struct calendar *calendar_create(uint32_t events_per_round, double round_s)
{
    size_t days_per_round = 1;
    while (days_per_round < DAYS_PER_ROUND_MAX && 2 * days_per_round * EVENTS_PER_DAY_MIN <= events_per_round)
        days_per_round *= 2;
    struct calendar *const calendar = xcalloc(1, sizeof *calendar);
    calendar->days_per_s = (double)days_per_round / round_s;
    calendar->ring_length = days_per_round * ROUNDS_PER_RING;
    calendar->ring = xcalloc(calendar->ring_length, sizeof *calendar->ring);
    return calendar;
}

void calendar_destroy(struct calendar *calendar)
{
    for (size_t i = 0; i < calendar->ring_length; i++)
        free(calendar->ring[i].items);
    free(calendar->ring);
    free(calendar->today.items);
    free(calendar->bins);
    free(calendar->heap.items);
    free(calendar);
}

void calendar_add(struct calendar *calendar, struct event event)
{
    const uint64_t day = day_of(calendar, event);
    if (day < calendar->tomorrow) {
        heap_add(&calendar->heap, event);
        return;
    }
    append(&calendar->ring[day & (calendar->ring_length - 1)], event);
    calendar->in_ring++;
}

static size_t bin_of(const struct calendar *calendar, struct event event, size_t bin_count)
{
    const double share = event.time_s * calendar->days_per_s - (double)(int64_t)calendar->tomorrow;
    return share < 1 ? (uint32_t)(share * (uint32_t)bin_count) : bin_count - 1;
}

/* Deals the events into as many bins by time, which leaves insertion sort almost nothing to do. */
static void sort_into_today(struct calendar *calendar, const struct event *due, size_t count)
{
    struct events *const today = &calendar->today;
    if (count > today->capacity) {
        today->capacity = 2 * count;
        today->items = xreallocarray(today->items, today->capacity, sizeof *today->items);
        calendar->bins = xreallocarray(calendar->bins, today->capacity, sizeof *calendar->bins);
    }
    uint32_t *const bins = memset(calendar->bins, 0, count * sizeof *bins);
    bool crowded = false;
    for (size_t i = 0; i < count; i++)
        crowded |= ++bins[bin_of(calendar, due[i], count)] > CROWD;
    if (crowded) {
        for (size_t i = 0; i < count; i++)
            heap_add(&calendar->heap, due[i]);
        return;
    }
    for (size_t bin = 1; bin < count; bin++)
        bins[bin] += bins[bin - 1];
    for (size_t i = 0; i < count; i++)
        today->items[--bins[bin_of(calendar, due[i], count)]] = due[i];
    for (size_t i = 1; i < count; i++) {
        const struct event event = today->items[i];
        size_t hole = i;
        for (; hole > 0 && precedes(event, today->items[hole - 1]); hole--)
            today->items[hole] = today->items[hole - 1];
        today->items[hole] = event;
    }
    today->count = count;
}

static void turn_day(struct calendar *calendar)
{
    /* The same place in the ring also holds the events of later laps. They gather at its front. */
    struct events *const place = &calendar->ring[calendar->tomorrow & (calendar->ring_length - 1)];
    size_t later = 0;
    for (size_t i = 0; i < place->count; i++) {
        const struct event event = place->items[i];
        if (day_of(calendar, event) > calendar->tomorrow) {
            place->items[i] = place->items[later];
            place->items[later++] = event;
        }
    }
    calendar->today.count = calendar->taken = 0;
    if (later < place->count)
        sort_into_today(calendar, place->items + later, place->count - later);
    calendar->in_ring -= place->count - later;
    place->count = later;
    if (later == 0) {
        free(place->items);
        *place = (struct events){0};
    }
    calendar->tomorrow++;
}

static uint64_t first_busy_day(const struct calendar *calendar)
{
    uint64_t first = UINT64_MAX;
    for (const struct events *place = calendar->ring; place < calendar->ring + calendar->ring_length; place++) {
        for (size_t i = 0; i < place->count; i++) {
            const uint64_t day = day_of(calendar, place->items[i]);
            first = day < first ? day : first;
        }
    }
    return first;
}

static bool heap_is_first(const struct calendar *calendar)
{
    return calendar->heap.count > 0 && (calendar->taken == calendar->today.count ||
                                        precedes(calendar->heap.items[0], calendar->today.items[calendar->taken]));
}

struct event calendar_first(struct calendar *calendar)
{
    for (size_t idle_days = 0; calendar->taken == calendar->today.count && calendar->heap.count == 0; idle_days++) {
        if (calendar->in_ring == 0)
            return (struct event){.time_s = INFINITY};
        if (idle_days == calendar->ring_length)
            calendar->tomorrow = first_busy_day(calendar);
        turn_day(calendar);
    }
    return heap_is_first(calendar) ? calendar->heap.items[0] : calendar->today.items[calendar->taken];
}

void calendar_drop_first(struct calendar *calendar)
{
    if (heap_is_first(calendar))
        heap_drop_first(&calendar->heap);
    else
        calendar->taken++;
}

size_t calendar_upcoming(const struct calendar *calendar, const struct event **events)
{
    const size_t left = calendar->today.count - calendar->taken;
    *events = left > 0 ? &calendar->today.items[calendar->taken] : NULL;
    return left;
}
