#include "harness/runner/targets/toolchain.h"

#include "base/memory.h"
#include "base/path.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/message.h"
#include "harness/runner/targets/flags.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

/* Stacks must be whole, and calls must reach the interposers. Valgrind 3.19 needs DWARF 4. */
#define COMPILE_FLAGS                                          \
    "-g -gdwarf-4 -O1 -fPIC -pthread -fno-omit-frame-pointer " \
    "-fno-optimize-sibling-calls -U_FORTIFY_SOURCE"

/* As in a program, the target's own `pause` or `shutdown` wins over libc's. */
#define LINK_FLAGS "-shared -pthread -Wl,-Bsymbolic-functions"

typedef struct compiler {
    words command;
    digest identity;
    bool is_clang;
} compiler;

static void identify(compiler *found, const char *word) {
    char *path = find_program(word);
    char *resolved = path != NULL ? realpath(path, NULL) : NULL;
    struct stat status;
    if (resolved != NULL && stat(resolved, &status) == 0) {
        digest_add_text(&found->identity, resolved);
        digest_add(&found->identity, (digest){(uint64_t)status.st_size, (uint64_t)status.st_mtime});
        found->is_clang = found->is_clang || strstr(base_name(resolved), "clang") != NULL ||
                          strstr(base_name(word), "clang") != NULL;
    }
    free(resolved);
    free(path);
}

static void identify_environment(digest *identity) {
    static const char *const variables[] = {"CPATH",        "C_INCLUDE_PATH", "CPLUS_INCLUDE_PATH",
                                            "LIBRARY_PATH", "COMPILER_PATH",  "GCC_EXEC_PREFIX"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        digest_add_text(identity, value != NULL ? value : "");
    }
}

/* A clang and its runtime belong together, so PATH's serves only if the build's own is gone. */
static char *matching_clang(const char *name) {
    char *path = xasprintf("%s/%s", CLANG_FOLDER, name);
    char *found = CLANG_FOLDER[0] != '\0' ? find_program(path) : NULL;
    free(path);
    return found != NULL ? found : xstrdup(name);
}

static compiler find_compiler(const lane *used, bool cxx) {
    const char *variable = cxx ? "CXX" : "CC";
    const char *fixed = cxx ? used->cxx_compiler : used->c_compiler;
    const char *chosen = fixed == NULL ? getenv(variable) : NULL;
    compiler found = {0};
    words_split(&found.command, chosen != NULL ? chosen : "");
    const bool by_user = found.command.count > 0;
    if (!by_user) {
        words_take(&found.command,
                   fixed != NULL ? matching_clang(fixed) : xstrdup(cxx ? "c++" : "cc"));
    }
    const char *name = found.command.items[0];
    char *path = find_program(name);
    if (path == NULL && by_user) {
        die(STATUS_NO_VERDICT, "%s names '%s', which is not a program. Mend or unset it.", variable,
            name);
    }
    if (path == NULL) {
        die(STATUS_NO_VERDICT, "the %s lane needs %s, which is not on PATH. Install: %s",
            used->name, name, used->packages);
    }
    free(path);
    for (size_t i = 0; i < found.command.count; i++) {
        identify(&found, found.command.items[i]);
    }
    identify_environment(&found.identity);
    return found;
}

static const compiler *compiler_for(const lane *used, bool cxx) {
    static compiler known[LANE_COUNT][2];
    compiler *found = &known[used - lanes][cxx];
    if (found->command.count == 0) {
        *found = find_compiler(used, cxx);
    }
    return found;
}

words toolchain_sources(const target *subject) {
    words sources = {0};
    words_extend(&sources, &subject->files);
    flags_add_sources(&sources, &subject->flags);
    return sources;
}

step toolchain_compile(const target *subject, const lane *used, const char *source) {
    const language written_in = language_of(source);
    const compiler *tool = compiler_for(used, written_in == LANGUAGE_CXX);
    step made = {.recipe = tool->identity, .needs_hooks = lane_uses_hooks(used)};
    words_extend(&made.command, &tool->command);
    words_split(&made.command, COMPILE_FLAGS);
    words_split(&made.command, used->compile_flags);
    if (!tool->is_clang) {
        words_add(&made.command, "-Wno-tsan"); /* about fences, which the scheduler does see */
    }
    if (written_in == LANGUAGE_CXX) {
        words_add(&made.command, "-std=c++20");
    }
    words_take(&made.command, xasprintf("-I%s", own_layout()->headers));
    flags_add_for_compiling(&made.command, &subject->flags, written_in);
    words_add(&made.command,
              "-fno-lto"); /* gcc would leave the hooks to the link, which adds none */
    words_add(&made.command, "-c");
    words_add(&made.command, source);
    digest_add_words(&made.recipe, &made.command);
    digest_add_file(&made.recipe, source);
    if (subject->form == FORM_SOURCES) {
        words_take(&made.search_folders, folder_of(source));
    }
    flags_add_search_folders(&made.search_folders, &subject->user_flags);
    digest_add_words(&made.recipe, &made.search_folders);
    return made;
}

static bool has_cxx(const target *subject) {
    words sources = toolchain_sources(subject);
    bool found = false;
    for (size_t i = 0; i < sources.count; i++) {
        found = found || language_of(sources.items[i]) == LANGUAGE_CXX;
    }
    words_free(&sources);
    return found;
}

step toolchain_link(const target *subject, const lane *used, const step *const *objects,
                    size_t count) {
    const compiler *tool = compiler_for(used, has_cxx(subject));
    step made = {.recipe = tool->identity, .links = true};
    words_extend(&made.command, &tool->command);
    words_split(&made.command, LINK_FLAGS);
    digest_add_words(&made.recipe, &made.command);
    for (size_t i = 0; i < count; i++) {
        words_add(&made.command, objects[i]->product);
        digest_add(&made.recipe, objects[i]->key);
        made.uncacheable = made.uncacheable || objects[i]->uncacheable;
    }
    words last = {0};
    flags_add_for_linking(&last, &subject->flags);
    words_extend(&made.command, &last);
    digest_add_words(&made.recipe, &last);
    words_free(&last);
    flags_add_search_folders(&made.search_folders, &subject->user_flags);
    return made;
}
