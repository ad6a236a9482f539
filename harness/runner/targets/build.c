#include "harness/runner/targets/build.h"

#include "base/file_limit.h"
#include "base/memory.h"
#include "base/path.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/message.h"
#include "harness/runner/targets/flags.h"
#include "harness/runner/targets/loadable.h"
#include "harness/runner/targets/symbols.h"
#include "harness/runner/targets/toolchain.h"
#include "harness/runner/targets/warnings.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

/* Every object that was compiled with -fsanitize=thread calls this. */
#define SIGN_OF_HOOKS "__tsan_init"

/* A step, which all targets and lanes with the same recipe share. */
typedef struct task {
    step work;
    const target *first_user;
    bool failed;
} task;

typedef struct task_list {
    task **items;
    size_t count;
} task_list;

/* What one target needs in one lane. */
typedef struct order {
    target *subject;
    const lane *used;
    task_list objects;
    task *library;
} order;

typedef struct builder {
    struct timespec began;
    unsigned jobs;
    order *orders;
    size_t orders_count;
    task_list objects;
    task_list libraries;
    task_list stale; /* what the present batch runs */
    folded_warnings warnings;
} builder;

static void append(task_list *list, task *added) {
    list->items = xreallocarray(list->items, list->count + 1, sizeof(task *));
    list->items[list->count++] = added;
}

/* Takes the step. Returns the task that does it, which may be an earlier one. */
static task *share(builder *self, task_list *known, step work, const target *user) {
    for (size_t i = 0; i < known->count && !work.uncacheable; i++) {
        if (memcmp(&known->items[i]->work.recipe, &work.recipe, sizeof work.recipe) == 0) {
            step_free(&work);
            return known->items[i];
        }
    }
    task *added = xcalloc(1, sizeof *added);
    *added = (task){.work = work, .first_user = user};
    append(known, added);
    if (!step_find(&added->work)) {
        append(&self->stale, added);
    }
    return added;
}

static void place_order(builder *self, target *subject, const lane *used) {
    order placed = {.subject = subject, .used = used};
    words sources = toolchain_sources(subject);
    for (size_t i = 0; i < sources.count; i++) {
        const step work = toolchain_compile(subject, used, sources.items[i]);
        append(&placed.objects, share(self, &self->objects, work, subject));
    }
    words_free(&sources);
    self->orders = xreallocarray(self->orders, self->orders_count + 1, sizeof placed);
    self->orders[self->orders_count++] = placed;
}

static void plan_link(builder *self, order *placed) {
    const step **objects = xcalloc(placed->objects.count, sizeof(step *));
    bool ready = true;
    for (size_t i = 0; i < placed->objects.count; i++) {
        objects[i] = &placed->objects.items[i]->work;
        ready = ready && !placed->objects.items[i]->failed;
    }
    if (ready) {
        const step work =
            toolchain_link(placed->subject, placed->used, objects, placed->objects.count);
        placed->library = share(self, &self->libraries, work, placed->subject);
    }
    free(objects);
}

/* The source that is compiled, or the target that is linked. */
static const char *subject_of(const task *one) {
    const words *command = &one->work.command;
    return one->work.links ? one->first_user->name : command->items[command->count - 1];
}

static bool prepare_tool(void *context, size_t index, process *tool) {
    const builder *self = context;
    task *one = self->stale.items[index];
    step_prepare(&one->work, tool);
    char *line = words_for_shell(&tool->arguments);
    say(VERBOSE, "%s", line);
    free(line);
    progress_show("%s %zu of %zu: %s", one->work.links ? "linking" : "compiling", index + 1,
                  self->stale.count, base_name(subject_of(one)));
    return true;
}

static const char *link_advice(const char *errors) {
    if (strstr(errors, "lastcall_adapter") != NULL) {
        return "\nAll source files of one command form one target. Run each adapter by itself.";
    }
    return strstr(errors, "-fPIC") != NULL
               ? "\nBuild that library with -fPIC, or give lastcall its source files."
               : "";
}

/* Such a failure says nothing of the target, and the tools call it an internal error. */
static void die_if_out_of_room(const task *one, const process *tool) {
    const char *const verb = one->work.links ? "link" : "compile";
    const bool was_signalled = WIFSIGNALED(tool->status) && WTERMSIG(tool->status) == SIGXFSZ;
    if (file_size_limit() != UINT64_MAX &&
        (was_signalled || strstr(tool->errors, strsignal(SIGXFSZ)) != NULL ||
         strstr(tool->errors, strerror(EFBIG)) != NULL)) {
        die(STATUS_NO_VERDICT, "cannot %s %s: %s", verb, subject_of(one), write_error_text(EFBIG));
    }
    if (strstr(tool->errors, strerror(ENOSPC)) != NULL) {
        die(STATUS_NO_VERDICT, "cannot %s %s: the disk is full. Free some space, or set TMPDIR.",
            verb, subject_of(one));
    }
}

static void explain_failure(const task *one, const process *tool, const char *printed) {
    die_if_out_of_room(one, tool);
    char *ending = process_ending(tool);
    say(QUIET, "%s does not %s: %s %s\n%s%s", subject_of(one), one->work.links ? "link" : "compile",
        tool->arguments.items[0], ending, printed, one->work.links ? link_advice(printed) : "");
    free(ending);
}

