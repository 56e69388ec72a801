#include "tools/ddfalab/replay/notes.h"

#include <inttypes.h>
#include <stdarg.h>

#include "common/text.h"

void notes_add(struct notes *notes, enum note_kind kind, const char *format, ...)
{
    if (notes->counts[kind]++ > 0)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(notes->first[kind].text, sizeof notes->first[kind].text, format, arguments);
    va_end(arguments);
}

struct note_text notes_format(const struct notes *notes, enum note_kind kind)
{
    struct note_text out = {""};
    const uint64_t count = notes->counts[kind];
    if (count == 0)
        return out;
    text_printable(out.text, sizeof out.text - 64, notes->first[kind].text);
    text_append(out.text, sizeof out.text, ".");
    /* The later kinds describe the whole replay, however often they came up. */
    if (count > 1 && kind <= NOTE_CAVEAT)
        text_append(out.text, sizeof out.text, " The recording has %" PRIu64 " such places.", count);
    return out;
}
