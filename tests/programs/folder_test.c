/* Each run has a fresh copy of the folder, and the user's files stay as they are. */
#include "tests/programs/sweeping.h"

#include <sys/stat.h>

#define THRICE(...) AUDIT("exec", "--schedules", "3", __VA_ARGS__)
/* The setup runs where the program does, and tests what the run before has left. */
#define IN_EACH_RUN(script) THRICE("--setup", script, "--", "true")

static const char *listing(void) { return SHELL("ls -lR --full-time .; cat file sub/*").out; }

TEST(no_run_meets_the_files_of_another) {
    enter_new_folder();
    CHECK_STATUS(THRICE("--", TOOLS, "writes"), 0);
    CHECK(file_text("out") == NULL);
    CHECK_STATUS(THRICE("--in-place", "--", TOOLS, "writes"), 1);
    CHECK_TEXT(file_text("out"), "one\ntwo\nthree\n");
}

TEST(whatever_a_run_does_to_the_folder_is_undone) {
    const char *folder = enter_new_folder();
    put_file(folder, "file", "old\n");
    put_file(folder, "sub/inner", "inner\n");
    CHECK(symlink(text_of("%s/sub", folder), "absolute") == 0 && symlink("file", "relative") == 0);
    const char *before = listing();
    static const char *const deeds[] = {
        "echo new > file",
        "echo new > relative; echo new > absolute/inner",
        "cp -p file copy; echo new > file; touch -r copy file; ln file sub/link",
        "rm -r file sub; mkdir file; ln -s file sub",
        "mv sub moved; mkdir sub; rm relative",
        "mkdir -p a/b; chmod 0 a/b a sub file",
        "rm -r \"$PWD\""};
    for (size_t i = 0; i < COUNT_OF(deeds); i++) {
        const char *script = text_of(
            "set -e; test \"$(echo $(ls -A . sub; cat relative absolute/inner))\" = "
            "'.: absolute file relative sub sub: inner old inner'; test -r file -a -x sub; %s; "
            "mkdir -p \"$PWD\"",
            deeds[i]);
        CHECK_STATUS(IN_EACH_RUN(script), 0);
        CHECK_TEXT(listing(), before);
    }
}

TEST(relative_paths_lead_where_they_did) {
    const char *folder = temp_folder();
    put_file(folder, "data/in", "data\n");
    put_file(folder, "work/script", "cat ../data/in ../work/script\n");
    CHECK(chdir(text_of("%s/work", folder)) == 0);
    CHECK_STATUS(IN_EACH_RUN("sh -e script"), 0);
    CHECK_STATUS(THRICE("--", "mv", "../data/in", "../data/out"), 0);
    CHECK_TEXT(SHELL("ls ../data").out, "in\n");
}

TEST(a_file_that_is_named_by_its_whole_path_is_not_lost) {
    const char *path = put_file(temp_folder(), "precious", "text\n");
    enter_new_folder();
    CHECK_STATUS(THRICE("--check", "test -f moved", "--", "mv", path, "moved"), 0);
    CHECK_TEXT(file_text(path), "text\n");
}

TEST(what_is_too_large_to_copy_is_linked_and_told_of) {
    const char *folder = enter_new_folder();
    put_file(folder, "small", "text\n");
    CHECK(truncate(put_file(folder, "big/huge", ""), 40 << 20) == 0);
    put_file(folder, "big/named", "text\n");
    const outcome run = THRICE("--", "sh", "-c", "test -s b?g/huge && exec rm small");
    check_told(run, 0, "changes your own: big.");
    check_told(THRICE("--", "rm", "big/named"), 0, "changes your own: big/huge.");
    CHECK_TEXT(SHELL("cat small big/named").out, "text\ntext\n");
}

TEST(a_report_shows_the_paths_that_the_user_knows) {
    const char *folder = enter_new_folder();
    const outcome run = THRICE("--", "sh", "-c", "pwd; exit 1");
    check_told(run, 1, text_of("| %s\n", folder));
}
