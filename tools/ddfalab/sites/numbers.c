#include "tools/ddfalab/sites/numbers.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "common/memory.h"
#include "common/text.h"
#include "common/units.h"

#define DIGITS "0123456789"

/* The length of whichever of the signs text starts with, or 0. */
static size_t sign_length(const char *text, const char *const *signs)
{
    for (; *signs; signs++)
        if (strncmp(text, *signs, strlen(*signs)) == 0)
            return strlen(*signs);
    return 0;
}

/* A mark that sets off a group of three digits, given the mark that is decimal. */
static size_t grouping_length(const char *text, char decimal)
{
    static const char *const marks[] = {",", ".", " ", "'", "\xc2\xa0", "\xe2\x80\xaf", "\xe2\x80\x99", NULL};
    const size_t length = *text == decimal ? 0 : sign_length(text, marks);
    return length > 0 && strspn(text + length, DIGITS) == 3 ? length : 0;
}

/* The last mark is the decimal one, unless it repeats as in 1,234,567. */
static char decimal_mark(const char *cell)
{
    const char *const point = strrchr(cell, '.');
    const char *const comma = strrchr(cell, ',');
    const char *const last = !comma || (point && point > comma) ? point : comma;
    if (!last)
        return '.';
    if (strchr(cell, *last) == last)
        return *last;
    return *last == '.' ? ',' : '.';
}

static void learn_style(struct number_style *style, const char *cell, size_t place, char decimal, bool ambiguous)
{
    const enum decimal_mark mark = decimal == ',' ? MARK_COMMA : MARK_POINT;
    if (!ambiguous) {
        style->proven[mark] = true;
    } else if (style->ambiguous[mark].place == 0) {
        style->ambiguous[mark].place = place;
        text_copy(style->ambiguous[mark].text, NUMBER_SIZE, cell);
    }
}

bool number_normalise(const char *cell, char *plain, struct number_style *style, size_t place)
{
    if (strlen(cell) >= NUMBER_SIZE)
        return false;
    const char decimal = decimal_mark(cell);
    const char *const digits = cell + strcspn(cell, DIGITS ".,");
    const size_t leading = strspn(digits, DIGITS);
    const bool may_group = leading >= 1 && leading <= 3 && *digits != '0';
    const char *rest = digits + leading;
    size_t used = (size_t)(rest - cell);
    memcpy(plain, cell, used);

    bool grouped = false;
    for (size_t mark = 0; may_group && (mark = grouping_length(rest, decimal)); rest += mark + 3, used += 3) {
        memcpy(plain + used, rest + mark, 3);
        grouped = true;
    }
    text_copy(plain + used, NUMBER_SIZE - used, rest);
    if (*rest != decimal)
        return true;
    plain[used] = '.';
    if (style)
        learn_style(style, cell, place, decimal,
                    may_group && !grouped && strspn(rest + 1, DIGITS) == 3 && tolower((unsigned char)rest[4]) != 'e');
    return true;
}

bool number_style_check(const struct number_style *style, bool semicolons, const char *place_word, struct error *error)
{
    const bool commas = style->proven[MARK_COMMA] || (semicolons && style->ambiguous[MARK_COMMA].place);
    const bool sure[MARKS] = {[MARK_POINT] = !commas, [MARK_COMMA] = commas && !style->proven[MARK_POINT]};
    for (size_t mark = 0; mark < MARKS; mark++)
        if (style->ambiguous[mark].place && !sure[mark])
            return fail(error,
                        "%s %zu: in \"%s\" the %s could mark decimals or thousands. Save the file with one kind of "
                        "decimal mark and no thousands separators",
                        place_word, style->ambiguous[mark].place, style->ambiguous[mark].text,
                        mark == MARK_COMMA ? "comma" : "point");
    return true;
}

static bool read_plain(const char *cell, double *value)
{
    char plain[NUMBER_SIZE];
    if (!text_copy(plain, sizeof plain, cell))
        return false;
    char *const comma = strchr(plain, ',');
    if (comma)
        *comma = '.';
    return parse_number(plain, value);
}

/* Takes a hemisphere's letter off either end. Returns 1 or -1 for it, or 0 if there is none. */
static int take_hemisphere(char *text, const char *hemispheres)
{
    char *const ends[] = {text, text + strlen(text) - 1};
    for (size_t i = 0; i < ARRAY_LENGTH(ends); i++) {
        const char *const letter = strchr(hemispheres, toupper((unsigned char)*ends[i]));
        if (letter) {
            *ends[i] = ' ';
            return letter == hemispheres ? 1 : -1;
        }
    }
    return 0;
}

bool number_read_degrees(const char *cell, const char *hemispheres, double *degrees)
{
    static const char *const signs[3][5] = {
        {"\xc2\xb0", "\xc2\xba"},
        {"'", "\xe2\x80\xb2", "\xe2\x80\x99"},
        {"\"", "''", "\xe2\x80\xb3", "\xe2\x80\x9d"},
    };
    if (read_plain(cell, degrees))
        return true;
    char copy[NUMBER_SIZE];
    if (!*cell || !text_copy(copy, sizeof copy, cell))
        return false;
    const int hemisphere = take_hemisphere(copy, hemispheres);
    char *rest = text_trim(copy);
    double parts[3] = {0};
    for (size_t i = 0; i < ARRAY_LENGTH(parts) && (i == 0 || *rest); i++) {
        char *end = rest;
        while (*end && !sign_length(end, signs[i]))
            end++;
        char *const next = end + sign_length(end, signs[i]);
        *end = '\0';
        if (!read_plain(rest, &parts[i]) || (i > 0 && (parts[i] < 0 || parts[i] >= 60)))
            return false;
        rest = next;
    }
    if (*rest || (hemisphere && signbit(parts[0])))
        return false;
    *degrees = copysign(fabs(parts[0]) + parts[1] / 60 + parts[2] / 3600, hemisphere ? hemisphere : parts[0]);
    return true;
}

struct number_text number_exact(double value)
{
    struct number_text out;
    snprintf(out.text, sizeof out.text, "%.15g", value);
    if (strtod(out.text, NULL) != value)
        snprintf(out.text, sizeof out.text, "%.17g", value);
    return out;
}
