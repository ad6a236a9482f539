/*
 * Stands in for lastcall-worker, so that tests can give the runner any answer. It appends each
 * request to `requests` beside itself, and looks the answer up in `script.json`: under the rule
 * for a check, else under the operation. An answer may be "die", "babble", "hang" or
 * "stop".
 */
#include <fcntl.h>
#include <jansson.h>
#include <libgen.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char defaults[] =
    "{\"catalogue\": {\"kinds\": [{\"name\": \"toy\", \"summary\": \"A toy.\"}],"
    "  \"faults\": [{\"name\": \"no-thread\"}, {\"name\": \"no-memory\"}, {\"name\": \"eintr\"}],"
    "  \"rules\": [{\"id\": \"process.no-crash\"}, {\"id\": \"process.no-hang\"},"
    "    {\"id\": \"toy.first\", \"level\": \"safety\", \"statement\": \"Takes <all> *it* can.\"},"
    "    {\"id\": \"toy.second\", \"scenarios\": [\"idle\", \"busy\"]},"
    "    {\"id\": \"toy.third\", \"scenarios\": [\"idle\"]}, {\"id\": \"toy.unmet\"},"
    "    {\"id\": \"other.rule\"}]},"
    " \"describe\": {\"name\": \"toy\", \"kind\": \"toy\", \"rules\": [{\"id\": \"toy.first\"},"
    "    {\"id\": \"toy.second\"}, {\"id\": \"toy.third\"},"
    "    {\"id\": \"toy.unmet\", \"skip\": \"needs resize\"},"
    "    {\"id\": \"process.no-crash\"}, {\"id\": \"process.no-hang\"}]},"
    " \"decode\": {\"lane\": \"sim\", \"rule\": \"toy.first\"}}";

static const char *text_in(const json_t *object, const char *key) {
    return json_string_value(json_object_get(object, key));
}

static void log_request(json_t *request) {
    json_object_set_new(request, "bind_now", json_boolean(getenv("LD_BIND_NOW") != NULL));
    const int log = open("requests", O_WRONLY | O_APPEND | O_CREAT, 0666);
    dprintf(log, "%s\n", json_dumps(request, JSON_COMPACT));
    close(log);
}

/*
 * Starts a child, litters, tells the test through the FIFO `hanging`, and holds that open. If it
 * stops, the child is in a group of its own.
 */
static _Noreturn void hang(const json_t *request, bool stops) {
    const int fifo = open("hanging", O_WRONLY);
    if (chdir(text_in(request, "scratch")) != 0 || creat("litter", 0666) < 0) {
        abort();
    }
    const pid_t child = fork();
    if (child == 0 && fifo >= 0 && ((stops && setpgid(0, 0) != 0) || write(fifo, "!", 1) != 1)) {
        abort();
    }
    if (child != 0 && stops) {
        raise(SIGSTOP);
    }
    for (;;) {
        pause();
    }
}

static json_t *all_pass(const char *rule) {
    json_t *results = json_array();
    const char *const rules[] = {rule, "process.no-crash", "process.no-hang"};
    for (size_t i = 0; i < 3; i++) {
        if (i == 0 || strcmp(rules[i], rule) != 0) {
            json_array_append_new(results, json_pack("{s:s, s:s, s:i}", "rule", rules[i], "verdict",
                                                     "pass", "schedules", 10));
        }
    }
    return json_pack("{s:o}", "results", results);
}

int main(int count, char **arguments) {
    json_t *request =
        count > 1 ? json_load_file(arguments[1], 0, NULL) : json_loadf(stdin, 0, NULL);
    json_object_set_new(request, "folder", json_string(getcwd(NULL, 0)));
    if (request == NULL || chdir(dirname(arguments[0])) != 0) {
        return EXIT_FAILURE;
    }
    log_request(request);
    json_t *script = json_loads(defaults, 0, NULL);
    json_object_update(script, json_load_file("script.json", 0, NULL));
    const char *rule = text_in(request, "rule");
    const json_t *answer = json_object_get(script, rule != NULL ? rule : text_in(request, "op"));
    const char *act = json_string_value(answer);
    if (act == NULL) {
        return json_dumpf(answer != NULL || rule == NULL ? answer : all_pass(rule), stdout, 0);
    }
    if (strcmp(act, "hang") == 0 || strcmp(act, "stop") == 0) {
        hang(request, strcmp(act, "stop") == 0);
    }
    if (strcmp(act, "die") == 0) {
        fputs("last words\n", stderr);
        raise(SIGKILL);
    }
    puts("{\"results\": [");
    return EXIT_SUCCESS;
}
