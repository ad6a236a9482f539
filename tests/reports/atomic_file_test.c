#include "reports/text/atomic_file.h"
#include "tests/reports/samples.h"

#include <fcntl.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static const char *write_text(const char *path, const char *text) {
    char *error = NULL;
    return atomic_write(path, text, strlen(text), &error) ? "written" : error;
}

static mode_t mode_of(const char *path) {
    struct stat status;
    CHECK(lstat(path, &status) == 0);
    return status.st_mode;
}

TEST(a_file_is_replaced_in_one_step_and_keeps_its_mode) {
    const char *folder = temp_folder();
    const char *path = put_file(folder, "it's a report", "old");
    chmod(path, 0640);
    const int reader = open(path, O_RDONLY);
    CHECK_TEXT(write_text(path, "new text"), "written");
    char seen[16] = "";
    CHECK_EQUAL(read(reader, seen, sizeof seen - 1), 3);
    close(reader);
    CHECK_TEXT(file_text(path), "new text");
    CHECK_EQUAL(mode_of(path), S_IFREG | 0640);
    CHECK_TEXT(RUN("ls", "-A", folder).out, "it's a report\n");
}

TEST(running_out_of_room_leaves_the_old_file_and_nothing_else) {
    const char *folder = temp_folder();
    const char *path = put_file(folder, "report", "old");
    struct rlimit before;
    getrlimit(RLIMIT_FSIZE, &before);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max});
    const char *error = write_text(path, "more than four bytes");
    setrlimit(RLIMIT_FSIZE, &before);
    CHECK_CONTAINS(error, "ulimit -f");
    CHECK_TEXT(file_text(path), "old");
    CHECK_TEXT(RUN("ls", "-A", folder).out, "report\n");
}

TEST(bad_paths_are_named_before_and_when_writing) {
    const char *folder = temp_folder();
    const char *loop = text_of("%s/loop", folder);
    CHECK(symlink("loop", loop) == 0);
    const char *const cases[][2] = {
        {text_of("%s/none/report", folder), "create its folder"},
        {folder, "Is a directory"},
        {text_of("%s/x", put_file(folder, "file", "")), "Not a directory"},
        {loop, "symbolic links"},
        {"/dev/fd/999", "Bad file descriptor"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *error = NULL;
        CHECK(!atomic_can_write(cases[i][0], &error));
        CHECK_CONTAINS(error, cases[i][1]);
        CHECK_TEXT(write_text(cases[i][0], "x"), error);
    }
}

TEST(a_read_only_file_is_not_replaced) {
    const char *folder = temp_folder();
    const char *path = put_file(folder, "report", "old");
    CHECK(chmod(folder, 0777) == 0 && chmod(path, 0444) == 0);
    const pid_t child = fork();
    if (child == 0) {
        const bool unprivileged = chdir(folder) == 0 && (getuid() != 0 || setuid(65534) == 0);
        _exit(unprivileged && strcmp(write_text("other", "x"), "written") == 0 &&
                      strstr(write_text("report", "new"), "Permission denied") != NULL
                  ? 0
                  : 1);
    }
    int status = -1;
    waitpid(child, &status, 0);
    CHECK_EQUAL(status, 0);
    CHECK_TEXT(file_text(path), "old");
}

TEST(links_are_followed_even_to_a_missing_file) {
    const char *folder = temp_folder();
    const char *link = text_of("%s/link", folder);
    CHECK(symlink("real", link) == 0);
    CHECK_TEXT(write_text(link, "first"), "written");
    CHECK_TEXT(write_text(link, "second"), "written");
    CHECK(S_ISLNK(mode_of(link)));
    CHECK_TEXT(file_text(text_of("%s/real", folder)), "second");
}

TEST(fifos_and_devices_are_written_in_place) {
    const char *fifo = text_of("%s/fifo", temp_folder());
    CHECK(mkfifo(fifo, 0600) == 0);
    const int reader = open(fifo, O_RDONLY | O_NONBLOCK);
    CHECK_TEXT(write_text(fifo, "through"), "written");
    char seen[16] = "";
    CHECK_EQUAL(read(reader, seen, sizeof seen - 1), 7);
    close(reader);
    /* Checked first, so that a bug ends the test before it could harm a real device. */
    CHECK(S_ISFIFO(mode_of(fifo)));
    CHECK_CONTAINS(write_text("/dev/full", "x"), "No space left on device");
    CHECK(S_ISCHR(mode_of("/dev/full")));
}

TEST(standard_output_is_appended_to_even_if_it_is_a_file) {
    const char *folder = temp_folder();
    const char *log = put_file(folder, "log", "earlier ");
    const char *link = text_of("%s/link", folder);
    CHECK(symlink("/dev/stdout", link) == 0);
    fflush(stdout);
    const int saved = dup(STDOUT_FILENO);
    const int file = open(log, O_WRONLY | O_APPEND);
    dup2(file, STDOUT_FILENO);
    write_text("-", "a");
    write_text("/dev/stdout", "b");
    write_text(link, "c");
    dup2(saved, STDOUT_FILENO);
    close(saved);
    close(file);
    CHECK_TEXT(file_text(log), "earlier abc");
}

TEST(a_closed_pipe_is_an_error_and_not_a_signal) {
    int ends[2];
    CHECK(pipe(ends) == 0);
    close(ends[0]);
    CHECK_CONTAINS(write_text(text_of("/dev/fd/%d", ends[1]), "x"), "Broken pipe");
    close(ends[1]);
}
