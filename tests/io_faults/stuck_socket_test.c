/* What wakes a reader of a real silent socket must wake one that stuck-io holds, and no more. */
#include "tests/io_faults/nudges.h"
#include "tests/support/lastcall.h"

#include <sched.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>

static const bool wakes[NUDGES] = {
    [SHUT_DOWN] = true, [SHUT_DOWN_READING] = true, [SIGNAL] = true, [CANCEL] = true};

static atomic_int reader_id;

/* Returns non-NULL only if it got a byte. */
static void *read_a_byte(void *descriptor) {
    char byte = 0;
    reader_id = gettid();
    return read(*(const int *)descriptor, &byte, 1) == 1 ? descriptor : NULL;
}

static bool reader_sleeps(void) {
    char path[64];
    char state = 'R';
    snprintf(path, sizeof path, "/proc/self/task/%d/stat", reader_id);
    FILE *file = fopen(path, "re");
    if (file != NULL) {
        CHECK_EQUAL(fscanf(file, "%*d (%*[^)]) %c", &state), 1);
        fclose(file);
    }
    return state == 'S';
}

/* A reader that the nudge leaves asleep is still there for a byte that comes later. */
TEST(the_kernel_agrees_with_the_table) {
    for (nudge chosen = SHUT_DOWN; chosen < NUDGES; chosen++) {
        int ends[2];
        pthread_t reader;
        void *result = NULL;
        reader_id = 0;
        CHECK_EQUAL(socketpair(AF_UNIX, SOCK_STREAM, 0, ends), 0);
        CHECK_EQUAL(pthread_create(&reader, NULL, read_a_byte, &ends[0]), 0);
        while (!reader_sleeps()) {
            sched_yield();
        }
        apply_nudge(chosen, ends[0], reader);
        if (!wakes[chosen]) {
            CHECK_EQUAL(write(ends[1], "x", 1), 1);
        }
        CHECK_EQUAL(pthread_join(reader, &result), 0);
        CHECK_EQUAL(result != &ends[0], wakes[chosen]);
        close(ends[1]);
        if (chosen != CLOSE) {
            close(ends[0]);
        }
    }
}

static const json_t *cancel_result(nudge chosen, const char *faults, const char *lane) {
    setenv("NUDGE", text_of("%d", (int)chosen), 1);
    return result_of(AUDIT("run", SOURCE_DIR "/tests/io_faults/targets/reader.c", "--rule",
                           "io.cancel-unblocks", "--fault", faults, "--lane", lane, "--schedules",
                           "10", "--no-shrink"),
                     "*", "io.cancel-unblocks");
}

TEST(stuck_io_agrees_with_the_table) {
    unsetenv("AWAITS_SILENCE");
    CHECK_TEXT(text_at(cancel_result(CLOSE, "none", "sim"), "verdict"), "skip");
    for (nudge chosen = SHUT_DOWN; chosen < NUDGES; chosen++) {
        const json_t *result = cancel_result(chosen, "stuck-io", "sim");
        CHECK_TEXT(text_at(result, "verdict"), wakes[chosen] ? "pass" : "fail");
        CHECK(json_integer_value(json_object_get(result, "faults_fired")) > 0);
    }
}

TEST(shutdown_ends_stuck_io_on_the_os_scheduler) {
    unsetenv("AWAITS_SILENCE");
    CHECK_TEXT(text_at(cancel_result(SHUT_DOWN, "stuck-io", "native"), "verdict"), "pass");
}

TEST(a_silent_socket_under_the_scheduler_agrees_with_the_table) {
    setenv("AWAITS_SILENCE", "1", 1);
    for (nudge chosen = SHUT_DOWN; chosen < NUDGES; chosen++) {
        CHECK_TEXT(text_at(cancel_result(chosen, "none", "sim"), "verdict"),
                   wakes[chosen] ? "pass" : "fail");
    }
}
