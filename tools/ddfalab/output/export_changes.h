/* What an export changes in a folder that holds an earlier one. */
#pragma once

#include <stddef.h>

struct export_file {
    char *name; /* within the folder; it ends in .conf or .links */
    char *text;
};

struct export_changes {
    /* Indented lines for people, each empty if there is nothing to say. */
    char *changed;   /* the settings that differ, and the files that are new */
    char *leftover;  /* the folder's .conf and .links files that are not among the new ones */
    size_t existing; /* how many of the new files would replace one */
};

/* Only reads the folder, which need not exist. */
struct export_changes export_changes_find(const char *folder, const struct export_file *files, size_t count);
void export_changes_free(struct export_changes *changes);
