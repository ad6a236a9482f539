/* The same writes meet the kernel's full disk and the injected one, and must fare alike. */
#include "tests/io_faults/writes.h"
#include "tests/support/lastcall.h"

#include <signal.h>
#include <stdlib.h>
#include <sys/resource.h>

static const char *kernel_story(const char *path, way chosen, rlim_t size_limit) {
    char story[STORY_SIZE];
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    const rlim_t limit = size_limit < before.rlim_cur ? size_limit : before.rlim_cur;
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){.rlim_cur = limit, .rlim_max = before.rlim_max});
    write_and_tell(story, path, chosen);
    setrlimit(RLIMIT_FSIZE, &before);
    return text_of("%s\n", story);
}

static const char *injected_stories(way chosen, const char *faults, const char *lane) {
    const char *path = put_file(temp_folder(), "stories", "");
    setenv("STORIES", path, 1);
    setenv("WAY", text_of("%d", (int)chosen), 1);
    CHECK_STATUS(LASTCALL("run", SOURCE_DIR "/tests/io_faults/targets/writer.c", "--rule",
                          "task.responds", "--fault", faults, "--lane", lane, "--schedules", "20"),
                 0);
    return file_text(path);
}

static void check_agreement(way chosen, const char *lane) {
    const char *path = text_of("%s/file", temp_folder());
    const char *with_room = kernel_story(path, chosen, RLIM_INFINITY);
    const char *full = kernel_story("/dev/full", chosen, RLIM_INFINITY);
    const char *fills_halfway = kernel_story(path, chosen, FIRST_WRITE / 2);
    CHECK_LACKS(with_room, "no room");
    CHECK_CONTAINS(full, "no room");
    CHECK_CONTAINS(fills_halfway, "size=5;");

    const char *injected = injected_stories(chosen, "disk-full", lane);
    CHECK_CONTAINS(injected, with_room);
    CHECK_CONTAINS(injected, full);
    CHECK_CONTAINS(injected, fills_halfway);
    CHECK_LACKS(injected, "other");
}

TEST(each_way_of_writing_agrees_with_dev_full_and_a_size_limit) {
    for (way chosen = BY_WRITE; chosen < WAYS; chosen++) {
        check_agreement(chosen, "sim");
    }
}

TEST(so_does_stdio_on_the_os_scheduler) { check_agreement(BY_STDIO, "native"); }

TEST(a_short_write_is_followed_by_the_error_even_if_the_disk_then_clears) {
    const char *stories = injected_stories(BY_WRITE, "disk-full", "sim");
    CHECK_CONTAINS(stories, "write=5; write=-1 no room; write=10; size=15;");
    CHECK_LACKS(stories, "write=5; write=10");
}

TEST(without_the_fault_there_is_always_room) {
    const char *stories = injected_stories(BY_STDIO, "none", "sim");
    CHECK_CONTAINS(stories, "fclose=0;");
    CHECK_LACKS(stories, "no room");
}
