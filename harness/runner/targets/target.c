#include "harness/runner/targets/target.h"

#include "base/memory.h"
#include "base/path.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/message.h"
#include "harness/runner/common/process.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/targets/flags.h"
#include "harness/runner/targets/loadable.h"
#include "harness/runner/targets/program.h"

#include <errno.h>
#include <fnmatch.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static target *add_target(target_list *list, target_form form, const char *name) {
    list->items = xreallocarray(list->items, list->count + 1, sizeof *list->items);
    list->items[list->count] = (target){.form = form, .name = xstrdup(name)};
    return &list->items[list->count++];
}

static char *readable_file(const char *path) {
    if (access(path, R_OK) != 0) {
        die(STATUS_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    if (!is_file(path)) {
        die(STATUS_BAD_INPUT, "%s is not a regular file", path);
    }
    return absolute_path(path);
}

/* All sources form one target. A library is one of its own, however often it is named. */
static void add_file(target_list *list, target_form form, const char *name) {
    char *path = readable_file(name);
    if (form == FORM_LIBRARY) {
        require_loadable(path);
    }
    target *owner = NULL;
    for (size_t i = 0; i < list->count; i++) {
        target *other = &list->items[i];
        if (other->form == form && (form == FORM_SOURCES || words_contain(&other->files, path))) {
            owner = other;
        }
    }
    words_add_once(&(owner != NULL ? owner : add_target(list, form, base_name(path)))->files, path);
    free(path);
}

static void add_shipped(target_list *list, const shipped *origin, bool named_outright) {
    for (size_t i = 0; i < list->count; i++) {
        if (list->items[i].origin == origin) {
            return;
        }
    }
    words sources = {0};
    words flags = {0};
    if (shipped_resolve(origin, &sources, &flags)) {
        target *added = add_target(list, FORM_SHIPPED, origin->name);
        added->origin = origin;
        added->files = sources;
        added->flags = flags;
        return;
    }
    char *packages = shipped_packages(origin);
    if (named_outright) {
        die(STATUS_BAD_INPUT, "%s needs a package that is missing. Install: %s", origin->name,
            packages);
    }
    say(QUIET, "skipping %s, which needs a package that is missing. Install: %s", origin->name,
        packages);
    free(packages);
    words_free(&flags);
    words_free(&sources);
}

static _Noreturn void die_of_target(const char *name) {
    const shipped_list *all = shipped_targets();
    words known = {0};
    char *as_folder = xasprintf("%s%s", name, ends_with(name, "/") ? "" : "/");
    for (size_t i = 0; i < all->count; i++) {
        if (starts_with(all->items[i].name, as_folder)) {
            die(STATUS_BAD_INPUT, "unknown target '%s'; did you mean '%s*'?", name, as_folder);
        }
        words_add(&known, all->items[i].name);
    }
    if (is_file(name) || is_folder(name)) {
        die(STATUS_BAD_INPUT,
            "%s is not a target. Give .c or .cpp files, an adapter .so or a shipped name, and put "
            "globs in quotes. Flags and libraries go after --. For a program use 'lastcall exec'.",
            name);
    }
    die_unknown("target", name, &known, "'lastcall list targets' shows the shipped ones.");
}

static void add_matching(target_list *list, const char *pattern) {
    const shipped_list *all = shipped_targets();
    bool matched = false;
    for (size_t i = 0; i < all->count; i++) {
        if (fnmatch(pattern, all->items[i].name, 0) == 0) {
            add_shipped(list, &all->items[i], strcmp(pattern, all->items[i].name) == 0);
            matched = true;
        }
    }
    if (!matched) {
        die_of_target(pattern);
    }
}

static void add_user_flags(target_list *list, const words *flags) {
    words absolute = flags_made_absolute(flags);
    bool used = false;
    for (size_t i = 0; i < list->count; i++) {
        target *subject = &list->items[i];
        if (subject->form != FORM_LIBRARY) {
            words_extend(&subject->user_flags, &absolute);
            words_extend(&subject->flags, &absolute);
            used = true;
        }
    }
    if (!used && flags->count > 0) {
        die(STATUS_BAD_INPUT, "the flags after -- have no use: an adapter .so is not compiled");
    }
    words_free(&absolute);
}

target_list targets_select(const words *names, const words *flags) {
    flags_check(flags);
    target_list list = {0};
    for (size_t i = 0; i < names->count; i++) {
        const char *name = names->items[i];
        if (language_of(name) != LANGUAGE_NONE) {
            add_file(&list, FORM_SOURCES, name);
        } else if (is_shared_object(name)) {
            add_file(&list, FORM_LIBRARY, name);
        } else {
            add_matching(&list, name);
        }
    }
    if (list.count == 0) {
        die(STATUS_BAD_INPUT, "nothing to check: no selected target has its package installed");
    }
    add_user_flags(&list, flags);
    return list;
}

target_list targets_of_program(const words *arguments) {
    target_list list = {0};
    char *path = program_locate(arguments->items[0]);
    target *subject = add_target(&list, FORM_PROGRAM, base_name(path));
    words_take(&subject->files, path);
    for (size_t i = 1; i < arguments->count; i++) {
        words_add(&subject->files, arguments->items[i]);
    }
    return list;
}

void targets_free(target_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        target *subject = &list->items[i];
        free(subject->name);
        words_free(&subject->files);
        words_free(&subject->flags);
        words_free(&subject->user_flags);
        free(subject->test.program);
        free(subject->test.name);
        words_free(&subject->test.command);
        for (size_t lane_index = 0; lane_index < LANE_COUNT; lane_index++) {
            free(subject->libraries[lane_index]);
        }
    }
    free(list->items);
    *list = (target_list){0};
}

/* Another compiler makes other code, on which the token would not replay. */
static void add_chosen_compilers(words *command) {
    static const char *const variables[] = {"CC", "CXX"};
    for (size_t i = 0; i < COUNT_OF(variables); i++) {
        const char *value = getenv(variables[i]);
        if (has_text(value)) {
            words_add_once(command, "env");
            words_take(command, xasprintf("%s=%s", variables[i], value));
        }
    }
}

/* Arguments go to the program unchanged, so those that name files need their folder. */
static void add_folder_if_needed(words *command, const words *program) {
    bool needed = false;
    for (size_t i = 1; i < program->count; i++) {
        const char *equals = strchr(program->items[i], '=');
        const char *value = equals != NULL ? equals + 1 : program->items[i];
        needed = needed || (value[0] != '/' && access(value, F_OK) == 0);
    }
    if (needed && !words_contain(command, "--directory")) {
        words_add(command, "--directory");
        words_take(command, absolute_path("."));
    }
}

char *target_replay_command(const target *subject, const lane *used, const char *token,
                            const words *options) {
    words command = {0};
    const bool compiled = subject->form == FORM_SHIPPED || subject->form == FORM_SOURCES;
    if (compiled && used->c_compiler == NULL) {
        add_chosen_compilers(&command);
    }
    char *library_path = anchored_library_path();
    if (library_path != NULL) {
        words_add_once(&command, "env");
        words_take(&command, xasprintf("LD_LIBRARY_PATH=%s", library_path));
        free(library_path);
    }
    words_add(&command, own_command());
    words_add(&command, "replay");
    words_add(&command, token);
    words_extend(&command, options);
    const words *files = subject->test.name != NULL ? &subject->test.command : &subject->files;
    if (subject->test.name != NULL) {
        words_take(&command, xasprintf("--case=%s", subject->test.name));
    }
    if (subject->form == FORM_PROGRAM) {
        add_folder_if_needed(&command, files);
        words_add(&command, "--");
    }
    if (subject->form == FORM_SHIPPED) {
        words_add(&command, subject->origin->name);
    } else {
        words_extend(&command, files);
    }
    if (subject->user_flags.count > 0) {
        words_add(&command, "--");
        words_extend(&command, &subject->user_flags);
    }
    char *line = words_for_shell(&command);
    words_free(&command);
    return line;
}
