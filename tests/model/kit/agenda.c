#include "tests/model/kit/agenda.h"

#include "tests/model/kit/helpers.h"

#include <limits.h>
#include <sys/mman.h>

static agenda_progress *progress;

static int open_in_agenda(const char *name) {
    char path[PATH_MAX];
    const char *const folder = getenv("MODEL_AGENDA");
    MUST(folder != NULL);
    snprintf(path, sizeof path, "%s/%s", folder, name);
    const int file = open(path, O_RDWR);
    MUST(file >= 0);
    return file;
}

void run_next_on_agenda(void) {
    static char entry[1 << 17];
    int file = open_in_agenda("progress");
    progress = mmap(NULL, sizeof *progress, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
    MUST(progress != MAP_FAILED && close(file) == 0);
    progress->has_failed |= progress->unfinished != 0 && progress->unfinished != getpid();
    progress->unfinished = getpid();
    snprintf(entry, sizeof entry, "%ld", progress->passed_runs / progress->runs_per_check);
    file = open_in_agenda(entry);
    const ssize_t size = read(file, entry, sizeof entry - 1);
    MUST(size > 0 && close(file) == 0);
    entry[size] = '\0';
    char *observation = entry;
    const char *const name = strsep(&observation, "\n");
    MUST(observation != NULL);
    run_check(name, observation);
}

void advance_agenda(void) {
    if (progress != NULL) {
        progress->unfinished = 0;
        progress->passed_runs += !progress->has_failed;
    }
}

void keep_complaint(const char *text) {
    if (progress != NULL && !progress->has_failed) {
        const size_t length = strlen(progress->complaint);
        snprintf(progress->complaint + length, sizeof progress->complaint - length, "%s", text);
    }
}
