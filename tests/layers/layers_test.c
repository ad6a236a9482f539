/* Holds every #include of the tree to the layers of docs/architecture.md. */
#include "tests/support/lastcall.h"

#include <fnmatch.h>
#include <fts.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct layer {
    const char *files; /* globs, in which * is any one name and a final / all that is below */
    const char *users; /* the same, for who may include them from above; OWN_KIND is special */
} layer;

#define NOBODY ""
#define OWN_KIND "the rules of the same kind"
#define IN_SCHED "harness/sched/"
#define IN_RULES "harness/rules/"
#define FRONT "harness/cli/ harness/compiler/ harness/runner/"
#define ENGINE "harness/preload/ harness/worker/ " IN_RULES " faults/ " IN_SCHED
#define HARNESS FRONT " " ENGINE " reports/ bench/"

/*
 * From the top down. A file belongs to the row with the longest glob for it, and may include from
 * its own row and from those below that name it as a user. Tests may include anything.
 */
static const layer layers[] = {
    {"tests/", NOBODY},
    {"bench/", NOBODY},
    {"harness/templates/*", NOBODY},
    {"targets/broken/", NOBODY},
    {"targets/adapters/", "targets/"},
    {"targets/reference/", "targets/ bench/"},

    {"harness/cli/*", NOBODY},
    {"harness/compiler/*", NOBODY},
    {"harness/runner/jobs/*", FRONT},
    {"harness/runner/suites/*", FRONT},
    {"harness/runner/targets/*", FRONT},
    {"harness/runner/common/*", FRONT},

    {"reports/formats/* reports/formats/html/*", FRONT},
    {"reports/terminal/*", FRONT " reports/"},
    {"reports/wording/*", FRONT " reports/"},
    {"reports/files/*", FRONT " reports/"},
    {"reports/gate/*", FRONT " reports/"},
    {"reports/model/*", FRONT " reports/"},
    {"reports/text/*", FRONT " reports/"},

    {"harness/preload/*", NOBODY},
    {"harness/worker/* harness/worker/defects/* harness/worker/programs/* harness/worker/races/*",
     "harness/preload/"},

    {"harness/rules/*/*", NOBODY},
    {"harness/rules/*/fixture/*", OWN_KIND},
    {"harness/rules/common/*", IN_RULES},
    {"harness/rules/*", ENGINE},
    {"faults/* faults/engine/*", ENGINE},

    {"harness/sched/run.c", NOBODY},
    {"harness/sched/entry/hooks/*", "harness/preload/idle_hooks.c"},
    {"harness/sched/entry/", IN_SCHED},
    {"harness/sched/model/", IN_SCHED},
    {"harness/sched/watch/*", IN_SCHED},
    {"harness/sched/search/* harness/sched/search/strategies/*", IN_SCHED},
    {"harness/sched/turns/*", IN_SCHED},
    {"harness/sched/*", ENGINE},

    {"harness/include/lastcall/*", HARNESS " harness/templates/ targets/broken/ targets/adapters/"},
    {"base/*", HARNESS},
};

/* The length of the glob that matches, or 0. */
static size_t match_in(const char *globs, const char *path) {
    for (const char *at = globs; *at != '\0'; at += strspn(at, " ")) {
        const size_t length = strcspn(at, " ");
        char glob[PATH_MAX];
        snprintf(glob, sizeof glob, "%.*s", (int)length, at);
        if (glob[length - 1] == '/' ? strncmp(glob, path, length) == 0
                                    : fnmatch(glob, path, FNM_PATHNAME) == 0) {
            return length;
        }
        at += length;
    }
    return 0;
}

static const layer *layer_of(const char *path) {
    const layer *closest = NULL;
    for (size_t i = 0; i < COUNT_OF(layers); i++) {
        if (match_in(layers[i].files, path) >
            (closest != NULL ? match_in(closest->files, path) : 0)) {
            closest = &layers[i];
        }
    }
    return closest;
}

static bool are_of_one_kind(const char *one, const char *other) {
    const size_t folder = strlen(IN_RULES) + strcspn(one + strlen(IN_RULES), "/") + 1;
    return strncmp(one, other, folder) == 0;
}

static bool may_include(const char *user, const char *header) {
    const layer *upper = layer_of(user);
    const layer *lower = layer_of(header);
    if (upper == NULL || lower == NULL || upper > lower) {
        return false;
    }
    if (upper == layers) {
        return true;
    }
    if (strcmp(lower->users, OWN_KIND) == 0) {
        return are_of_one_kind(header, user);
    }
    return upper == lower || match_in(lower->users, user) > 0;
}

