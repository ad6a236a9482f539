#include "harness/runner/jobs/source_lines.h"

#include "harness/runner/common/files.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_SOURCE = 32 << 20, MAX_QUOTED = 120 };

/* Behind a wrapper such as env, the program is among the arguments. */
static bool is_older_than_a_binary(const struct stat *source, const words *files) {
    for (size_t i = 0; i < files->count; i++) {
        struct stat binary;
        if (stat(files->items[i], &binary) == 0 && source->st_mtime <= binary.st_mtime &&
            (i == 0 || (S_ISREG(binary.st_mode) && (binary.st_mode & S_IXUSR) != 0))) {
            return true;
        }
    }
    return false;
}

/* A file that changed after the user built it may have anything on that line. */
static bool is_as_built(const char *path, const target *subject) {
    struct stat source;
    if (path[0] != '/' || stat(path, &source) != 0 || !S_ISREG(source.st_mode)) {
        return false;
    }
    return subject->form == FORM_SHIPPED || subject->form == FORM_SOURCES ||
           is_older_than_a_binary(&source, &subject->files);
}

/* As for a compiler, a line ends with LF, CRLF or CR. */
static char *line_of(char *text, unsigned number) {
    for (; number > 1 && *text != '\0'; number--) {
        text += strcspn(text, "\r\n");
        text += starts_with(text, "\r\n") ? 2 : *text != '\0';
    }
    text += strspn(text, " \t");
    size_t length = strcspn(text, "\r\n");
    while (length > 0 && isspace((unsigned char)text[length - 1])) {
        length--;
    }
    text[length] = '\0';
    for (char *tab = strchr(text, '\t'); tab != NULL; tab = strchr(tab, '\t')) {
        *tab = ' ';
    }
    return length > 0 ? text_shortened(text, MAX_QUOTED) : NULL;
}

static void quote(location *at, const target *subject) {
    char *text = at->line > 0 && has_text(at->file) && is_as_built(at->file, subject)
                     ? read_file(at->file, MAX_SOURCE, NULL)
                     : NULL;
    text_replace(&at->code, text != NULL ? line_of(text, at->line) : NULL);
    free(text);
}

void quote_source_lines(result *finding, const target *subject) {
    for (size_t i = 0; i < finding->witnesses_count; i++) {
        witness *run = &finding->witnesses[i];
        quote(&run->at, subject);
        for (size_t j = 0; j < run->related_count; j++) {
            quote(&run->related[j].at, subject);
        }
        for (size_t j = 0; j < run->timeline_count; j++) {
            if (same_text(run->timeline[j].kind, "fault")) {
                quote(&run->timeline[j].at, subject);
                break;
            }
        }
    }
}
