/* Words for commands that a person is meant to paste into a shell. */
#pragma once

/* Returns text as one word, quoted only if it must be, to be freed. Control characters never stand in it raw. */
char *shell_word(const char *text);
