#include "daemon/runner/words.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "common/log.h"

#define BLANKS " \t"

/* Copies one word without its quoting, and moves both pointers past it. */
static bool take_word(const char **line, char **storage, struct error *error)
{
    const char *in = *line;
    char *out = *storage;
    char quote = '\0';
    for (; *in && (quote || !strchr(BLANKS, *in)); in++) {
        if (quote && *in == quote)
            quote = '\0';
        else if (!quote && (*in == '\'' || *in == '"'))
            quote = *in;
        else if (*in == '\\' && in[1] && (!quote || (quote == '"' && strchr("\"\\$`", in[1]))))
            *out++ = *++in;
        else if (!quote && strchr("|&;<>`$", *in))
            return fail(error, "\"%c\" needs a shell, and commands run without one; quote it, or write sh -c '...'",
                        *in);
        else
            *out++ = *in;
    }
    if (quote)
        return fail(error, "the quote %c is never closed; close it (in a file, \" ;\" starts a comment)", quote);
    *out++ = '\0';
    *line = in;
    *storage = out;
    return true;
}

bool words_split(const char *line, struct words *words, struct error *error)
{
    *words = (struct words){0};
    if (strlen(line) >= sizeof words->storage)
        return fail(error, "the command is longer than %zu bytes; put it in a script", sizeof words->storage - 1);
    /* The configuration file has already taken the quotes off a value that they enclosed whole. */
    if (strchr(line, '/') && strcspn(line, "/") < strcspn(line, BLANKS) && access(line, F_OK) == 0) {
        words->list[words->count++] = memcpy(words->storage, line, strlen(line) + 1);
        return true;
    }
    char *storage = words->storage;
    while (*(line += strspn(line, BLANKS))) {
        if (words->count == WORDS_MAX)
            return fail(error, "the command has more than %d words; put it in a script", WORDS_MAX);
        words->list[words->count++] = storage;
        if (!take_word(&line, &storage, error))
            return false;
    }
    if (words->count == 0 || !*words->list[0])
        return fail(error, "the command is empty; name a program");
    return true;
}

bool words_check(const char *key, const char *line, struct error *error)
{
    struct words words;
    return !*line || words_split(line, &words, error) || fail_in(error, "%s", key);
}

void words_warn_if_missing(const char *key, const char *line)
{
    struct words words;
    struct error ignored;
    if (*line && words_split(line, &words, &ignored) && strchr(words.list[0], '/') && access(words.list[0], X_OK) != 0)
        log_warning("%s: cannot run %s: %s; check the path, and chmod +x it", key, words.list[0], strerror(errno));
}
