#include "base/memory.h"
#include "harness/cli/command.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/suggest.h"
#include "reports/text/atomic_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static words kinds_with_templates(void) {
    words kinds = {0};
    struct dirent **entries = NULL;
    const int count = scandir(own_layout()->templates, &entries, NULL, alphasort);
    for (int i = 0; i < count; i++) {
        const char *name = entries[i]->d_name;
        if (ends_with(name, ".c")) {
            words_take(&kinds, xasprintf("%.*s", (int)(strlen(name) - strlen(".c")), name));
        }
        free(entries[i]);
    }
    free(entries);
    return kinds;
}

static char *template_of(const char *kind) {
    words kinds = kinds_with_templates();
    if (kinds.count == 0) {
        die(STATUS_NO_VERDICT, "%s holds no template. Install lastcall again.",
            own_layout()->templates);
    }
    if (!words_contain(&kinds, kind)) {
        die_unknown("kind", kind, &kinds,
                    xasprintf("The kinds are: %s. To write a file, use -o FILE.",
                              words_join(&kinds, ", ")));
    }
    words_free(&kinds);
    char *path = xasprintf("%s/%s.c", own_layout()->templates, kind);
    char *text = read_file(path, SIZE_MAX, NULL);
    if (text == NULL) {
        die(STATUS_NO_VERDICT, "cannot read %s: %s", path, strerror(errno));
    }
    free(path);
    return text;
}

static void write_new_file(const char *path, const char *text) {
    const int file = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (file < 0 && errno == EEXIST) {
        die(STATUS_BAD_INPUT, "%s exists, and is left as it is. Choose another name.", path);
    }
    if (file < 0 || !write_all(file, text, strlen(text)) || close(file) != 0) {
        const int cause = errno;
        if (file >= 0) {
            unlink(path);
        }
        die(STATUS_NO_VERDICT, "cannot write %s: %s", path, strerror(cause));
    }
}

static void print_hint(const char *kind, const char *path) {
    if (path == NULL) {
        say(NORMAL, "save this as my_%s.c, point it at your code, then: lastcall run my_%s.c", kind,
            kind);
        return;
    }
    words next = {0};
    words_split(&next, "lastcall run");
    words_add(&next, path);
    char *line = words_for_shell(&next);
    say(NORMAL, "wrote %s. Point it at your code, then: %s", path, line);
    free(line);
    words_free(&next);
}

static exit_status init(invocation *given) {
    if (given->operands.count > 1) {
        die_of_usage(&init_command, "give one kind, and any file name with -o");
    }
    const char *kind = given->operands.count > 0 ? given->operands.items[0] : "pool";
    const char *path =
        given->output == NULL || path_is_stdout(given->output) ? NULL : given->output;
    char *text = template_of(kind);
    if (path != NULL) {
        write_new_file(path, text);
    } else {
        fputs(text, stdout);
    }
    print_hint(kind, path);
    free(text);
    return STATUS_CLEAR;
}

const command init_command = {
    .name = "init",
    .summary = "print an adapter to start from",
    .usage = "[KIND] [-o FILE]",
    .about = "Prints a small adapter that passes as written, for you to point at your own code.\n"
             "KIND is pool unless told; 'lastcall list kinds' shows the others.\n\n"
             "  lastcall init > my_pool.c\n",
    .groups = OPTIONS_INIT,
    .run = init,
};
