/* Holds the blocking calls that glibc exports to being modelled or refused. They are listed under
 * waits/. */
#include "tests/model/comparison.h"

#include <dlfcn.h>
#include <gnu/libc-version.h>
#include <string.h>

TEST(every_blocking_call_ends_as_it_does_natively) { check_agreement(all_checks(), true); }

TEST(a_call_that_is_not_modelled_is_refused_by_name) {
    static const char *const calls[] = {"futex_waitv", "FUTEX_WAIT_REQUEUE_PI", "io_uring_enter",
                                        "clock_nanosleep", "clone"};
    for (size_t i = 0; i < COUNT_OF(calls); i++) {
        const outcome run =
            AUDIT("exec", "--", BUILD_DIR "/tests/model/model-unmodelled", calls[i]);
        CHECK_STATUS(run, 3);
        CHECK_CONTAINS(text_at(result_of(run, "*", "process.no-crash"), "message"), calls[i]);
    }
}

static const char *without(const char *name, const char *part) {
    const char *const found = strstr(name, part);
    return found != NULL ? text_of("%.*s%s", (int)(found - name), name, found + strlen(part))
                         : name;
}

/* The call of which a symbol is a variant: "__pread64_chk" gives "pread". */
static const char *family_of(const char *name) {
    static const char *const marks[] = {"__isoc99_", "__isoc23_", "__libc_", "__xpg_",
                                        "_IO_",      "__",        "_chk",    "_unlocked",
                                        "_time64",   "64v",       "64",      "_2"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        name = without(name, marks[i]);
    }
    return name;
}

static bool has_word(const char *words, const char *word) {
    return strstr(words, text_of(" %s ", word)) != NULL;
}

/* What a program can link with: the default version of each public function. */
static const char *exported_by_libc(void) {
    Dl_info libc;
    CHECK(dladdr((void *)gnu_get_libc_version, &libc) != 0);
    const outcome run = RUN("sh", "-c",
                            "nm -D --defined-only \"$0\" | "
                            "sed -n 's/^[0-9a-f]* [TWi] \\(.*\\)@@GLIBC_2.*/\\1/p' | tr '\\n' ' '",
                            libc.dli_fname);
    CHECK_CONTAINS(run.out, " __read_chk ");
    return text_of(" %s", run.out);
}

static const char *listed_symbols(void) {
    const char *all = " ";
    for (const listed_check *entry = all_checks(); entry->name != NULL; entry++) {
        all = entry->symbols[0] != '\0' ? text_of("%s%s ", all, entry->symbols) : all;
    }
    return all;
}

#define EACH_WORD(word, text) \
    for (char *rest = (char *)text_of("%s", text), *(word); ((word) = strtok_r(rest, " ", &rest));)

static const char *unlisted_variants(const char *exported, const char *listed) {
    const char *families = " ";
    const char *missing = "";
    EACH_WORD(name, listed) { families = text_of("%s%s ", families, family_of(name)); }
    EACH_WORD(name, exported) {
        if (has_word(families, family_of(name)) && !has_word(listed, name)) {
            missing = text_of("%s %s", missing, name);
        }
    }
    return missing;
}

TEST(every_variant_that_libc_exports_is_listed) {
    const char *const exported = exported_by_libc();
    const char *const listed = listed_symbols();
    CHECK_TEXT(unlisted_variants(exported, listed), "");
    CHECK_TEXT(unlisted_variants(text_of("%s __readv64_chk", exported), listed), " __readv64_chk");
}

/* A check passes over a symbol that this libc lacks, which must not hide a misspelt one. */
TEST(every_listed_symbol_exists) {
    EACH_WORD(name, listed_symbols()) {
        CHECK_THAT(dlsym(RTLD_DEFAULT, name) != NULL || strstr(name, "__isoc23_") == name,
                   "libc has no %s", name);
    }
}