/* The header's path from the root, or NULL if it is the system's. */
static const char *resolve(const char *root, const char *user, const char *name) {
    const char *slash = strrchr(user, '/');
    const char *const folders[] = {text_of("%.*s", slash != NULL ? (int)(slash - user) : 0, user),
                                   "", "harness/include", "targets", "targets/reference/include"};
    for (size_t i = 0; i < COUNT_OF(folders); i++) {
        char path[PATH_MAX];
        if (realpath(text_of("%s/%s/%s", root, folders[i], name), path) != NULL &&
            strncmp(path, root, strlen(root)) == 0) {
            return text_of("%s", path + strlen(root) + 1);
        }
    }
    return NULL;
}

static const char *breaches_in_file(const char *root, const char *user) {
    if (layer_of(user) == NULL) {
        return text_of("%s is in no layer\n", user);
    }
    const char *breaches = "";
    for (const char *line = file_text(text_of("%s/%s", root, user)); *line != '\0';
         line += strcspn(line, "\n"), line += strspn(line, "\n")) {
        char name[256];
        const char *header = sscanf(line, " # include %*1[\"<]%255[^\">\n]", name) == 1
                                 ? resolve(root, user, name)
                                 : NULL;
        if (header != NULL && !may_include(user, header)) {
            breaches = text_of("%s%s may not include %s\n", breaches, user, header);
        }
    }
    return breaches;
}

/* A line for each breach in the tree. Build folders are no part of it. */
static const char *breaches_under(const char *folder, unsigned *file_count) {
    char root[PATH_MAX];
    CHECK(realpath(folder, root) != NULL);
    FTS *walk = fts_open((char *const[]){root, NULL}, FTS_PHYSICAL | FTS_NOCHDIR, NULL);
    CHECK(walk != NULL);
    const char *breaches = "";
    for (FTSENT *entry = fts_read(walk); entry != NULL; entry = fts_read(walk)) {
        if (entry->fts_info == FTS_D && entry->fts_level > 0 &&
            (entry->fts_name[0] == '.' ||
             access(text_of("%s/CMakeCache.txt", entry->fts_path), F_OK) == 0)) {
            fts_set(walk, entry, FTS_SKIP);
        } else if (entry->fts_info == FTS_F && match_in("*.[ch] *.[ch]pp", entry->fts_name) > 0) {
            breaches = text_of("%s%s", breaches,
                               breaches_in_file(root, entry->fts_path + strlen(root) + 1));
            ++*file_count;
        }
    }
    fts_close(walk);
    return breaches;
}

TEST(the_tree_keeps_to_its_layers) {
    unsigned file_count = 0;
    CHECK_TEXT(breaches_under(SOURCE_DIR, &file_count), "");
    CHECK(file_count > 500);
}

static const char *breaches_of(const char *user, const char *line, const char *header) {
    const char *root = temp_folder();
    put_file(root, user, text_of("/* A comment. */\n\n%s\n", line));
    put_file(root, header, "");
    unsigned file_count = 0;
    return breaches_under(root, &file_count);
}

TEST(includes_that_go_up_or_across_are_caught) {
    static const char *const pairs[][2] = {
        {"harness/sched/turns/a.c", "harness/sched/model/b.h"},
        {"harness/sched/record.h", "harness/sched/turns/b.h"},
        {"harness/worker/a.c", "harness/sched/turns/b.h"},
        {"harness/runner/targets/a.c", "harness/runner/jobs/b.h"},
        {"harness/runner/jobs/a.c", "harness/worker/b.h"},
        {"reports/model/a.c", "reports/formats/b.h"},
        {"harness/rules/pool/a.c", "harness/rules/queue/fixture/b.h"},
        {"harness/rules/pool/fixture/a.c", "harness/rules/queue/fixture/b.h"},
        {"harness/rules/common/a.c", "harness/rules/pool/fixture/b.h"},
        {"targets/reference/src/a.c", "base/b.h"},
    };
    for (size_t i = 0; i < COUNT_OF(pairs); i++) {
        CHECK_TEXT(breaches_of(pairs[i][0], text_of("#include \"%s\"", pairs[i][1]), pairs[i][1]),
                   text_of("%s may not include %s\n", pairs[i][0], pairs[i][1]));
    }
}

TEST(no_spelling_hides_an_include) {
    CHECK_CONTAINS(breaches_of("base/a.c", "#include \"../faults/b.h\"", "faults/b.h"), "may not");
    CHECK_CONTAINS(breaches_of("base/a.c", " #  include <faults/b.h>", "faults/b.h"), "may not");
    CHECK_TEXT(breaches_of("faults/a.c", "#include \"base/b.h\"", "base/b.h"), "");
}

TEST(a_folder_that_the_table_lacks_is_caught) {
    CHECK_TEXT(breaches_of("harness/runner/new/a.c", "", "base/b.h"),
               "harness/runner/new/a.c is in no layer\n");
}
