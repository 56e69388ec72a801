#include "tools/ddfalab/sites/headings.h"

#include <ctype.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/text.h"

static const struct table_unit units[] = {
    {"m metre metres meter meters", 1, QUANTITY_LENGTH, false},
    {"km", 1e3, QUANTITY_LENGTH, false},
    {"cm", 1e-2, QUANTITY_LENGTH, false},
    {"mm", 1e-3, QUANTITY_LENGTH, false},
    {"in inch inches", 0.0254, QUANTITY_LENGTH, false},
    {"ft feet foot", 0.3048, QUANTITY_LENGTH, false},
    {"yd yard yards", 0.9144, QUANTITY_LENGTH, false},
    {"mi mile miles", 1609.344, QUANTITY_LENGTH, false},
    {"deg degree degrees dd wgs84", 1, QUANTITY_ANGLE, false},
    {"dbm db", 0, QUANTITY_POWER, true},
    {"dbw", 30, QUANTITY_POWER, true},
    {"uw", 1e-3, QUANTITY_POWER, false},
    {"mw", 1, QUANTITY_POWER, false},
    {"w watt watts", 1e3, QUANTITY_POWER, false},
    {"kw", 1e6, QUANTITY_POWER, false},
    {"percent pct", 1e-2, QUANTITY_SHARE, false},
};
static const struct table_unit unusable = {"px pixel pixels pt rad radians", 0, QUANTITY_UNUSABLE, false};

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
    return word_rank(unusable.words, word) != SIZE_MAX ? &unusable : NULL;
}

/* One unknown word in brackets at the end is taken for a unit too, unless it only names a direction. */
static const struct table_unit *last_unit(const char *text, const char *word)
{
    const char *const bracket = strpbrk(text, "([");
    const size_t length = strlen(word);
    const bool bracketed = bracket && strlen(bracket) == length + 2 && !strpbrk(word, "0123456789");
    if (unit_named(word) || !bracketed)
        return unit_named(word);
    return word_rank("n e north east up decimal", word) == SIZE_MAX ? &unusable : NULL;
}

struct heading heading_read(const char *text)
{
    struct heading heading = {.words = " "};
    size_t last_word = 0;
    for (const char *c = text; *c;) {
        /* The sign for micro, which would otherwise pass for punctuation. */
        const bool micro = strncmp(c, "\xc2\xb5", 2) == 0 || strncmp(c, "\xce\xbc", 2) == 0;
        c += micro && isalnum((unsigned char)c[2]) ? 2 : 0;
        int length = 0;
        while (isalnum((unsigned char)c[length]))
            length++;
        if (length > 0 || *c == '%') {
            last_word = strlen(heading.whole);
            text_append(heading.whole, sizeof heading.whole, "%s%.*s", micro ? "u" : "", length ? length : HEADING_SIZE,
                        length ? c : "percent");
            text_append(heading.words, sizeof heading.words, "%s ", heading.whole + last_word);
        }
        c += length ? length : 1;
    }
    for (size_t i = 0; i < HEADING_SIZE; i++) {
        heading.whole[i] = (char)tolower((unsigned char)heading.whole[i]);
        heading.words[i] = (char)tolower((unsigned char)heading.words[i]);
    }
    heading.unit = last_word > 0 ? last_unit(text, heading.whole + last_word) : NULL;
    memcpy(heading.stem, heading.whole, heading.unit ? last_word : sizeof heading.stem);
    return heading;
}

size_t part_length(const char *text, uint8_t *ghz, bool *has_unit)
{
    if (*text != '2' && *text != '5' && *text != '6')
        return 0;
    *ghz = (uint8_t)(*text - '0');
    const char *end = text + 1;
    const char decimal = *text == '2' ? '4' : '0';
    end += *end && strchr(".,_", *end) && end[1] == decimal ? 2 : *text == '2' && *end == '4';
    const char *const unit = end + (*end == ' ' || *end == '_' || *end == '-');
    const size_t unit_length = strncasecmp(unit, "ghz", 3) == 0                                           ? 3
                               : tolower((unsigned char)*unit) == 'g' && !isalpha((unsigned char)unit[1]) ? 1
                                                                                                          : 0;
    *has_unit = unit_length > 0;
    if (*has_unit)
        return (size_t)(unit - text) + unit_length;
    return isdigit((unsigned char)*end) || end == text + (*text == '2') ? 0 : (size_t)(end - text);
}

struct heading heading_read_radio(const char *text, struct radio_label *label)
{
    static const char *const radio_words[] = {"radio", "wifi", "wi-fi", "wlan", "slot"};
    char rest[HEADING_SIZE];
    text_copy(rest, sizeof rest, text);
    *label = (struct radio_label){0};
    bool numbered = false;
    for (char *c = rest; *c;) {
        bool has_unit = false;
        uint8_t ghz = 0;
        size_t blank = part_length(c, &ghz, &has_unit);
        const size_t digits = strspn(c, "0123456789");
        if (blank > 0 && (has_unit || ghz == 2 || !numbered)) {
            label->ghz = ghz;
        } else if (digits == 1 && (numbered || label->ghz)) {
            label->number = (uint8_t)(*c - '0' + 1);
            blank = 1;
        } else {
            blank = strncasecmp(c, "mhz", strlen("mhz")) == 0 ? strlen("mhz") : 0;
            numbered &= !isalnum((unsigned char)*c);
            for (size_t i = 0; i < ARRAY_LENGTH(radio_words); i++) {
                if (strncasecmp(c, radio_words[i], strlen(radio_words[i])) == 0) {
                    blank = strlen(radio_words[i]);
                    numbered = true;
                }
            }
        }
        memset(c, ' ', blank);
        c += blank ? blank : digits ? digits : 1;
    }
    return heading_read(rest);
}

struct label_text radio_label_text(struct radio_label label)
{
    struct label_text out = {""};
    if (label.ghz)
        text_append(out.text, sizeof out.text, " %s GHz", label.ghz == 2 ? "2.4" : label.ghz == 5 ? "5" : "6");
    if (label.number)
        text_append(out.text, sizeof out.text, " radio %d", label.number - 1);
    return out;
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
