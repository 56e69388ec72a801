/* A queue of timed events whose cost per event does not grow with its length, and that can look ahead. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct event {
    double time_s;
    uint32_t id;
};

struct calendar;

/* It is fastest with about this many events in each round_s, and correct with any. */
struct calendar *calendar_create(uint32_t events_per_round, double round_s);
void calendar_destroy(struct calendar *calendar);

/* The time must be finite and not negative. */
void calendar_add(struct calendar *calendar, struct event event);

/* The earliest event, and of several at one time the one with the least id. Its time is INFINITY if there is none. */
struct event calendar_first(struct calendar *calendar);

/* Removes the event that calendar_first has just returned. */
void calendar_drop_first(struct calendar *calendar);

/* Points *events at most of the events that are about to come, in order, and returns their number. */
size_t calendar_upcoming(const struct calendar *calendar, const struct event **events);
