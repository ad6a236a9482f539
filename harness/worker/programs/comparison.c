#include "harness/worker/programs/comparison.h"

#include "base/memory.h"
#include "faults/stop_signal.h"
#include "harness/worker/defects/place.h"
#include "harness/worker/programs/checks.h"
#include "harness/worker/programs/folder.h"
#include "harness/worker/programs/terms.h"
#include "harness/worker/session.h"

#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The first two have one schedule. */
enum { REFERENCE_RUNS = 6, REPEATED_RUNS = 2, WORDS_AT_ONCE = 8192 };

#define STANDARD_OUTPUT "its standard output"
#define ABSENT (-1)

typedef struct content {
    int64_t size;
    uint64_t hash;
} content;

/* Both map the path of each file that a run changed to its content. */
static json_t *reference;
static json_t *latest;
static bool is_taking;
static bool was_stopped; /* the reference is of a program that has no end of its own */
static char obstacle[MAX_TEXT];
static unsigned compared;

static content content_of(int file) {
    static uint64_t words[WORDS_AT_ONCE];
    content found = {0};
    for (ssize_t count = 1; count > 0; found.size += count > 0 ? count : 0) {
        count = pread(file, words, sizeof words, found.size);
        const size_t filled = count > 0 ? (size_t)count : 0;
        memset((char *)words + filled, 0, -filled % sizeof *words);
        for (size_t i = 0; i * sizeof *words < filled; i++) {
            found.hash = hash_mix(found.hash, words[i]);
        }
    }
    return found;
}

static content content_at(const char *path) {
    struct stat status;
    if (lstat(path, &status) != 0) {
        return (content){.size = ABSENT};
    }
    const int file = S_ISREG(status.st_mode) ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    const content found = file >= 0 ? content_of(file) : (content){.hash = status.st_mode & S_IFMT};
    close(file);
    return found;
}

static void put_content(json_t *outputs, const char *name, content found) {
    json_object_set_new_nocheck(
        outputs, name, json_pack("[I, I]", (json_int_t)found.size, (json_int_t)found.hash));
}

static void note_change(const char *original, const char *changed, void *outputs) {
    put_content(outputs, original, content_at(changed));
    struct stat status;
    DIR *const listing =
        lstat(changed, &status) == 0 && S_ISDIR(status.st_mode) ? opendir(changed) : NULL;
    if (listing == NULL) {
        return;
    }
    for (const struct dirent *each = readdir(listing); each != NULL; each = readdir(listing)) {
        if (strcmp(each->d_name, ".") != 0 && strcmp(each->d_name, "..") != 0) {
            char *const inner_original = xasprintf("%s/%s", original, each->d_name);
            char *const inner = xasprintf("%s/%s", changed, each->d_name);
            note_change(inner_original, inner, outputs);
            free(inner);
            free(inner_original);
        }
    }
    closedir(listing);
}

/* A file that the run left alone is as the user has it. */
static content content_in(const json_t *outputs, const char *name) {
    const json_t *const noted = json_object_get(outputs, name);
    return noted == NULL ? content_at(name)
                         : (content){json_integer_value(json_array_get(noted, 0)),
                                     (uint64_t)json_integer_value(json_array_get(noted, 1))};
}

static place_text difference_in(const char *name) {
    const content is = content_in(latest, name);
    const content was = content_in(reference, name);
    const char *const shown = name[0] == '/' ? folder_relative(name) : name;
    place_text words = {""};
    if (is.size != was.size && (is.size == ABSENT || was.size == ABSENT)) {
        PUT_TEXT(words.text, "%s is %s", shown, is.size == ABSENT ? "missing" : "left over");
    } else if (is.size != was.size) {
        PUT_TEXT(words.text, "%s has %lld bytes instead of %lld", shown, (long long)is.size,
                 (long long)was.size);
    } else if (is.hash != was.hash) {
        PUT_TEXT(words.text, "%s has other bytes", shown);
    }
    return words;
}

/* That of the first name, whatever the order of a folder's listing. Empty if there is none. */
static place_text first_difference(void) {
    json_t *const sides[] = {reference, latest};
    place_text first = {""};
    const char *first_name = NULL;
    for (size_t i = 0; i < COUNT_OF(sides); i++) {
        const char *name = NULL;
        json_t *unused = NULL;
        json_object_foreach(sides[i], name, unused) {
            if (first_name == NULL || strcmp(name, first_name) < 0) {
                const place_text words = difference_in(name);
                first = words.text[0] != '\0' ? words : first;
                first_name = words.text[0] != '\0' ? name : first_name;
            }
        }
    }
    return first;
}

void compare_output(int printed) {
    const sweep_run *const run = &session.shared->sched.sweep.run;
    /* A daemon that is stopped sooner has rightly done less. */
    if (!is_taking && (obstacle_to_comparison() != NULL ||
                       (was_stopped && (run->first_stop == SENT_AT_STEP || run->stops_sent > 1)))) {
        return;
    }
    json_decref(latest);
    latest = json_object();
    folder_visit_changes(note_change, latest);
    if (printed >= 0) {
        put_content(latest, STANDARD_OUTPUT, content_of(printed));
    }
    if (reference == NULL) {
        reference = json_incref(latest);
        was_stopped = run->stops_sent > 0;
    }
    const place_text difference = first_difference();
    compared += !is_taking;
    if (difference.text[0] != '\0' && is_taking) {
        PUT_TEXT(obstacle,
                 "two undisturbed runs differ, so --same-output cannot judge one: %s. Give --check",
                 difference.text);
    } else if (difference.text[0] != '\0') {
        fail_check("a run that exits with status 0 leaves what an undisturbed one does",
                   difference.text);
    }
}

/*
 * Under faults, output that varies with the schedule would be laid at their door. Without them it
 * is what the user is asking about.
 */
void comparison_prepare(void) {
    static bool has_begun;
    if (has_begun || !terms.compares_output) {
        return;
    }
    has_begun = is_taking = true;
    script *const plain = xcalloc(1, sizeof *plain);
    PUT_TEXT(plain->last.scenario, "%s", program_rule.scenarios[0].name);
    if (session.shared->sched.sweep.terms.stop_signal != 0) {
        plain->last.faults =
            (fault_plan){1, {{.name = STOP_SIGNAL, .variant = STOP_AFTER_LONG_IDLING}}};
    }
    const bool has_faults = selected_count() > 1;
    for (unsigned i = 0; i < REFERENCE_RUNS && obstacle[0] == '\0' &&
                         (i < REPEATED_RUNS || has_faults || reference == NULL);
         i++) {
        plain->last.strategy = i < REPEATED_RUNS ? STRATEGY_REPLAY : STRATEGY_POS;
        plain->last.seed = i;
        execute(&(orders){.played = plain});
    }
    free(plain);
    is_taking = false;
}

bool is_taking_reference(void) { return is_taking; }

const char *obstacle_to_comparison(void) {
    if (terms.compares_output && reference == NULL) {
        return "no undisturbed run exited with status 0, so --same-output has nothing to go by";
    }
    return obstacle[0] != '\0' ? obstacle : NULL;
}

unsigned comparisons_made(void) { return compared; }
