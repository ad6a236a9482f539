#include "harness/runner/targets/flags.h"

#include "base/memory.h"
#include "base/path.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/message.h"

#include <stdlib.h>
#include <string.h>

typedef enum stage { COMPILING = 1, LINKING = 2, BOTH = COMPILING | LINKING } stage;
typedef enum value_type { TEXT, FOLDER, FILE_IF_PRESENT } value_type;

/* A flag that takes a value, joined to it or as the next word. */
typedef struct valued_flag {
    const char *name;
    stage used_in;
    value_type type;
} valued_flag;

static const valued_flag valued_flags[] = {
    {"-I", COMPILING, FOLDER},
    {"-isystem", COMPILING, FOLDER},
    {"-iquote", COMPILING, FOLDER},
    {"-idirafter", COMPILING, FOLDER},
    {"-include", COMPILING, FILE_IF_PRESENT},
    {"-imacros", COMPILING, FILE_IF_PRESENT},
    {"-D", COMPILING, TEXT},
    {"-U", COMPILING, TEXT},
    {"-x", COMPILING, TEXT},
    {"-std=", COMPILING, TEXT},
    {"-Wp,", COMPILING, TEXT},
    {"-Xpreprocessor", COMPILING, TEXT},
    {"-Xassembler", COMPILING, TEXT},
    {"-Xclang", COMPILING, TEXT},
    {"-mllvm", COMPILING, TEXT},
    {"-L", LINKING, FOLDER},
    {"-l", LINKING, TEXT},
    {"-z", LINKING, TEXT},
    {"-Wl,-rpath,", LINKING, FILE_IF_PRESENT},
    {"-Wl,-rpath=", LINKING, FILE_IF_PRESENT},
    {"-Wl,--version-script=", LINKING, FILE_IF_PRESENT},
    {"-Wl,", LINKING, TEXT},
    {"-Xlinker", LINKING, TEXT},
    {"-fuse-ld=", LINKING, TEXT},
    {"-static-lib", LINKING, TEXT},
    {"--param", BOTH, TEXT},
    {"-target", BOTH, TEXT},
    {"--sysroot=", BOTH, FOLDER},
    {"@", BOTH, FILE_IF_PRESENT},
};

static const valued_flag input_file = {"", LINKING, FILE_IF_PRESENT};
static const valued_flag other_flag = {"", BOTH, TEXT};

typedef struct flag {
    const valued_flag *form;
    const char *value; /* NULL if it is missing */
    bool apart;        /* the value is a word of its own */
} flag;

/* Reads the flag at `*next` and moves past it. */
static flag read_flag(const words *flags, size_t *next) {
    const char *word = flags->items[(*next)++];
    for (size_t i = 0; i < COUNT_OF(valued_flags); i++) {
        const valued_flag *form = &valued_flags[i];
        if (strcmp(word, form->name) == 0) {
            return (flag){form, *next < flags->count ? flags->items[(*next)++] : NULL, true};
        }
        if (starts_with(word, form->name)) {
            return (flag){form, word + strlen(form->name), false};
        }
    }
    return (flag){word[0] == '-' ? &other_flag : &input_file, word, false};
}

static void add_flag(words *list, flag one) {
    if (one.apart) {
        words_add(list, one.form->name);
    }
    if (one.value != NULL) {
        words_take(list, xasprintf("%s%s", one.apart ? "" : one.form->name, one.value));
    }
}

static bool is_named(flag one, const char *name) {
    return one.value != NULL && strcmp(one.form->name, name) == 0;
}

static bool is_source(flag one) {
    return one.form == &input_file && language_of(one.value) != LANGUAGE_NONE;
}

language language_of(const char *path) {
    static const char *const cxx_suffixes[] = {".cpp", ".cc", ".cxx", ".c++", ".C"};
    for (size_t i = 0; i < COUNT_OF(cxx_suffixes); i++) {
        if (ends_with(path, cxx_suffixes[i])) {
            return LANGUAGE_CXX;
        }
    }
    return ends_with(path, ".c") ? LANGUAGE_C : LANGUAGE_NONE;
}

bool is_shared_object(const char *path) {
    const char *version = strstr(base_name(path), ".so.");
    return ends_with(path, ".so") ||
           (version != NULL && version[4 + strspn(version + 4, "0123456789.")] == '\0');
}

