#include "tools/ddfalab/sites/headings.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"

static const struct table_unit units[] = {
    {"m metre metres meter meters", QUANTITY_LENGTH, 1, false},
    {"km", QUANTITY_LENGTH, 1e3, false},
    {"cm", QUANTITY_LENGTH, 1e-2, false},
    {"mm", QUANTITY_LENGTH, 1e-3, false},
    {"in inch inches", QUANTITY_LENGTH, 0.0254, false},
    {"ft feet foot", QUANTITY_LENGTH, 0.3048, false},
    {"yd yard yards", QUANTITY_LENGTH, 0.9144, false},
    {"mi mile miles", QUANTITY_LENGTH, 1609.344, false},
    {"deg degree degrees dd wgs84", QUANTITY_ANGLE, 1, false},
    {"dbm", QUANTITY_POWER, 0, true},
    {"dbw", QUANTITY_POWER, 30, true},
    {"mw", QUANTITY_POWER, 1, false},
    {"w watt watts", QUANTITY_POWER, 1e3, false},
    {"kw", QUANTITY_POWER, 1e6, false},
    {"percent pct", QUANTITY_SHARE, 1e-2, false},
    {"px pixel pixels pt rad radians", QUANTITY_UNUSABLE, 0, false},
};

size_t word_rank(const char *words, const char *word)
{
    const size_t length = strlen(word);
    for (const char *at = words; length > 0 && (at = strstr(at, word)); at++)
        if ((at == words || at[-1] == ' ') && (at[length] == ' ' || !at[length]))
            return (size_t)(at - words);
    return SIZE_MAX;
}

static const struct table_unit *unit_named(const char *word)
{
    for (size_t i = 0; i < ARRAY_LENGTH(units); i++)
        if (word_rank(units[i].words, word) != SIZE_MAX)
            return &units[i];
    return NULL;
}

struct heading heading_read(const char *text)
{
    struct heading heading = {.words = " "};
    size_t last_word = 0;
    for (const char *c = text; *c;) {
        int length = 0;
        while (isalnum((unsigned char)c[length]))
            length++;
        if (length > 0 || *c == '%') {
            last_word = strlen(heading.whole);
            text_append(heading.whole, sizeof heading.whole, "%.*s", length ? length : HEADING_SIZE,
                        length ? c : "percent");
            text_append(heading.words, sizeof heading.words, "%s ", heading.whole + last_word);
        }
        c += length ? length : 1;
    }
    for (size_t i = 0; i < HEADING_SIZE; i++) {
        heading.whole[i] = (char)tolower((unsigned char)heading.whole[i]);
        heading.words[i] = (char)tolower((unsigned char)heading.words[i]);
    }
    heading.unit = last_word > 0 ? unit_named(heading.whole + last_word) : NULL;
    memcpy(heading.stem, heading.whole, heading.unit ? last_word : sizeof heading.stem);
    return heading;
}

static bool has_any(const char *text, const char *words, const char *edge)
{
    for (const char *word = words; *word; word += strspn(word, " ")) {
        char wanted[HEADING_SIZE];
        const size_t length = strcspn(word, " ");
        snprintf(wanted, sizeof wanted, "%s%.*s%s", edge, (int)length, word, edge);
        if (strstr(text, wanted))
            return true;
        word += length;
    }
    return false;
}

bool heading_has_word(const struct heading *heading, const char *words)
{
    return has_any(heading->words, words, " ");
}

bool heading_has_part(const struct heading *heading, const char *words)
{
    return has_any(heading->whole, words, "");
}

const struct table_unit *unit_find(const char *text)
{
    return unit_named(strcmp(text, "\xc2\xb0") == 0 ? "deg"
                      : strcmp(text, "\"") == 0     ? "in"
                                                    : heading_read(text).whole);
}
