/* Turns on the mutant that MUTANT numbers, and marks those that are met in the file MUTANTS_MET. */
#include "switch.h"

#include <fcntl.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

/* So that the switch adds no step to a schedule. */
#define UNSEEN __attribute__((no_sanitize("thread")))

static long chosen = -1;
static unsigned char *met;

UNSEEN __attribute__((constructor)) static void read_settings(void) {
    const char *const number = getenv("MUTANT");
    const char *const path = getenv("MUTANTS_MET");
    chosen = number != NULL ? strtol(number, NULL, 10) : -1;
    if (path != NULL) {
        const int file = open(path, O_RDWR | O_CLOEXEC);
        met = mmap(NULL, (size_t)lseek(file, 0, SEEK_END), PROT_WRITE, MAP_SHARED, file, 0);
        if (met == MAP_FAILED) {
            abort();
        }
        close(file);
    }
}

UNSEEN bool mutant_is_on(unsigned number) {
    if (met != NULL) {
        met[number] = 1;
    }
    return number == chosen;
}