words flags_made_absolute(const words *flags) {
    words absolute = {0};
    for (size_t next = 0; next < flags->count;) {
        flag one = read_flag(flags, &next);
        char *path = NULL;
        if (one.value != NULL && one.form->type != TEXT &&
            (one.form->type == FOLDER || is_file(one.value) || is_folder(one.value))) {
            path = absolute_path(one.value);
            one.value = path;
        }
        add_flag(&absolute, one);
        free(path);
    }
    return absolute;
}

static void check_plain_flag(const char *word) {
    static const char *const taken[] = {"-c", "-S", "-E", "-static", "-pie", "-no-pie"};
    bool ours = starts_with(word, "-o") || starts_with(word, "-M");
    for (size_t i = 0; i < COUNT_OF(taken); i++) {
        ours = ours || strcmp(word, taken[i]) == 0;
    }
    if (ours) {
        die(STATUS_BAD_INPUT, "leave out '%s': lastcall decides what the compiler writes", word);
    }
    if (starts_with(word, "-fsanitize=") &&
        (strstr(word, "address") != NULL || strstr(word, "thread") != NULL ||
         strstr(word, "memory") != NULL || strstr(word, "leak") != NULL)) {
        die(STATUS_BAD_INPUT,
            "leave out '%s': lastcall watches memory itself, and --lane tsan finds races", word);
    }
}

void flags_check(const words *flags) {
    for (size_t next = 0; next < flags->count;) {
        const flag one = read_flag(flags, &next);
        if (one.value == NULL) {
            die(STATUS_BAD_INPUT, "the compiler flag '%s' needs a value", one.form->name);
        }
        if (one.form == &other_flag) {
            check_plain_flag(one.value);
        }
        if (one.form == &input_file && !is_file(one.value)) {
            die(STATUS_BAD_INPUT,
                "'%s' after -- is neither a compiler flag nor a file. "
                "Targets and lastcall's options go before the --.",
                one.value);
        }
    }
}

void flags_add_for_compiling(words *command, const words *flags, language source) {
    for (size_t next = 0; next < flags->count;) {
        const flag one = read_flag(flags, &next);
        const bool other_language =
            is_named(one, "-std=") && (strstr(one.value, "++") != NULL) != (source == LANGUAGE_CXX);
        if ((one.form->used_in & COMPILING) != 0 && !other_language) {
            add_flag(command, one);
        }
    }
}

static void add_run_path(words *command, const char *folder) {
    words_split(command, "-Xlinker -rpath -Xlinker");
    words_add(command, folder);
}

void flags_add_for_linking(words *command, const words *flags) {
    for (size_t next = 0; next < flags->count;) {
        const flag one = read_flag(flags, &next);
        if ((one.form->used_in & LINKING) != 0 && !is_source(one)) {
            add_flag(command, one);
        }
        if (is_named(one, "-L")) {
            add_run_path(command, one.value);
        } else if (one.form == &input_file && is_shared_object(one.value)) {
            char *folder = folder_of(one.value);
            add_run_path(command, folder);
            free(folder);
        }
    }
}

void flags_add_search_folders(words *folders, const words *flags) {
    for (size_t next = 0; next < flags->count;) {
        const flag one = read_flag(flags, &next);
        if (one.form->type == FOLDER && one.value != NULL) {
            words_add_once(folders, one.value);
        }
    }
}

/* As the linker does, it takes the first folder that has the library, and there the shared one. */
static void add_if_static(words *archives, const char *name, const words *folders) {
    bool found = false;
    for (size_t i = 0; i < folders->count && !found; i++) {
        char *shared = xasprintf("%s/lib%s.so", folders->items[i], name);
        char *archive = xasprintf("%s/lib%s.a", folders->items[i], name);
        found = is_file(shared) || is_file(archive);
        if (found && !is_file(shared)) {
            words_add_once(archives, archive);
        }
        free(archive);
        free(shared);
    }
}

void flags_add_compiled_code(words *files, const words *flags) {
    words folders = {0};
    flags_add_search_folders(&folders, flags);
    for (size_t next = 0; next < flags->count;) {
        const flag one = read_flag(flags, &next);
        if (is_named(one, "-l")) {
            add_if_static(files, one.value, &folders);
        } else if (one.form == &input_file &&
                   (ends_with(one.value, ".a") || ends_with(one.value, ".o"))) {
            words_add_once(files, one.value);
        }
    }
    words_free(&folders);
}

void flags_add_sources(words *sources, const words *flags) {
    for (size_t next = 0; next < flags->count;) {
        const flag one = read_flag(flags, &next);
        if (is_source(one)) {
            words_add_once(sources, one.value);
        }
    }
}
