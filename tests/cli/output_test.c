/* What reaches the console and the report files, also where little room is left. */
#include "tests/cli/rig.h"

#include <string.h>

static const char *failing_at(const char *file, unsigned line) {
    return text_of(
        "'toy.first': {'results': [{'rule': 'toy.first', 'verdict': 'fail', 'witnesses': "
        "[{'token': 'TOKEN', 'at': {'file': '%s', 'line': %u}}]}]}",
        file, line);
}

TEST(one_target_leads_with_its_defects_and_several_get_a_line_each) {
    const rig toy = rig_open("'toy.second': {'results': [" DEFECT("toy.second", "2") "]}");
    const char *out = RIG_RUN(toy, "run", "toy.so").out;
    CHECK(strstr(out, "\n--- FAIL toy: mistake 2\n") == out);
    CHECK_CONTAINS(out, "PASS toy.first, toy.third, process.no-crash, process.no-hang\n");
    put_file(toy.folder, "twin.so", "");
    CHECK_CONTAINS(RIG_RUN(toy, "run", "toy.so", "twin.so").out,
                   "] toy-2: 4 passed, 1 failed, 1 skipped\n");
    const outcome verbose = RIG_RUN(toy, "run", "toy.so", "-v");
    CHECK_CONTAINS(verbose.out, "] toy toy.unmet: needs resize\n");
    CHECK_LACKS(verbose.err, "\"op\"");
    CHECK_CONTAINS(RIG_RUN(toy, "run", "toy.so", "-v", "-v").err, "\"op\":\"check\"");
}

TEST(a_source_line_is_quoted_unless_the_file_is_newer_than_the_binary) {
    const char *source = put_file(temp_folder(), "pool.c", "one\r\ntwo\r\t free(p);\t// 3 \r\n");
    const rig toy = rig_open(failing_at(source, 3));
    CHECK_CONTAINS(RIG_RUN(toy, "run", "toy.so", "--json", "out.json").out, " 3 | free(p); // 3\n");
    CHECK_STATUS(RUN("touch", "-d", "tomorrow", source), 0);
    CHECK_LACKS(RIG_RUN(toy, "run", "toy.so").out, "free(p)");
    CHECK_CONTAINS(RIG_RUN(toy, "report", "out.json").out, "free(p)");
    CHECK_STATUS(RUN("touch", "-d", "yesterday", source), 0);
    rig_set_script(toy, failing_at(source, 4000000000));
    CHECK_LACKS(RIG_RUN(toy, "run", "toy.so").out, " | ");
}

TEST(no_message_or_replay_command_is_a_command_to_a_ci_service) {
    const rig toy = rig_open("'toy.first': {'results': [" DEFECT(
        "toy.first", "1") "]}, "
                          "'replay': {'outcome': 'reproduced', 'message': '##[error]x'}");
    put_file(toy.folder, "##[error].so", "");
    const outcome run = RIG_RUN(toy, "run", "##[error].so");
    CHECK_LACKS(run.out, "##[");
    const char *command = strstr(run.out, "Replay ");
    CHECK(command != NULL);
    command += strlen("Replay ");
    const outcome replay = SHELL(text_of("%.*s", (int)strcspn(command, "\n"), command));
    CHECK_STATUS(replay, 1);
    CHECK_CONTAINS(replay.out, "Replay reproduced: ##\\x5berror]x");
    rig_set_script(toy, "'describe': {'error': '##vso[a]\\n ::b::', 'bad_input': true}");
    CHECK_REFUSED(RIG_RUN(toy, "run", "toy.so"), "##vso\\x5ba]\n \\x3a:b::");
}

TEST(lack_of_memory_is_not_blamed_on_the_file) {
    const rig toy = rig_open("");
    CHECK_STATUS(SHELL("(printf '{\"schema\": 1, \"results\": [], \"more\": ['; "
                       "yes '{},' | head -n 2000000; echo '{}]}') >big.json"),
                 0);
    const outcome run =
        RUN("sh", "-c", "ulimit -v 150000; exec \"$0\" report big.json", toy.lastcall);
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(run.err, "out of memory. 'ulimit -v' allows 150000 KiB");
}

TEST(a_file_size_limit_is_named_and_the_old_report_stays) {
    const rig toy = rig_open("");
    CHECK_STATUS(RIG_RUN(toy, "run", "toy.so", "--json", "out.json"), 0);
    put_file(toy.folder, "out.html", "old");
    const outcome run = SHELL("ulimit -f 8; exec ./lastcall report out.json --html out.html");
    CHECK_STATUS(run, 3);
    CHECK_CONTAINS(run.err, "ulimit -f");
    CHECK_TEXT(file_text("out.html"), "old");
}
