#include "tools/ddfalab/output/shell.h"

#include <string.h>

#include "common/memory.h"
#include "common/text.h"

#define PLAIN "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_./+:,@-"

static bool is_printable(const char *text)
{
    char character[8], printed[32];
    for (size_t length = 0; *text; text += length) {
        length = text_character_length(text);
        text_copy(character, length + 1, text);
        if (length == 0 || strcmp(text_printable(printed, sizeof printed, character), character) != 0)
            return false;
    }
    return true;
}

char *shell_word(const char *text)
{
    if (*text && !text[strspn(text, PLAIN)])
        return xstrdup(text);
    const size_t size = 4 * strlen(text) + sizeof "$''";
    char *const word = xcalloc(size, 1);
    const bool printable = is_printable(text);
    text_append(word, size, printable ? "'" : "$'");
    for (; *text; text++) {
        if (!printable && !strchr(PLAIN, *text))
            text_append(word, size, "\\%03o", (unsigned char)*text);
        else if (*text == '\'')
            text_append(word, size, "'\\''");
        else
            text_append(word, size, "%c", *text);
    }
    text_append(word, size, "'");
    return word;
}
