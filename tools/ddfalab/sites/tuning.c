#include "tools/ddfalab/sites/tuning.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "common/memory.h"
#include "common/wifi/spectrum.h"
#include "tools/ddfalab/sites/headings.h"

#define DIGITS "0123456789"
#define LOWEST_MHZ 2400
#define HIGHEST_MHZ 7200
#define NUMBERS_APART 4 /* of adjacent 20 MHz channels */
#define WIDEST_MHZ 320

static const uint8_t all_parts[] = {2, 5, 6};

static bool is_width(long mhz)
{
    return mhz == 20 || mhz == 40 || mhz == 80 || mhz == 160 || mhz == WIDEST_MHZ;
}

static int8_t side_of(char sign)
{
    return (int8_t)((sign == '+') - (sign == '-'));
}

bool tuning_centre_on(struct cluster *radio, uint8_t ghz, uint8_t centre)
{
    for (int width_mhz = 40; width_mhz <= WIDEST_MHZ; width_mhz *= 2) {
        const int lowest = centre - (width_mhz / SUBCHANNEL_MHZ - 1) * NUMBERS_APART / 2;
        const int primary = radio->band == centre && ghz != 2 ? lowest : radio->band;
        struct span span, upper;
        if (primary < 1 || !span_around(ghz, (uint8_t)primary, width_mhz, centre, &span))
            continue;
        radio->band = span.primary;
        radio->width_mhz = (uint16_t)width_mhz;
        radio->side = span_at(ghz, span.primary, width_mhz, 1, &upper) && span_equal(&span, &upper) ? 1 : -1;
        return true;
    }
    return false;
}

bool tuning_exists(uint8_t ghz, uint8_t number)
{
    return wifi_frequency_mhz(ghz, number) || tuning_centre_on(&(struct cluster){.band = number}, ghz, number);
}

unsigned tuning_parts(const struct band_list *bands)
{
    unsigned usual = 0;
    for (size_t part = 0; bands && part < ARRAY_LENGTH(all_parts); part++) {
        bool holds_all = bands->count > 0;
        for (uint8_t i = 0; i < bands->count; i++) {
            holds_all &= wifi_frequency_mhz(all_parts[part], bands->numbers[i]) != 0;
            usual |= 1U << wifi_usual_ghz(bands->numbers[i]);
        }
        if (holds_all)
            return 1U << all_parts[part];
    }
    return usual & ~1U;
}

uint8_t tuning_part_of(const struct cluster *radio, unsigned parts)
{
    if (radio->ghz)
        return radio->ghz;
    for (int among_parts = 1; among_parts >= 0; among_parts--)
        for (size_t i = 0; i < ARRAY_LENGTH(all_parts); i++)
            if ((!among_parts || parts >> all_parts[i] & 1) &&
                (radio->band ? tuning_exists(all_parts[i], radio->band) : among_parts))
                return all_parts[i];
    return 0;
}

/* The numbers that follow a channel without a unit. */
struct others {
    long count, last, lowest, highest;
};

/* They are the other channels of its block, its width, the block's last channel, or its centre. */
static bool take_others(const struct others *others, struct cluster *radio)
{
    const long block_mhz = (others->highest - others->lowest + NUMBERS_APART) * SUBCHANNEL_MHZ / NUMBERS_APART;
    const bool listed = block_mhz == (others->count + 1) * SUBCHANNEL_MHZ;
    if (!listed && others->count == 1 && is_width(others->last)) {
        radio->width_mhz = (uint16_t)others->last;
        return true;
    }
    if (is_width(block_mhz) && (listed || others->count == 1)) {
        radio->width_mhz = (uint16_t)block_mhz;
        radio->side = others->highest > radio->band ? 1 : -1;
        return true;
    }
    return others->count == 1 && others->last <= UINT8_MAX &&
           tuning_centre_on(radio, tuning_part_of(radio, 0), (uint8_t)others->last);
}

static bool take_mark(const char *rest, struct cluster *radio)
{
    static const struct {
        const char *text;
        uint16_t width_mhz;
        int8_t side;
    } marks[] = {{"+", 40, 1}, {"-", 40, -1}, {",+1", 40, 1}, {",-1", 40, -1}, {"E", 80, 0}, {"S", 160, 0}};
    for (size_t i = 0; i < ARRAY_LENGTH(marks); i++) {
        const size_t length = strlen(marks[i].text);
        if (strncasecmp(rest, marks[i].text, length) == 0 && !rest[length + strspn(rest + length, "*) ")]) {
            radio->width_mhz = marks[i].width_mhz;
            radio->side = marks[i].side;
            return true;
        }
    }
    return false;
}

