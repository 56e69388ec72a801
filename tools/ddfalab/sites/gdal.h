/* Spreadsheets and maps, turned into text by GDAL's ogr2ogr, which is optional. */
#pragma once

#include "common/error.h"

#include <stdbool.h>
#include <stddef.h>

struct gdal_format {
    const char *title, *driver, *suffix;
    bool sheets;       /* the text is CSV, else GeoJSON with a feature on each line */
    const char *layer; /* the only one to read, or NULL */
};

/* By the content alone; NULL if it is none of them. KML and GPX are known only once they are decoded. */
const struct gdal_format *gdal_format_of(const char *bytes, size_t size);

/* Returns the text, to be freed, or NULL. */
char *gdal_convert(const struct gdal_format *format, const char *bytes, size_t size, struct error *error);

/* Cuts the next sheet off the text of a workbook. Returns NULL after the last. */
char *gdal_next_sheet(char **rest);
