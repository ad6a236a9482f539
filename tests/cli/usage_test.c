/* Help, mistakes on the command line, and the commands that run no target. */
#include "tests/cli/rig.h"

#include <string.h>

static const char *const commands[] = {"run",    "replay", "exec",    "init",
                                       "report", "list",   "explain", "build"};

TEST(every_option_is_in_the_manuals) {
    const char *manual = file_text(SOURCE_DIR "/docs/cli.md");
    const char *page = RUN("sed", "s/\\\\-/-/g", SOURCE_DIR "/packaging/lastcall.1").out;
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        CHECK_CONTAINS(LASTCALL("--help").out, text_of("\n  %s ", commands[i]));
        const outcome help = LASTCALL(commands[i], "--help");
        CHECK_STATUS(help, 0);
        const char *options = strstr(help.out, "\nOptions:");
        CHECK(options != NULL);
        for (const char *at = strstr(options, " --"); at != NULL; at = strstr(at + 1, " --")) {
            const char *option = text_of("%.*s", (int)strcspn(at + 1, " "), at + 1);
            CHECK_CONTAINS(manual, option);
            CHECK_CONTAINS(page, option);
        }
    }
    CHECK_TEXT(LASTCALL("--version").out, "lastcall " LASTCALL_VERSION "\n");
}

TEST(mistakes_get_a_suggestion) {
    const rig toy = rig_open("");
    CHECK_REFUSED(RIG_RUN(toy, "rnu"), "did you mean 'run'");
    CHECK_REFUSED(RIG_RUN(toy, "list", "rule"), "did you mean 'rules'");
    CHECK_REFUSED(RIG_RUN(toy, "explain", "no-hang"), "did you mean 'process.no-hang'");
    const char *const mistakes[][3] = {
        {"--rule", "toy.frist", "did you mean 'toy.first'"},
        {"--rule", "toy", "did you mean 'toy.*'"},
        {"--rule", "toy.first,", "empty item"},
        {"--fault", "no-threads", "did you mean 'no-thread'"},
        {"--fault", "none,eintr", "cannot go with"},
        {"--skip-fault", "no-threads", "did you mean 'no-thread'"},
        {"--skip-fault", "fiu:db/*", "name the others"},
        {"--scenario", "idel", "did you mean 'idle'"},
        {"--scenario", "toy.second", "did you mean 'toy.second/*'"},
        {"--skip-scenario", "toy.second/bsy", "did you mean 'toy.second/busy'"},
        {"--memory", "512", "with its unit"},
        {"--run-limit", "0", "--run-limit takes a duration"},
        {"--lane", "sim,nativ", "did you mean 'native'"},
        {"--strategy", "PCT", "did you mean 'pct'"},
        {"--shedules", "5", "did you mean '--schedules'"},
        {"--seed", "-1", "whole number"},
        {"--schedules", "0", "whole number from 1"},
        {"--jobs", "2x", "whole number"},
        {"--time", "soon", "such as"},
        {"--shard", "0/2", "I from 1 to N"},
        {"--json", "--strict", "needs a value"},
        {"--strict=yes", "-q", "takes no value"},
        {"--gdb", "-q", "'run' does not take --gdb"},
        {"-Iinclude", "-q", "go after --"},
        {"--suppressions", "absent.supp", "absent.supp"},
    };
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        CHECK_REFUSED(RIG_RUN(toy, "run", "toy.so", mistakes[i][0], mistakes[i][1]),
                      mistakes[i][2]);
    }
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(commands[i], "init") != 0) {
            CHECK_REFUSED(RIG_RUN(toy, commands[i]), "Usage:");
        }
    }
}

TEST(lists_come_as_text_json_and_markdown) {
    const rig toy = rig_open("");
    CHECK_TEXT(RIG_RUN(toy, "list", "rules", "toy.f*").out,
               "toy.first  safety  Takes <all> *it* can.\n");
    const json_t *faults = parse_json(RIG_RUN(toy, "list", "faults", "--json").out);
    CHECK_EQUAL(json_array_size(json_object_get(faults, "faults")), 3);
    const char *page = RIG_RUN(toy, "list", "rules", "--markdown").out;
    CHECK_CONTAINS(page, "## toy\n\nA toy.\n\n### toy.first\n");
    CHECK_CONTAINS(page, "Takes \\<all> \\*it\\* can.");
    CHECK_STATUS(SHELL("./lastcall list lanes > /dev/full"), 3);
}

TEST(init_prints_a_template_and_overwrites_nothing) {
    const rig toy = rig_open("");
    put_file(toy.folder, "harness/templates/pool.c", "a pool\n");
    put_file(toy.folder, "harness/templates/queue.c", "a queue\n");
    const outcome printed = RIG_RUN(toy, "init");
    CHECK_TEXT(printed.out, "a pool\n");
    CHECK_CONTAINS(printed.err, "lastcall run");
    CHECK_STATUS(RIG_RUN(toy, "init", "queue", "-o", "mine.c"), 0);
    CHECK_REFUSED(RIG_RUN(toy, "init", "-o", "mine.c"), "exists");
    CHECK_TEXT(file_text("mine.c"), "a queue\n");
    CHECK_REFUSED(RIG_RUN(toy, "init", "queu"), "did you mean 'queue'");
}

static const char *completions(const char *line) {
    const char *script = "source \"$0\"; COMP_WORDS=(./lastcall $1); "
                         "COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _lastcall; echo ${COMPREPLY[*]}";
    return RUN("bash", "-c", script, SOURCE_DIR "/packaging/lastcall.bash", line).out;
}

TEST(bash_completes_commands_options_and_names) {
    rig_open("");
    CHECK_TEXT(completions("rep"), "replay report\n");
    CHECK_TEXT(completions("run --sch"), "--schedules\n");
    CHECK_TEXT(completions("run --rule toy.s"), "toy.second\n");
    CHECK_TEXT(completions("run --skip-scenario b"), "busy\n");
    CHECK_TEXT(completions("run --scenario toy.t"), "toy.third/idle\n");
    CHECK_TEXT(completions("run --skip-fault no-t"), "no-thread\n");
    CHECK_TEXT(completions("run --lane sim,na"), "sim,native\n");
    CHECK_TEXT(completions("run to"), "toy.so\n");
    CHECK_TEXT(completions("init t"), "toy\n");
}
