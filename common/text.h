/* Small operations on UTF-8 strings. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

/* Copies as much as fits, and returns whether all of it did. */
bool text_copy(char *out, size_t size, const char *text);
void text_append(char *out, size_t size, const char *format, ...) __attribute__((format(printf, 3, 4)));

/* Cuts blanks, no-break spaces among them, from both ends, in place. */
char *text_trim(char *text);

/* The length in bytes of the well-formed UTF-8 character at text, or 0. */
size_t text_character_length(const char *text);
bool text_is_utf8(const char *text);

/* Copies text with control characters, those for the direction of text among them, and malformed bytes written as
 * \xNN, which is safe on a terminal and in JSON. It cuts only between characters. Returns out. */
char *text_printable(char *out, size_t size, const char *text);

/* Edits, swaps of neighbours included, that turn one word into the other, ignoring case. */
size_t text_distance(const char *a, const char *b);

/* The candidate that word is most likely a misspelling of, or NULL. The list ends with NULL. */
const char *text_nearest(const char *word, const char *const *candidates);

/* Whether stream is a terminal that wants colour. */
bool text_wants_colour(FILE *stream);
