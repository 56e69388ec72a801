/* Finds ddfa's other programs. */
#pragma once

/* The path of the program beside this one, as in a build folder, else in SBINDIR, else in the PATH. To be
 * freed; NULL if there is none. */
char *program_find(const char *name);
