#include "tools/ddfalab/planning/matching.h"

#include <stddef.h>
#include <string.h>

#define FREE UINT8_MAX

/* A row's bid and a column's price add up to at least their worth, and to just that where the two are matched. */
struct market {
    const uint32_t *worth;
    uint8_t count;
    int64_t bid[BANDS_MAX], price[BANDS_MAX];
    uint8_t row_of[BANDS_MAX];
};

/* Dijkstra's search for the cheapest chain of exchanges that ends in a free column. */
static void add_row(struct market *market, uint8_t newcomer)
{
    int64_t distance[BANDS_MAX], reached = 0;
    uint8_t before[BANDS_MAX], row = newcomer, column = FREE;
    bool closed[BANDS_MAX] = {false};
    for (size_t i = 0; i < BANDS_MAX; i++) {
        distance[i] = INT64_MAX;
        before[i] = FREE;
    }
    while (row != FREE) {
        uint8_t nearest = 0;
        for (uint8_t i = 0; i < market->count; i++) {
            const int64_t length =
                reached + market->bid[row] + market->price[i] - market->worth[row * market->count + i];
            if (!closed[i] && length < distance[i]) {
                distance[i] = length;
                before[i] = column;
            }
            if (closed[nearest] || (!closed[i] && distance[i] < distance[nearest]))
                nearest = i;
        }
        column = nearest;
        closed[column] = true;
        reached = distance[column];
        row = market->row_of[column];
    }
    market->bid[newcomer] -= reached;
    for (uint8_t i = 0; i < market->count; i++) {
        if (closed[i] && market->row_of[i] != FREE) {
            market->price[i] += reached - distance[i];
            market->bid[market->row_of[i]] -= reached - distance[i];
        }
    }
    for (; column != FREE; column = before[column])
        market->row_of[column] = before[column] == FREE ? newcomer : market->row_of[before[column]];
}

void matching_find(const uint32_t *worth, uint8_t count, uint8_t *column_of)
{
    struct market market = {.worth = worth, .count = count};
    memset(market.row_of, FREE, sizeof market.row_of);
    for (uint8_t row = 0; row < count; row++)
        add_row(&market, row);
    for (uint8_t column = 0; column < count; column++)
        column_of[market.row_of[column]] = column;
}
