/* The part of scenario.h that belongs to one run: its shape, its memory and its verdict. */
#include "harness/rules/scenario_run.h"

#include "base/random.h"
#include "harness/rules/catalogue.h"
#include "harness/rules/target.h"
#include "harness/sched/real.h"
#include "harness/sched/scheduler.h"

#include <ftw.h>
#include <setjmp.h>
#include <stdalign.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>
#include <valgrind/helgrind.h>

#define ARENA_SIZE ((size_t)256 << 20)
/* The words of lc_data follow the arena. */
#define DATA_WORDS ((size_t)1 << 20)
#define DATA_SIZE (DATA_WORDS * 8)
#define ARENA_ADDRESS ((uintptr_t)(UINTPTR_MAX > UINT32_MAX ? 0x1f0000000000ULL : 0))
/* Within the worker's own scratch folder. Being relative, it reads the same in every replay. */
#define SCRATCH_FOLDER "files"

static scenario_record *record;
static run_stop *stop;
static shape wanted_shape;
static rng shape_random;
static bool favours_small;
static bool scratch_is_ready;
static jmp_buf *judging;

static char *arena;
static atomic_size_t arena_used;
static atomic_size_t data_used;

void scenario_prepare(scenario_record *run_record, run_stop *run_stop_record) {
    record = run_record;
    stop = run_stop_record;
    void *const mapped =
        mmap(current_lane->owns_memory ? (void *)ARENA_ADDRESS : NULL, ARENA_SIZE + DATA_SIZE,
             PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    arena = mapped == MAP_FAILED ? NULL : mapped;
    VALGRIND_HG_DISABLE_CHECKING(mapped, ARENA_SIZE / 8);
}

void scenario_begin(const shape *wanted, uint32_t seed, bool recycles) {
    wanted_shape = *wanted;
    shape_random = (rng){hash_mix(seed, MAX_SIZES)};
    favours_small = rng_below(&shape_random, 2) == 0;
    scratch_is_ready = false;
    record->taken = (shape){0};
    record->shape_text[0] = '\0';
    record->not_applicable[0] = '\0';
    record->exercised = false;
    record->aside = false;
    record->judge = NULL;
    record->subject = NULL;
    record->stated_by[0] = '\0';
    record->excuse[0] = '\0';
    record->program_text[0] = '\0';
    record->calls_made = (call_relations){0};
    record->awaited = NULL;
    record->gave_up = false;
    if (recycles) {
        arena_used = 0;
    }
}

bool scenario_memory_is_low(void) { return arena_used > ARENA_SIZE / 16; }

void *lc_new(size_t size) {
    const size_t rounded = (size + 15) & ~(size_t)15;
    const size_t offset = atomic_fetch_add(&arena_used, rounded);
    if (arena == NULL || offset + rounded > ARENA_SIZE) {
        sched_stop(STOP_LOST_CONTROL, "the scenario has memory",
                   "lastcall could not map enough of it");
    }
    return memset(arena + offset, 0, rounded);
}

struct lc_data {
    alignas(8) volatile int word;
};

lc_data *lc_data_new(void) {
    const size_t index = atomic_fetch_add(&data_used, 1);
    if (index >= DATA_WORDS) {
        sched_stop(STOP_LOST_CONTROL, "the scenario has memory", "it ran out of watched words");
    }
    return (lc_data *)(arena + ARENA_SIZE) + index;
}

void lc_data_write(lc_data *data) { detector_touch(&data->word, true); }

bool is_scenario_data(uintptr_t address) {
    return address - (uintptr_t)(arena + ARENA_SIZE) < DATA_SIZE;
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)type;
    return place->level > 0 ? remove(path) : 0;
}

