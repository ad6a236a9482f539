/*
 * lastcall-cc and lastcall-c++: run a compiler so that its code calls the hooks of
 * -fsanitize=thread, and links liblastcall-hooks in place of the sanitizer's runtime.
 */
#include "base/path.h"
#include "harness/compiler/job.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/message.h"
#include "harness/runner/common/process.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_program(const char *word) {
    char *path = word[0] != '-' && !is_input_name(word) ? find_program(word) : NULL;
    const bool is_found = path != NULL;
    free(path);
    return is_found;
}

/* The file that the name leads to in the end. */
static char *file_of(const char *compiler) {
    char *path = find_program(compiler);
    char *resolved = path != NULL ? realpath(path, NULL) : NULL;
    free(path);
    if (resolved == NULL) {
        die(STATUS_NO_VERDICT, "there is no compiler '%s'. Install: build-essential", compiler);
    }
    if (strcmp(resolved, own_layout()->executable) == 0) {
        die(STATUS_BAD_INPUT,
            "'%s' is this wrapper. Name the real compiler, as in: lastcall-%s gcc", compiler,
            USUAL_COMPILER);
    }
    return resolved;
}

/* It asks the compiler only if the names do not tell, since that doubles the processes. */
static bool is_clang(const words *compiler) {
    const char *name = compiler->items[compiler->count - 1];
    char *file = file_of(name);
    char *names = xasprintf("%s %s", base_name(name), base_name(file));
    if (strstr(names, "clang") == NULL && strstr(names, "gcc") == NULL &&
        strstr(names, "g++") == NULL) {
        words question = {0};
        words_extend(&question, compiler);
        words_add(&question, "--version");
        text_replace(&names, tool_output(&question));
    }
    const bool says_so = strstr(or_empty(names), "clang") != NULL;
    free(names);
    free(file);
    return says_so;
}

/* With -flto gcc would leave the hooks to the link. Valgrind 3.19 cannot read clang's DWARF 5. */
static void add_hooks(words *command, bool of_clang, bool links) {
    if (of_clang) {
        words_split(command, "-fsanitize=thread -fdebug-default-version=4");
        words_split(command, links ? "-fno-sanitize-link-runtime" : "");
    } else { /* its driver links the runtime whenever it sees the option itself */
        words_add(command, links ? "-Wp,-fsanitize=thread" : "-fsanitize=thread");
        words_split(command, "-Wno-tsan -fno-lto");
    }
}

static void add_library(words *command) {
    const char *folder = own_layout()->libraries;
    words_add(command, "-Xlinker");
    words_take(command, xasprintf("%s/liblastcall-hooks.so", folder));
    words_split(command, "-Xlinker -rpath -Xlinker");
    words_add(command, folder);
}

int main(int count, char **given) {
    /* As a launcher it gets the compiler first, and perhaps another launcher before that. */
    words command = {0};
    int next = 1;
    while (next < count && is_program(given[next])) {
        words_add(&command, given[next++]);
    }
    if (command.count == 0) {
        words_add(&command, USUAL_COMPILER);
    }
    const bool of_clang = is_clang(&command);
    const compiler_job job = job_of(&(words){given + next, (size_t)(count - next)});
    for (; next < count; next++) {
        if (strcmp(given[next], "-fsanitize=thread") != 0) {
            words_add(&command, given[next]);
        }
    }
    if (job.compiles) {
        add_hooks(&command, of_clang, job.links);
    }
    if (job.links) {
        add_library(&command);
    }
    execvp(command.items[0], command.items);
    die(STATUS_NO_VERDICT, "cannot run %s: %s", command.items[0], strerror(errno));
}
