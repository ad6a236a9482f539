#include "tests/defects/support.h"

#include <stdlib.h>
#include <string.h>

static int compare_texts(const void *left, const void *right) {
    return strcmp(*(const char *const *)left, *(const char *const *)right);
}

const char *defect_ids(outcome run, size_t count) {
    const json_t *defects = json_object_get(run.report, "defects");
    const char *ids[8] = {0};
    CHECK_THAT(json_array_size(defects) == count && count <= COUNT_OF(ids),
               "%zu defects, not %zu:\n%s%s", json_array_size(defects), count, run.out, run.err);
    for (size_t i = 0; i < count; i++) {
        ids[i] = text_at(json_array_get(defects, i), "id");
    }
    qsort(ids, count, sizeof *ids, compare_texts);
    const char *all = "";
    for (size_t i = 0; i < count; i++) {
        all = text_of("%s%s%s", all, i > 0 ? " " : "", ids[i]);
    }
    return all;
}

const json_t *witness_with(outcome run, const char *key, const char *words) {
    for (size_t i = 0; i < json_array_size(results_of(run)); i++) {
        const json_t *witnesses = json_object_get(json_array_get(results_of(run), i), "witnesses");
        for (size_t j = 0; j < json_array_size(witnesses); j++) {
            const json_t *witness = json_array_get(witnesses, j);
            const char *text = json_string_value(json_object_get(witness, key));
            if (text != NULL && strstr(text, words) != NULL) {
                return witness;
            }
        }
    }
    CHECK_THAT(false, "no witness has '%s' in its %s:\n%s", words, key, run.out);
    return NULL;
}

const char *function_of(const json_t *witness) {
    return text_at(json_object_get(witness, "at"), "function");
}