static void pass_on_warnings(builder *self, const task *one, const char *printed) {
    const bool is_users = one->first_user->form == FORM_SOURCES;
    say(is_users && one->work.links ? NORMAL : VERBOSE, "all warnings for %s:\n%s", subject_of(one),
        printed);
    if (is_users && !one->work.links) {
        warnings_take(&self->warnings, subject_of(one), printed);
    }
}

static void finish_tool(void *context, size_t index, const process *tool) {
    builder *self = context;
    task *one = self->stale.items[index];
    const size_t size = strlen(tool->errors) - (ends_with(tool->errors, "\n") ? 1 : 0);
    char *printed = xasprintf("%.*s", (int)size, tool->errors);
    one->failed = !process_succeeded(tool);
    if (one->failed) {
        explain_failure(one, tool, printed);
    } else if (size > 0) {
        pass_on_warnings(self, one, printed);
    }
    free(printed);
    if (!one->failed && one->work.needs_hooks && !file_mentions(one->work.product, SIGN_OF_HOOKS)) {
        say(QUIET,
            "%s left the hooks of -fsanitize=thread out of %s, so its memory accesses would go "
            "unchecked. Leave out -fno-sanitize and its like, or set CC to gcc or clang.",
            tool->arguments.items[0], subject_of(one));
        one->failed = true;
    }
    if (!one->failed && !one->work.links) {
        step_keep(&one->work, self->began);
    }
}

static bool prepare_check(void *context, size_t index, process *check) {
    const task *one = ((const builder *)context)->stale.items[index];
    if (!one->failed) {
        symbols_prepare_check(one->work.product, check);
    }
    return !one->failed;
}

static void finish_check(void *context, size_t index, const process *check) {
    const builder *self = context;
    task *one = self->stale.items[index];
    char *problem = symbols_missing(check);
    one->failed = problem != NULL;
    if (one->failed) {
        say(QUIET, "%s does not link: %s", subject_of(one), problem);
    } else {
        step_keep(&one->work, self->began);
    }
    free(problem);
}

static bool run_stages(builder *self, build_counts *counts) {
    counts->compiled = self->stale.count;
    if (!batch_run(&(batch){self->stale.count, self->jobs, self, prepare_tool, finish_tool})) {
        return false;
    }
    self->stale.count = 0;
    for (size_t i = 0; i < self->orders_count; i++) {
        plan_link(self, &self->orders[i]);
    }
    counts->linked = self->stale.count;
    return batch_run(&(batch){self->stale.count, self->jobs, self, prepare_tool, finish_tool}) &&
           batch_run(&(batch){self->stale.count, self->jobs, self, prepare_check, finish_check});
}

static build_outcome deliver(const builder *self) {
    build_outcome outcome = BUILD_DONE;
    for (size_t i = 0; i < self->orders_count; i++) {
        const order *placed = &self->orders[i];
        if (placed->library == NULL || placed->library->failed) {
            outcome = BUILD_FAILED;
        } else {
            placed->subject->libraries[placed->used - lanes] =
                loadable_product(placed->library->work.product);
        }
    }
    return outcome;
}

/* A worker knows an uninstrumented library, but not such code inside an instrumented one. */
static void tell_of_unhooked_code(const builder *self) {
    words files = {0};
    for (size_t i = 0; i < self->orders_count; i++) {
        if (lane_uses_hooks(self->orders[i].used)) {
            flags_add_compiled_code(&files, &self->orders[i].subject->user_flags);
        }
    }
    for (size_t i = 0; i < files.count; i++) {
        if (!file_mentions(files.items[i], SIGN_OF_HOOKS)) {
            say(QUIET,
                "%s is not instrumented: in it, threads switch only at calls and TSan sees no "
                "race. Give its sources instead, or compile it with -fsanitize=thread.",
                files.items[i]);
        }
    }
    words_free(&files);
}

static void free_tasks(task_list *list) {
    for (size_t i = 0; i < list->count; i++) {
        step_free(&list->items[i]->work);
        free(list->items[i]);
    }
    free(list->items);
}

build_outcome build_targets(target_list *targets, const bool chosen[LANE_COUNT], unsigned jobs,
                            build_counts *counts) {
    builder self = {.jobs = jobs};
    clock_gettime(CLOCK_REALTIME, &self.began);
    for (size_t i = 0; i < targets->count; i++) {
        target *subject = &targets->items[i];
        for (size_t j = 0; j < LANE_COUNT; j++) {
            if (chosen[j] && subject->form == FORM_LIBRARY) {
                subject->libraries[j] = xstrdup(subject->files.items[0]);
            } else if (chosen[j] && subject->form != FORM_PROGRAM) {
                place_order(&self, subject, &lanes[j]);
            }
        }
    }
    build_counts unwanted;
    const bool finished = run_stages(&self, counts != NULL ? counts : &unwanted);
    const build_outcome outcome = finished ? deliver(&self) : BUILD_INTERRUPTED;
    progress_clear();
    warnings_close(&self.warnings);
    if (outcome == BUILD_DONE) {
        tell_of_unhooked_code(&self);
    }
    for (size_t i = 0; i < self.orders_count; i++) {
        free(self.orders[i].objects.items);
    }
    free(self.orders);
    free(self.stale.items);
    free_tasks(&self.objects);
    free_tasks(&self.libraries);
    return outcome;
}
