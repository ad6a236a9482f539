#include "harness/runner/targets/shipped.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/message.h"
#include "harness/runner/common/process.h"
#include "harness/runner/targets/flags.h"

#include <dirent.h>
#include <glob.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_OPENING = 16384 };

#define BLANKS " \t\r"

static const struct {
    const char *name;
    size_t offset;
} list_tags[] = {
    {"@breaks", offsetof(shipped, breaks)},
    {"@fault", offsetof(shipped, faults)},
    {"@lane", offsetof(shipped, lanes)},
    {"@sources", offsetof(shipped, sources)},
    {"@pkg-config", offsetof(shipped, pkg_config)},
    {"@flags", offsetof(shipped, flags)},
    {"@package", offsetof(shipped, packages)},
    {"@requires", offsetof(shipped, required_files)},
};

static words *list_of(shipped *target, size_t tag) {
    return (words *)((char *)target + list_tags[tag].offset);
}

/* `in_summary` says whether the line before was of the summary, which may run on. */
static void parse_line(char *line, shipped *target, bool *in_summary) {
    line += strspn(line, BLANKS "*");
    for (char *end = strchr(line, '\0'); end > line && strchr(BLANKS, end[-1]) != NULL;) {
        *--end = '\0';
    }
    if (*in_summary && line[0] != '@' && line[0] != '\0' && !ends_with(target->summary, ".")) {
        char *longer = xasprintf("%s %s", target->summary, line);
        free(target->summary);
        target->summary = longer;
        return;
    }
    char *tag_end = line + strcspn(line, BLANKS);
    const char *value = tag_end + strspn(tag_end, BLANKS);
    *tag_end = '\0';
    *in_summary = strcmp(line, "@summary") == 0;
    if (*in_summary) {
        free(target->summary);
        target->summary = xstrdup(value);
    }
    for (size_t tag = 0; tag < COUNT_OF(list_tags); tag++) {
        if (strcmp(line, list_tags[tag].name) == 0) {
            words_split(list_of(target, tag), value);
        }
    }
}

void shipped_parse_tags(const char *text, shipped *target) {
    bool in_summary = false;
    for (text += strspn(text, BLANKS "\n"); starts_with(text, "/*") || starts_with(text, "//");
         text += strspn(text, BLANKS "\n")) {
        const char *closer = text[1] == '*' ? "*/" : "\n";
        const char *body = text + 2;
        const char *end = strstr(body, closer);
        text = end != NULL ? end + strlen(closer) : strchr(body, '\0');
        char *comment = xasprintf("%.*s", (int)((end != NULL ? end : text) - body), body);
        for (char *rest = comment; rest != NULL;) {
            parse_line(strsep(&rest, "\n"), target, &in_summary);
        }
        free(comment);
    }
}

void shipped_free(shipped *target) {
    free(target->name);
    free(target->path);
    free(target->summary);
    for (size_t tag = 0; tag < COUNT_OF(list_tags); tag++) {
        words_free(list_of(target, tag));
    }
}

static void add_if_target(shipped_list *list, const char *path, const char *name) {
    char *text = read_file(path, MAX_OPENING, NULL);
    shipped target = {.name = xasprintf("%.*s", (int)(strrchr(name, '.') - name), name),
                      .path = xstrdup(path)};
    shipped_parse_tags(text != NULL ? text : "", &target);
    free(text);
    if (target.summary == NULL) {
        shipped_free(&target);
        return;
    }
    list->items = xreallocarray(list->items, list->count + 1, sizeof target);
    list->items[list->count++] = target;
}

/* Names are the paths without their first `skipped` bytes. */
static void add_folder(shipped_list *list, const char *folder, size_t skipped) {
    DIR *entries = opendir(folder);
    if (entries == NULL) {
        return;
    }
    for (const struct dirent *entry = readdir(entries); entry != NULL; entry = readdir(entries)) {
        if (entry->d_name[0] == '.') {
            continue;
        }
        char *path = xasprintf("%s/%s", folder, entry->d_name);
        if (language_of(path) != LANGUAGE_NONE) {
            add_if_target(list, path, path + skipped);
        } else {
            add_folder(list, path, skipped);
        }
        free(path);
    }
    closedir(entries);
}

static int group_of(const char *name) {
    if (starts_with(name, "reference/")) {
        return 0;
    }
    return starts_with(name, "broken/") ? 2 : 1;
}