static void empty_scratch_folder(void *unused) {
    (void)unused;
    if (mkdir(SCRATCH_FOLDER, 0700) != 0) {
        nftw(SCRATCH_FOLDER, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
    }
}

const char *lc_scratch_folder(void) {
    if (!scratch_is_ready) {
        scratch_is_ready = true;
        sched_unseen(empty_scratch_folder, NULL);
    }
    return SCRATCH_FOLDER;
}

static uint32_t draw_value(unsigned index, uint32_t highest, bool is_size) {
    if (index < wanted_shape.count) {
        return wanted_shape.values[index] < highest ? wanted_shape.values[index] : highest;
    }
    if (wanted_shape.rest != SHAPE_RANDOM) {
        return wanted_shape.rest == SHAPE_MOST ? highest : 0;
    }
    /* A rare order of steps comes up more often among few threads. */
    const uint32_t value = rng_below(&shape_random, highest + 1);
    return is_size && favours_small ? rng_below(&shape_random, value + 1) : value;
}

static uint32_t take_value(const char *name, uint32_t highest, bool is_size) {
    const unsigned index = record->taken.count;
    if (index == MAX_SIZES) {
        sched_stop(STOP_LOST_CONTROL, "a scenario has few enough shapes", "'%s' is one too many",
                   name);
    }
    record->taken.values[index] = draw_value(index, highest, is_size);
    record->taken.count++;
    return record->taken.values[index];
}

PRINTF_LIKE(1, 2) static void add_shape_text(const char *format, ...) {
    size_t used = strlen(record->shape_text);
    if (used > 0 && used + 1 < sizeof record->shape_text) {
        record->shape_text[used++] = ' ';
    }
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(record->shape_text + used, sizeof record->shape_text - used, format, arguments);
    va_end(arguments);
}

unsigned lc_shape(const char *name, unsigned least, unsigned most) {
    const unsigned value = least + take_value(name, most > least ? most - least : 0, true);
    if (sched_is_tracing()) {
        add_shape_text("%s=%u", name, value);
    }
    return value;
}

unsigned lc_variant(const char *name, const char *labels) {
    uint32_t highest = 0;
    for (const char *bar = strchr(labels, '|'); bar != NULL; bar = strchr(bar + 1, '|')) {
        highest++;
    }
    const unsigned value = take_value(name, highest, false);
    if (sched_is_tracing()) {
        char label[64] = "";
        for (unsigned i = 0; i <= value; i++) {
            next_word(&labels, "|", label, sizeof label);
        }
        add_shape_text("%s=%s", name, label);
    }
    return value;
}

size_t lc_sequence(uint32_t items[LC_MOST_ITEMS],
                   size_t (*draw)(uint32_t *items, rng *random, const void *state),
                   const void *state) {
    const unsigned start = record->sequence_start = record->taken.count;
    size_t count = 0;
    if (wanted_shape.rest != SHAPE_LEAST) {
        count = draw(items, &shape_random, state);
    }
    for (; wanted_shape.rest == SHAPE_LEAST && count < LC_MOST_ITEMS &&
           start + count < wanted_shape.count;
         count++) {
        items[count] = wanted_shape.values[start + count];
    }
    memcpy(record->taken.values + start, items, count * sizeof *items);
    return count;
}

void lc_sequence_reaches(size_t count) {
    record->taken.count = record->sequence_start + (unsigned)count;
}

char *lc_program_text(void) { return sched_is_tracing() ? record->program_text : NULL; }

call_relations *scenario_calls_made(void) { return &record->calls_made; }

static _Noreturn void fail(const char *rule, const char *expected, const char *happened) {
    snprintf(stop->rule, sizeof stop->rule, "%s", rule);
    if (judging == NULL) {
        sched_stop(STOP_RULE, expected, "%s", happened);
    }
    stop->kind = STOP_RULE;
    snprintf(stop->expected, sizeof stop->expected, "%s", expected);
    snprintf(stop->happened, sizeof stop->happened, "%s", happened);
    longjmp(*judging, 1);
}

void lc_fail(const char *expected, const char *happened, ...) {
    char text[MAX_TEXT];
    va_list arguments;
    va_start(arguments, happened);
    vsnprintf(text, sizeof text, happened, arguments);
    va_end(arguments);
    fail("", expected, text);
}

void lc_fail_rule(const char *rule, const char *expected, const char *happened, ...) {
    char text[MAX_TEXT];
    va_list arguments;
    va_start(arguments, happened);
    vsnprintf(text, sizeof text, happened, arguments);
    va_end(arguments);
    fail(rule, expected, text);
}

void lc_stated_by(const char *rule) {
    snprintf(record->stated_by, sizeof record->stated_by, "%s", rule);
}

void lc_excused_by(const char *declaration) {
    snprintf(record->excuse, sizeof record->excuse, "%s", declaration != NULL ? declaration : "");
}

void lc_expect_of(unsigned thread, const char *expected) {
    record->awaited_thread = thread;
    record->awaited = expected;
}

void *lc_first_subject(void *subject) {
    void *first = NULL;
    return atomic_compare_exchange_strong(&record->subject, &first, subject) ? subject : first;
}

void lc_exercised(void) { record->exercised = true; }

void lc_not_applicable(const char *reason) {
    snprintf(record->not_applicable, sizeof record->not_applicable, "%s", reason);
}

void lc_give_up(const char *reason) {
    lc_not_applicable(reason);
    record->exercised = false;
    record->gave_up = true;
    RAW(_exit)(0);
    __builtin_unreachable();
}

void lc_aside(bool aside) { record->aside = aside; }

void lc_at_process_end(void (*judge)(void *state, int wait_status), void *state) {
    record->judge_state = state;
    record->judge = judge;
    sched_allow_exit();
}

void scenario_judge(int wait_status) {
    jmp_buf verdict;
    judging = &verdict;
    if (setjmp(verdict) == 0) {
        record->judge(record->judge_state, wait_status);
    }
    judging = NULL;
}
