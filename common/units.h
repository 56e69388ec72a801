/* Quantities as people write them. Every parser takes the whole text or fails, and yields only finite numbers. */
#pragma once

#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Also dBm to mW. */
static inline double from_db(double db)
{
    return pow(10, db / 10);
}

/* Also mW to dBm. */
static inline double to_db(double ratio)
{
    return 10 * log10(ratio);
}

/* For printing with that many decimals, so that no figure reads "-0.0". */
static inline double without_minus_zero(double value, int decimals)
{
    return fabs(value) < 0.5 * pow(10, -decimals) ? 0 : value;
}

/* A decimal number. Blanks around it and the typographic minus sign are fine. */
bool parse_number(const char *text, double *number);
bool parse_unsigned(const char *text, uint64_t *number);
/* us, ms, s, min (or m) and h; a bare number is seconds. */
bool parse_duration(const char *text, double *span_s);
/* dBm, mW and W; a bare number is dBm. */
bool parse_power(const char *text, double *power_dbm);
/* With or without dB. */
bool parse_decibels(const char *text, double *ratio_db);
/* With or without %. */
bool parse_percent(const char *text, double *percent);
/* kB, MB and GB, or KiB, MiB and GiB; a bare number is bytes. */
bool parse_size(const char *text, double *size_bytes);
/* m and km; a bare number is metres. */
bool parse_distance(const char *text, double *distance_m);
/* Hz, kHz, MHz and GHz, or k, M and G alone; a bare number is hertz. */
bool parse_frequency(const char *text, double *frequency_hz);

/* For people, such as "250 ms", "6.1 s" or "3 h 20 min". */
struct duration_text {
    char text[32];
};
struct duration_text format_duration(double span_s);
