/* The frame and the look that all of ddfalab's pages share. A page is one file, and asks the network for nothing.
 *
 * The classes are "figures" (a row of <div>, each with its number in <b>), "panels" (charts side by side), "note",
 * "legend", and "table" (a <div> around a table). Cells are set to the right unless they are "text" or "name", and
 * "wide" ones are left out on a phone. */
#pragma once

#include <stdio.h>

/* Writes all up to and with the heading, which is title followed by the user's name. own_style is further CSS. */
void html_begin(const char *title, const char *name, const char *own_style, FILE *out);
void html_end(FILE *out);

/* A user's name in running text or in a cell. */
void html_name(const char *name, FILE *out);

/* A whole <li> of plain text. */
void html_item(const char *text, FILE *out);

/* A whole <td>, which holds a dash unless the value is finite. */
void html_number_cell(double value, int decimals, FILE *out);
