/* Finds the items in JSON text: a document's list, its features, or one value on each line. */
#pragma once

#include <jansson.h>
#include <stdbool.h>

#include "common/error.h"

/* Whether text is JSON as a whole. A K7 file, with one line of JSON above its table, is not. */
bool json_items_suit(const char *text);

/* Appends them to the array items. */
bool json_items_parse(const char *text, json_t *items, struct error *error);

/* Whether an object has that GeoJSON type. */
bool json_item_is(const json_t *object, const char *type);
