#include "base/file_limit.h"
#include "harness/cli/options.h"
#include "harness/runner/common/suggest.h"
#include "harness/runner/targets/cache.h"
#include "harness/runner/targets/flags.h"

#include <errno.h>
#include <fcntl.h>
#include <jansson.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const command *const commands[] = {&run_command,     &replay_command, &exec_command,
                                          &init_command,    &report_command, &list_command,
                                          &explain_command, &build_command};

static void print_overview(FILE *out) {
    fputs("Usage: lastcall COMMAND [ARG...]\n\n"
          "Checks that a thread pool, or other code that owns threads, stops correctly.\n\n"
          "Commands:\n",
          out);
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        fprintf(out, "  %-9s %s\n", commands[i]->name, commands[i]->summary);
    }
    fputs("\nTo start:\n"
          "  lastcall init > my_pool.c\n"
          "  lastcall run my_pool.c\n\n"
          "Exit status: 0 nothing unexpected, 1 an unexpected failure, 2 bad usage or\n"
          "input, 3 no verdict.\n\n"
          "'lastcall COMMAND --help' tells more. 'lastcall --version' prints the version.\n",
          out);
}

static const command *command_named(const char *name) {
    words known = {0};
    for (size_t i = 0; i < COUNT_OF(commands); i++) {
        if (strcmp(commands[i]->name, name) == 0) {
            words_free(&known);
            return commands[i];
        }
        words_add(&known, commands[i]->name);
    }
    if (language_of(name) != LANGUAGE_NONE || is_shared_object(name)) {
        die(STATUS_BAD_INPUT, "unknown command '%s'; did you mean 'lastcall run %s'?", name, name);
    }
    words_split(&known, "--help --version");
    die_unknown("command", name, &known, "'lastcall --help' shows them all.");
}

static bool is_any_of(const char *word, const char *one, const char *other, const char *third) {
    return strcmp(word, one) == 0 || strcmp(word, other) == 0 || strcmp(word, third) == 0;
}

static exit_status dispatch(int count, char **arguments) {
    if (count < 2) {
        print_overview(stderr);
        return STATUS_BAD_INPUT;
    }
    if (is_any_of(arguments[1], "--version", "-V", "version")) {
        puts("lastcall " LASTCALL_VERSION);
        return STATUS_CLEAR;
    }
    if (is_any_of(arguments[1], "--help", "-h", "help")) {
        if (count > 2) {
            print_help(command_named(arguments[2]));
        } else {
            print_overview(stdout);
        }
        return STATUS_CLEAR;
    }
    const command *used = command_named(arguments[1]);
    invocation given = {0};
    words_add(&given.whole, "lastcall");
    words_extend(&given.whole, &(words){arguments + 1, (size_t)count - 1});
    options_parse(used, count - 1, arguments + 1, &given);
    const exit_status status = used->run(&given);
    invocation_free(&given);
    return status;
}

/* If a standard stream were closed, the next file to be opened would take its place. */
static void fill_standard_streams(void) {
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++) {
        if (fcntl(stream, F_GETFD) < 0 && open("/dev/null", O_RDWR) < 0) {
            _exit(STATUS_NO_VERDICT);
        }
    }
}

int main(int count, char **arguments) {
    fill_standard_streams();
    signal(SIGXFSZ, SIG_IGN);            /* a file-size limit is then an error like a full disk */
    json_set_alloc_funcs(xmalloc, free); /* or lack of memory would read as bad JSON */
    const exit_status status = dispatch(count, arguments);
    cache_trim();
    errno = 0;
    if (fflush(stdout) != 0 || ferror(stdout)) {
        die(STATUS_NO_VERDICT, "cannot write to standard output%s%s", errno != 0 ? ": " : "",
            errno != 0 ? write_error_text(errno) : "");
    }
    return (int)status;
}