/* Takes every width and part of the spectrum that text names. Returns whether it holds nothing else but others. */
static bool take_words(const char *text, struct cluster *radio, struct others *others)
{
    bool understood = true;
    for (const char *c = text; *c;) {
        bool has_unit = false;
        uint8_t ghz = 0;
        size_t length = part_length(c, &ghz, &has_unit);
        if (length > 0 && has_unit) {
            radio->ghz = tuning_exists(ghz, radio->band) ? ghz : radio->ghz;
        } else if (isdigit((unsigned char)*c)) {
            length = strspn(c, DIGITS);
            const long number = length < 6 ? strtol(c, NULL, 10) : 0;
            const char *const end = c + length;
            const bool in_mhz = tolower((unsigned char)end[*end == ' ']) == 'm';
            if (number >= LOWEST_MHZ && number <= HIGHEST_MHZ) {
                radio->ghz = wifi_ghz(number);
            } else if (is_width(number) && (in_mhz || (c > text && isalpha((unsigned char)c[-1])))) {
                radio->width_mhz = (uint16_t)number;
                radio->side = side_of(*end);
            } else {
                *others = (struct others){others->count + 1, number, number < others->lowest ? number : others->lowest,
                                          number > others->highest ? number : others->highest};
            }
        } else {
            char word[8] = "";
            for (length = 0; isalpha((unsigned char)c[length]); length++)
                if (length < sizeof word - 1)
                    word[length] = (char)tolower((unsigned char)c[length]);
            understood &= length ? word_rank("mhz m ht vht he eht dfs", word) != SIZE_MAX : *c != '%' && *c != '.';
        }
        c += length ? length : 1;
    }
    return understood;
}

/* The centre of a wide channel has a number too. */
static uint8_t number_at(long mhz)
{
    const uint8_t ghz = wifi_ghz(mhz);
    for (int above = 0; above <= 2 && mhz >= LOWEST_MHZ && mhz <= HIGHEST_MHZ; above += 2) {
        const uint8_t channel = wifi_number(ghz, mhz - above * SUBCHANNEL_MHZ / NUMBERS_APART);
        if (channel && tuning_exists(ghz, (uint8_t)(channel + above)))
            return (uint8_t)(channel + above);
    }
    return 0;
}

bool tuning_read_channel(const char *cell, bool wifi, struct cluster *radio)
{
    if (wifi && strcmp(cell, "0") == 0)
        return true;
    cell += strncasecmp(cell, "auto (", strlen("auto (")) == 0 ? strlen("auto ") : 0;
    cell += *cell == '(' || *cell == '+';
    if (!isdigit((unsigned char)*cell))
        return false;
    char *rest = NULL;
    long number = strtol(cell, &rest, 10);
    const size_t decimals = *rest == '.' || *rest == ',' ? strspn(rest + 1, DIGITS) : SIZE_MAX;
    if (decimals != SIZE_MAX && strspn(rest + 1, "0") == decimals && rest[1] != '+' && rest[1] != '-' && rest[1] != ' ')
        rest += 1 + decimals;
    if (number >= BAND_NUMBERS)
        radio->ghz = wifi_ghz(number);
    radio->band = number >= BAND_NUMBERS ? number_at(number) : (uint8_t)number;
    rest += strspn(rest, " )");
    if (!radio->band || !*rest || take_mark(rest, radio))
        return radio->band != 0;

    struct others others = {.lowest = radio->band, .highest = radio->band};
    const bool remark = strchr("([/@", *rest);
    /* Among bands that are just numbered, "1-5" and "1,5" are mistakes. */
    const bool may_list = remark || wifi || wifi_usual_ghz(radio->band) == 5;
    return (take_words(rest, radio, &others) && (others.count == 0 || (may_list && take_others(&others, radio)))) ||
           remark;
}

bool tuning_read_width(const char *cell, struct cluster *radio)
{
    long widest_mhz = strcasecmp(cell, "noht") == 0 ? SUBCHANNEL_MHZ : 0;
    for (const char *c = cell; *(c += strcspn(c, DIGITS));) {
        char *end = NULL;
        const long number = strtol(c, &end, 10);
        if (is_width(number) && number > widest_mhz && (c == cell || c[-1] != '.')) {
            widest_mhz = number;
            radio->side = side_of(*end);
        }
        c = end;
    }
    /* "80 Mbps" and "40 m" are no channel's width. */
    const struct heading words = heading_read(cell);
    if (words.unit || unit_find(words.whole + strspn(words.whole, DIGITS)) || heading_has_part(&words, "bps bit khz"))
        return false;
    radio->width_mhz = (uint16_t)widest_mhz;
    return widest_mhz != 0;
}

bool tuning_read_part(const char *cell, struct cluster *radio)
{
    char *end = NULL;
    const double number = strtod(cell, &end), mhz = number < 10 ? 1000 * number : number;
    uint8_t ghz = 0;
    bool has_unit = false;
    const size_t length = part_length(cell, &ghz, &has_unit);
    if (length > 0 && (has_unit ? !strpbrk(cell + length, "/+&,") : !cell[length]))
        radio->ghz = ghz;
    else if (mhz >= LOWEST_MHZ && mhz <= HIGHEST_MHZ && number != floor(fmin(number, 10)) &&
             (!*end || word_rank("mhz ghz", heading_read(end).whole) != SIZE_MAX))
        radio->ghz = wifi_ghz((int64_t)mhz);
    else
        return false;
    return true;
}
