#include "tests/cli/rig.h"

#include "base/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

void rig_set_script(rig self, const char *script) {
    char *json = xasprintf("{%s}", script);
    for (char *quote = strchr(json, '\''); quote != NULL; quote = strchr(quote, '\'')) {
        *quote = '"';
    }
    parse_json(json);
    put_file(self.folder, "script.json", json);
    free(json);
}

rig rig_open(const char *script) {
    const char *folder = text_of("%s/it's a rig", temp_folder());
    const rig self = {.folder = folder,
                      .lastcall = text_of("%s/lastcall", folder),
                      .library = text_of("%s/toy.so", folder),
                      .temporary = text_of("%s/tmp", folder)};
    CHECK(mkdir(folder, 0777) == 0 && chdir(folder) == 0);
    CHECK(mkdir("tmp", 0777) == 0 && mkdir("harness", 0777) == 0);
    CHECK_STATUS(RUN("cp", LASTCALL_PATH, "lastcall"), 0);
    CHECK(symlink(BUILD_DIR "/tests/cli/scripted_worker", "lastcall-worker") == 0);
    CHECK(symlink(SOURCE_DIR "/harness/include", "harness/include") == 0);
    put_file(folder, "lastcall-source-folder", folder);
    put_file(folder, "toy.so", "");
    rig_set_script(self, script);
    setenv("TMPDIR", self.temporary, 1);
    setenv("LASTCALL_CACHE", text_of("%s/cache", folder), 1);
    unsetenv("CC");
    unsetenv("CXX");
    return self;
}

const json_t *rig_requests(rig self, const char *operation) {
    const char *path = text_of("%s/requests", self.folder);
    const char *log = file_text(path);
    CHECK(log != NULL && unlink(path) == 0);
    json_t *requests = json_array();
    for (const char *line = log; *line != '\0'; line = strchr(line, '\n') + 1) {
        const json_t *request = parse_json(text_of("%.*s", (int)strcspn(line, "\n"), line));
        if (strcmp(text_at(request, "op"), operation) == 0) {
            json_array_append_new(requests, json_deep_copy(request));
        }
    }
    return requests;
}

const char *dump_of(const json_t *object, const char *key) {
    const json_t *value = json_object_get(object, key);
    return value != NULL ? json_dumps(value, JSON_COMPACT | JSON_ENCODE_ANY) : "absent";
}

const char *verdicts_in(outcome run) {
    const json_t *results = results_of(run);
    const char *text = "";
    for (size_t i = 0; i < json_array_size(results); i++) {
        const json_t *result = json_array_get(results, i);
        text = text_of("%s%s=%s ", text, text_at(result, "rule"), text_at(result, "verdict"));
    }
    return text;
}

void check_refused(const char *file, int line, outcome run, const char *cause) {
    check_status(file, line, run, 2);
    test_contains(file, line, run.err, cause, true);
}
