/* What the words of a table's heading, or the end of a cell, say: a unit, and what the column seems to hold. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define HEADING_SIZE 128

enum quantity {
    QUANTITY_NONE, /* text or a plain number: what follows the heading is a remark */
    QUANTITY_LENGTH = 1,
    QUANTITY_ANGLE = 2,
    QUANTITY_POWER = 4,
    QUANTITY_SHARE = 8,
    QUANTITY_UNUSABLE = 16, /* such as pixels */
};

struct table_unit {
    const char *words; /* blank-separated; the first is its name */
    double scale;      /* to metres, degrees, mW or a share of 1; for a power in decibels, what to add for dBm */
    enum quantity quantity;
    bool decibels;
};

/* A heading in lower case, without punctuation. */
struct heading {
    char words[HEADING_SIZE + 2];  /* each with a blank before and after it */
    char whole[HEADING_SIZE];      /* the same, joined */
    char stem[HEADING_SIZE];       /* whole, without the unit */
    const struct table_unit *unit; /* that it ends in, as "x (ft)" and "tx_power_mw" do; or NULL */
};

struct heading heading_read(const char *text);

/* Which of a row's radios a heading speaks of; 0 where it does not say. */
struct radio_label {
    uint8_t ghz;    /* 2, 5 or 6 */
    uint8_t number; /* one more than in "Radio 0" */
};

/* The same without the words that name a radio: "2.4 GHz Channel" and "Radio 1 channel" both become "channel". */
struct heading heading_read_radio(const char *text, struct radio_label *label);

/* Such as " 5 GHz radio 1", with the leading blank; empty for a label that says nothing. */
struct label_text {
    char text[24];
};
struct label_text radio_label_text(struct radio_label label);

/* The length of the part of the spectrum that text starts with, such as "2.4 GHz", "5G" or a bare "6"; or 0. */
size_t part_length(const char *text, uint8_t *ghz, bool *has_unit);

/* Whether any of the blank-separated words is one of the heading's, or is anywhere in it. */
bool heading_has_word(const struct heading *heading, const char *words);
bool heading_has_part(const struct heading *heading, const char *words);

/* If text is a unit and no more, such as "ft", "%" or "(mW)"; else NULL. */
const struct table_unit *unit_find(const char *text);

/* Where word stands among the blank-separated words, or SIZE_MAX. */
size_t word_rank(const char *words, const char *word);
