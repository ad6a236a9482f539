#include "harness/runner/common/process.h"

#include "base/file_limit.h"
#include "base/memory.h"
#include "harness/runner/common/clock.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/janitor.h"
#include "harness/runner/common/message.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/personality.h>
#include <sys/wait.h>
#include <unistd.h>

enum { STREAMS = 3, MAX_OUTPUT = 256 << 20, MAX_ERRORS = 64 << 10, GRACE_MS = 2000 };
enum { CANNOT_EXECUTE = 127 };

typedef struct running {
    pid_t id; /* 0 if the slot is free */
    size_t index;
    int streams[STREAMS]; /* files in memory, which unlike pipes can block nobody */
    process child;
    vigil watch;
    uint64_t cut_ms; /* when it was asked to end, or 0 */
} running;

/* A replay must not depend on which signals the shell that started lastcall ignores. */
static void reset_signals(void) {
    for (int number = 1; number < NSIG; number++) {
        signal(number, SIG_DFL);
    }
    sigset_t none;
    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

char *anchored_library_path(void) {
    const char *value = getenv("LD_LIBRARY_PATH");
    char *copy = xstrdup(or_empty(value));
    words folders = {0};
    bool changed = false;
    for (char *rest = has_text(value) ? copy : NULL; rest != NULL;) {
        const char *folder = strsep(&rest, ":");
        const bool relative = has_text(folder) && folder[0] != '/' && folder[0] != '$';
        words_take(&folders, relative ? absolute_path(folder) : xstrdup(folder));
        changed = changed || relative;
    }
    char *anchored = changed ? words_join(&folders, ":") : NULL;
    words_free(&folders);
    free(copy);
    return anchored;
}

static _Noreturn void become(const running *slot) {
    const process *child = &slot->child;
    janitor_watch(getpid());
    if (!child->interactive) {
        setsid();
        for (int stream = 0; stream < STREAMS; stream++) {
            dup2(slot->streams[stream], stream);
        }
    }
    closefrom(STREAMS); /* or the numbers that a target gets would depend on who started us */
    reset_signals();
    if (child->fixed_addresses) {
        const int persona = personality(0xffffffff);
        if (persona != -1) { /* containers may forbid it, and runs replay without */
            personality((unsigned long)persona | ADDR_NO_RANDOMIZE);
        }
    }
    setenv("TMPDIR", scratch_folder(), 1);
    unsetenv("LD_BIND_NOW");
    const char *library_path = anchored_library_path(); /* workers change their folder */
    if (library_path != NULL) {
        setenv("LD_LIBRARY_PATH", library_path, 1);
    }
    execvp(child->arguments.items[0], child->arguments.items);
    dprintf(STDERR_FILENO, "cannot run %s: %s\n", child->arguments.items[0], strerror(errno));
    _exit(CANNOT_EXECUTE);
}

static void start(running *slot) {
    scratch_folder();
    slot->watch = (vigil){0};
    slot->cut_ms = 0;
    for (int stream = 0; stream < STREAMS; stream++) {
        slot->streams[stream] = memfd_create("lastcall", MFD_CLOEXEC);
        if (slot->streams[stream] < 0) {
            die(STATUS_NO_VERDICT, "cannot open a file in memory: %s. Try fewer --jobs.",
                strerror(errno));
        }
    }
    const char *input = slot->child.input != NULL ? slot->child.input : "";
    if (!write_all(slot->streams[STDIN_FILENO], input, strlen(input)) ||
        lseek(slot->streams[STDIN_FILENO], 0, SEEK_SET) != 0) {
        die(STATUS_NO_VERDICT, "cannot write a file in memory: %s", write_error_text(errno));
    }
    slot->id = fork();
    if (slot->id < 0) {
        die(STATUS_NO_VERDICT, "cannot start a process: %s. Try fewer --jobs.", strerror(errno));
    }
    if (slot->id == 0) {
        become(slot);
    }
}

static char *captured(int stream, size_t limit, size_t *size) {
    char *text = read_descriptor(stream, limit, size);
    return text != NULL ? text : xstrdup("");
}

/* If the child has ended, ends what it left behind, takes its output, and frees the slot. */
static bool collect(running *slot) {
    siginfo_t change = {0};
    if (slot->id == 0 || waitid(P_PID, (id_t)slot->id, &change, WEXITED | WNOHANG | WNOWAIT) != 0 ||
        change.si_pid == 0) {
        return false;
    }
    kill(-slot->id, SIGKILL);
    if (change.si_code != CLD_EXITED && !slot->child.interactive) {
        kill_session(slot->id); /* it had no chance to end the groups that it started */
    }
    janitor_forget(slot->id);
    process *child = &slot->child;
    waitpid(slot->id, &child->status, 0);
    child->output = captured(slot->streams[STDOUT_FILENO], MAX_OUTPUT, &child->output_size);
    child->errors = captured(slot->streams[STDERR_FILENO], MAX_ERRORS, NULL);
    for (int stream = 0; stream < STREAMS; stream++) {
        close(slot->streams[stream]);
    }
    slot->id = 0;
    return true;
}

static void signal_child(const running *slot, int number) {
    if (kill(-slot->id, number) != 0) {
        kill(slot->id, number);
    }
}

/* The first call lets the child clean up. Those after its time of grace do not. */
static void cut_short(running *slot, cut_cause cause) {
    if (slot->cut_ms == 0) {
        slot->child.cut = cause;
        slot->cut_ms = awake_ms();
        signal_child(slot, SIGTERM);
        signal_child(slot, SIGCONT);
    } else if (awake_ms() - slot->cut_ms >= GRACE_MS) {
        signal_child(slot, SIGKILL);
    }
}

static void oversee(running *slot) {
    if (slot->id != 0 && !slot->child.interactive) {
        const cut_cause cause =
            vigil_check(&slot->watch, slot->child.limits, slot->id, slot->streams[STDERR_FILENO]);
        if (cause != NOT_CUT || slot->cut_ms != 0) {
            cut_short(slot, cause);
        }
    }
}

static void end_all(running *slots, unsigned count) {
    for (bool any_left = true; any_left;) {
        any_left = false;
        for (unsigned i = 0; i < count; i++) {
            if (slots[i].id != 0 && !collect(&slots[i])) {
                cut_short(&slots[i], CUT_UNWANTED);
                any_left = true;
            }
        }
        await_change(any_left ? CLOCK_TICK_MS : 0);
    }
    for (unsigned i = 0; i < count; i++) {
        process_free(&slots[i].child);
    }
}

bool batch_run(const batch *work) {
    catch_interruptions();
    running *slots = xcalloc(work->slots, sizeof *slots);
    size_t next = 0;
    size_t active = 0;
    while (!was_interrupted() && (next < work->count || active > 0)) {
        for (unsigned i = 0; i < work->slots; i++) {
            running *slot = &slots[i];
            if (collect(slot)) {
                active--;
                work->finish(work->context, slot->index, &slot->child);
                process_free(&slot->child);
            }
            oversee(slot);
            while (slot->id == 0 && next < work->count) {
                slot->index = next++;
                if (work->prepare(work->context, slot->index, &slot->child)) {
                    start(slot);
                    active++;
                }
            }
        }
        if (active > 0) {
            await_change(CLOCK_TICK_MS);
        }
    }
    end_all(slots, work->slots);
    free(slots);
    return next == work->count && active == 0;
}

/* Returns false, having freed the process, if it was interrupted. */
static bool run_to_end(process *child) {
    catch_interruptions();
    running slot = {.child = *child};
    start(&slot);
    if (child->interactive) {
        signal(SIGINT, SIG_IGN); /* the terminal sends it to the child too, which decides */
    }
    while (!collect(&slot)) {
        oversee(&slot);
        if (was_interrupted()) {
            end_all(&slot, 1);
            *child = (process){0};
            return false;
        }
        await_change(CLOCK_TICK_MS);
    }
    *child = slot.child;
    return true;
}

void process_run(process *child) {
    if (!run_to_end(child)) {
        die_interrupted();
    }
}

char *tool_output(words *arguments) {
    process tool = {.arguments = *arguments};
    *arguments = (words){0};
    char *output = run_to_end(&tool) && process_succeeded(&tool) ? xstrdup(tool.output) : NULL;
    process_free(&tool);
    return output;
}

void process_free(process *child) {
    words_free(&child->arguments);
    free(child->input);
    free(child->output);
    free(child->errors);
    *child = (process){0};
}

bool process_succeeded(const process *child) {
    return WIFEXITED(child->status) && WEXITSTATUS(child->status) == 0;
}

char *process_ending(const process *child) {
    if (child->cut == CUT_STOPPED) {
        return xasprintf("was stopped by a signal and not continued within %d s, so it was ended",
                         STOP_PATIENCE_MS / 1000);
    }
    if (child->cut == CUT_SILENT) {
        return xasprintf("gave no sign of life for %g s, so it was ended",
                         (double)child->limits.silence_ms / 1000);
    }
    if (child->cut != NOT_CUT) {
        return xstrdup("was ended before it had finished");
    }
    if (WIFSIGNALED(child->status)) {
        const int number = WTERMSIG(child->status);
        return xasprintf("was killed by signal %d (%s)", number,
                         number == SIGXFSZ ? write_error_text(EFBIG) : strsignal(number));
    }
    return xasprintf("exited with status %d", WEXITSTATUS(child->status));
}
