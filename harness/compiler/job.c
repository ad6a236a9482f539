#include "harness/compiler/job.h"

#include "harness/runner/common/files.h"

#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_RESPONSE_FILE = 64 << 20, MOST_NESTED = 16 };

#define SOURCE "*.@(c|cc|cp|cpp|cxx|c++|C|CPP|cppm|ixx|i|ii)"
#define HEADER "*.@(h|hh|hpp|hxx|H)"
#define WITHOUT_CODE_TO_HOOK "*.@(o|lo|obj|a|so|so.+([0-9.])|s|S|sx)"
#define STOPS_BEFORE_LINKING "@(-[cSEMr]|-MM|-fsyntax-only|--precompile|-emit-ast)"
#define TAKES_A_VALUE                                                                          \
    "@(-[oDUILlBTuze]|-M[FTQJ]|-X@(linker|assembler|preprocessor|clang)|-mllvm|-target|-arch|" \
    "-i@(nclude|nclude-pch|macros|system|quote|dirafter|sysroot|prefix|withprefix|multilib)|"  \
    "--param|--sysroot|-specs|-wrapper|-aux-info|-dump@(base|dir|base-ext))"

typedef struct reading {
    const char *language; /* from -x; "none" goes by the suffix */
    bool has_source;
    bool has_input_to_link;
    bool stops_early;
} reading;

static bool is_like(const char *glob, const char *word) {
    return fnmatch(glob, word, FNM_EXTMATCH) == 0;
}

bool is_input_name(const char *word) {
    return is_like(SOURCE, word) || is_like(HEADER, word) || is_like(WITHOUT_CODE_TO_HOOK, word);
}

static void expand(const words *arguments, unsigned depth, words *into) {
    for (size_t i = 0; i < arguments->count; i++) {
        const char *word = arguments->items[i];
        char *text = word[0] == '@' && depth < MOST_NESTED
                         ? read_file(word + 1, MAX_RESPONSE_FILE, NULL)
                         : NULL;
        if (text == NULL) {
            words_add(into, word);
            continue;
        }
        words held = {0};
        words_split(&held, text);
        expand(&held, depth + 1, into);
        words_free(&held);
        free(text);
    }
}

static void read_input(reading *read, const char *name) {
    const bool goes_by_suffix = strcmp(read->language, "none") == 0;
    const bool is_header =
        goes_by_suffix ? is_like(HEADER, name) : ends_with(read->language, "-header");
    const bool is_source = goes_by_suffix ? is_like(SOURCE, name) || strcmp(name, "-") == 0
                                          : !starts_with(read->language, "assembler");
    read->has_source = read->has_source || is_source || is_header;
    read->has_input_to_link = read->has_input_to_link || !is_header;
}

compiler_job job_of(const words *arguments) {
    words all = {0};
    expand(arguments, 0, &all);
    reading read = {.language = "none"};
    for (size_t i = 0; i < all.count; i++) {
        const char *word = all.items[i];
        if (starts_with(word, "-x")) {
            read.language = word[2] == '\0' && i + 1 < all.count ? all.items[++i] : word + 2;
        } else if (word[0] != '-' || word[1] == '\0') {
            read_input(&read, word);
        } else {
            read.stops_early = read.stops_early || is_like(STOPS_BEFORE_LINKING, word);
            read.has_input_to_link = read.has_input_to_link || is_like("@(-l*|-Wl,*.[ao]*)", word);
            i += is_like(TAKES_A_VALUE, word);
        }
    }
    words_free(&all);
    return (compiler_job){.compiles = read.has_source,
                          .links = read.has_input_to_link && !read.stops_early};
}
