#include "reports/text/ci_log.h"

#include "reports/text/text.h"

#include <ctype.h>

static bool follows_two_hashes(const char *text, const char *at) {
    while (at > text && isalnum((unsigned char)at[-1])) {
        at--;
    }
    return at - text >= 2 && at[-1] == '#' && at[-2] == '#';
}

/* Readers trim Unicode's blanks too, so whatever is beyond ASCII counts as one. */
static bool starts_line(const char *text, const char *at) {
    for (; at > text && at[-1] != '\n' && at[-1] != '\r'; at--) {
        if (isgraph((unsigned char)at[-1])) {
            return false;
        }
    }
    return true;
}

bool opens_ci_command(const char *text, const char *at) {
    return (at[0] == '[' && follows_two_hashes(text, at)) ||
           (at[0] == ':' && at[1] == ':' && starts_line(text, at));
}

void write_for_log(FILE *out, const char *text, spelling form) {
    const char *unwritten = text;
    for (const char *at = text; *at != '\0'; at++) {
        if (opens_ci_command(text, at)) {
            fwrite(unwritten, 1, (size_t)(at - unwritten), out);
            fprintf(out,
                    form == SPELT_AS_JSON     ? "\\u%04x"
                    : form == SPELT_AS_MARKUP ? "&#x%x;"
                                              : "\\x%02x",
                    (unsigned)*at);
            unwritten = at + 1;
        }
    }
    fputs(unwritten, out);
}

char *text_for_log(const char *text, spelling form) {
    text_buffer safe;
    write_for_log(text_open(&safe), text, form);
    return text_close(&safe);
}