static int by_group_and_name(const void *left, const void *right) {
    const char *one = ((const shipped *)left)->name;
    const char *other = ((const shipped *)right)->name;
    return group_of(one) != group_of(other) ? group_of(one) - group_of(other) : strcmp(one, other);
}

const shipped_list *shipped_targets(void) {
    static shipped_list all;
    if (all.items == NULL) {
        const char *root = own_layout()->targets;
        char *adapters = xasprintf("%s/adapters", root);
        char *broken = xasprintf("%s/broken", root);
        all.items = xcalloc(1, sizeof *all.items);
        add_folder(&all, adapters, strlen(adapters) + 1);
        add_folder(&all, broken, strlen(root) + 1);
        qsort(all.items, all.count, sizeof *all.items, by_group_and_name);
        free(broken);
        free(adapters);
    }
    return &all;
}

/* Makes a path a glob that matches only itself. */
static char *glob_of(const char *path) {
    char *pattern = xcalloc(strlen(path) * 2 + 1, 1);
    for (char *end = pattern; *path != '\0'; path++) {
        if (strchr("*?[\\", *path) != NULL) {
            *end++ = '\\';
        }
        *end++ = *path;
    }
    return pattern;
}

static bool add_matches(words *sources, const char *tag) {
    const char *root = tag[0] == '/' ? "" : own_layout()->targets;
    const char *slash = tag[0] == '/' ? "" : "/";
    char *root_glob = glob_of(root);
    char *path = xasprintf("%s%s%s", root, slash, tag);
    char *pattern = xasprintf("%s%s%s%s", root_glob, slash, tag, is_folder(path) ? "/*.c" : "");
    glob_t matches = {0};
    const bool any = glob(pattern, 0, NULL, &matches) == 0;
    for (size_t i = 0; any && i < matches.gl_pathc; i++) {
        words_add_once(sources, matches.gl_pathv[i]);
    }
    globfree(&matches);
    free(pattern);
    free(path);
    free(root_glob);
    return any;
}

static char *ask(const char *command, const words *subjects) {
    words arguments = {0};
    words_split(&arguments, command);
    words_extend(&arguments, subjects);
    return tool_output(&arguments);
}

static bool add_package_flags(const shipped *target, words *flags) {
    for (size_t i = 0; i < target->required_files.count; i++) {
        const char *path = target->required_files.items[i];
        if (!is_file(path) && !is_folder(path)) {
            return false;
        }
    }
    if (target->pkg_config.count == 0) {
        return true;
    }
    char *answer = ask("pkg-config --cflags --libs", &target->pkg_config);
    if (was_interrupted()) {
        die_interrupted();
    }
    const bool known = answer != NULL;
    words_split(flags, known ? answer : "");
    free(answer);
    return known;
}

bool shipped_resolve(const shipped *target, words *sources, words *flags) {
    const char *root = own_layout()->targets;
    words_add(flags, "-D_GNU_SOURCE");
    words_take(flags, xasprintf("-I%s", root));
    words_take(flags, xasprintf("-I%s/reference/include", root));
    if (!add_package_flags(target, flags)) {
        return false;
    }
    words_extend(flags, &target->flags);
    words_add(sources, target->path);
    for (size_t i = 0; i < target->sources.count; i++) {
        const char *tag = target->sources.items[i];
        if (!add_matches(sources, tag)) {
            if (tag[0] == '/') {
                return false;
            }
            die(STATUS_NO_VERDICT, "%s: '@sources %s' matches no file in %s", target->path, tag,
                root);
        }
    }
    return true;
}

char *shipped_version(const shipped *target) {
    if (target->packages.count == 0 && target->pkg_config.count == 0) {
        return xstrdup(LASTCALL_VERSION);
    }
    char *version = NULL;
    if (target->packages.count > 0) {
        version = ask("dpkg-query --show '--showformat=${Version}\\n'", &target->packages);
    }
    if (version == NULL && target->pkg_config.count > 0) {
        version = ask("pkg-config --modversion", &target->pkg_config);
    }
    if (version != NULL) {
        version[strcspn(version, "\n")] = '\0';
    }
    return version;
}

char *shipped_packages(const shipped *target) {
    words needed = {0};
    words_extend(&needed, target->packages.count > 0 ? &target->packages : &target->pkg_config);
    char *pkg_config = find_program("pkg-config");
    if (target->pkg_config.count > 0 && pkg_config == NULL) {
        words_add(&needed, "pkg-config");
    }
    char *text = words_join(needed.count > 0 ? &needed : &target->required_files, " ");
    free(pkg_config);
    words_free(&needed);
    return text;
}
