#include "tests/support/lastcall.h"

#include <lcr/atomic_file.h>
#include <lcr/interrupt.h>

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static const char *entries_of(const char *folder) { return RUN("/bin/ls", "-A", folder).out; }

static unsigned mode_of(const char *path) {
    struct stat status;
    CHECK_EQUAL(stat(path, &status), 0);
    return status.st_mode & ACCESSPERMS;
}

TEST(the_old_contents_show_until_the_commit) {
    const char *folder = temp_folder();
    const char *path = put_file(folder, "data", "old");
    lcr_atomic_file *file = NULL;
    CHECK_EQUAL(lcr_atomic_file_open(&file, path), LCR_OK);
    CHECK_EQUAL(lcr_atomic_file_write(file, "ne", 2), LCR_OK);
    CHECK_EQUAL(lcr_atomic_file_write(file, "w", 1), LCR_OK);
    CHECK_TEXT(file_text(path), "old");
    CHECK_EQUAL(lcr_atomic_file_commit(file), LCR_OK);
    CHECK_TEXT(file_text(path), "new");
    CHECK_TEXT(entries_of(folder), "data\n");
}

TEST(two_writers_of_one_path_do_not_mix) {
    const char *folder = temp_folder();
    const char *path = text_of("%s/data", folder);
    lcr_atomic_file *discarded = NULL;
    CHECK_EQUAL(lcr_atomic_file_open(&discarded, path), LCR_OK);
    CHECK_EQUAL(lcr_atomic_file_replace(path, "kept", 4), LCR_OK);
    CHECK_EQUAL(lcr_atomic_file_write(discarded, "dropped", 7), LCR_OK);
    lcr_atomic_file_discard(discarded);
    CHECK_TEXT(file_text(path), "kept");
    CHECK_TEXT(entries_of(folder), "data\n");
}

TEST(an_interrupt_before_the_rename_leaves_the_old_file) {
    const char *folder = temp_folder();
    const char *path = put_file(folder, "data", "old");
    lcr_atomic_file *file = NULL;
    CHECK_EQUAL(lcr_atomic_file_open(&file, path), LCR_OK);
    CHECK_EQUAL(lcr_atomic_file_write(file, "new", 3), LCR_OK);
    lcr_interrupt_restore();
    CHECK_EQUAL(lcr_atomic_file_commit(file), LCR_INTERRUPTED);
    CHECK_TEXT(file_text(path), "old");
    CHECK_TEXT(entries_of(folder), "data\n");
}

TEST(a_failed_write_fails_the_commit_though_there_is_room_again) {
    const char *folder = temp_folder();
    const char *path = put_file(folder, "data", "old");
    lcr_atomic_file *file = NULL;
    CHECK_EQUAL(lcr_atomic_file_open(&file, path), LCR_OK);
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    signal(SIGXFSZ, SIG_IGN);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){.rlim_cur = 4, .rlim_max = before.rlim_max});
    const lcr_status written = lcr_atomic_file_write(file, "too long", 8);
    setrlimit(RLIMIT_FSIZE, &before);
    CHECK_EQUAL(written, LCR_IO_ERROR);
    errno = 0;
    const lcr_status committed = lcr_atomic_file_commit(file);
    CHECK_EQUAL(errno, EFBIG);
    CHECK_EQUAL(committed, LCR_IO_ERROR);
    CHECK_TEXT(file_text(path), "old");
    CHECK_TEXT(entries_of(folder), "data\n");
}

TEST(a_new_file_heeds_the_umask_and_a_replaced_one_keeps_its_mode) {
    const char *path = text_of("%s/data", temp_folder());
    const mode_t before = umask(027);
    CHECK_EQUAL(lcr_atomic_file_replace(path, "", 0), LCR_OK);
    CHECK_EQUAL(mode_of(path), 0640);
    chmod(path, 0775);
    CHECK_EQUAL(lcr_atomic_file_replace(path, "", 0), LCR_OK);
    CHECK_EQUAL(mode_of(path), 0775);
    umask(before);
}

TEST(the_longest_name_works) {
    char name[NAME_MAX + 1] = {0};
    memset(name, 'n', NAME_MAX);
    const char *path = text_of("%s/%s", temp_folder(), name);
    CHECK_EQUAL(lcr_atomic_file_replace(path, "new", 3), LCR_OK);
    CHECK_TEXT(file_text(path), "new");
}

static int errno_of_replacing(const char *path) {
    return lcr_atomic_file_replace(path, "new", 3) == LCR_IO_ERROR ? errno : 0;
}

TEST(bad_paths_give_their_errno_and_leave_nothing) {
    const char *folder = temp_folder();
    put_file(folder, "inner/data", "old");
    CHECK_EQUAL(errno_of_replacing(""), ENOENT);
    CHECK_EQUAL(errno_of_replacing(text_of("%s/missing/data", folder)), ENOENT);
    CHECK_EQUAL(errno_of_replacing(text_of("%s/inner/", folder)), EISDIR);
    CHECK_EQUAL(errno_of_replacing(text_of("%s/inner", folder)), EISDIR);
    CHECK_TEXT(entries_of(folder), "inner\n");
}
