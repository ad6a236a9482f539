#include "harness/runner/targets/step.h"

#include "base/memory.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/janitor.h"
#include "harness/runner/targets/cache.h"
#include "harness/runner/targets/depfile.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#define INPUTS_SUFFIX ".inputs"

enum { SHADOW_DEPTH = 3 };

static const char *suffix_of(const step *one) { return one->links ? ".so" : ".o"; }

/* An input may have been included as c.h, b/c.h or a/b/c.h, so each of those could hide it. */
static void add_shadows(digest *key, const char *input, const words *folders) {
    const char *tail = input + strlen(input);
    for (int depth = 0; depth < SHADOW_DEPTH; depth++) {
        tail = memrchr(input, '/', (size_t)(tail - input));
        if (tail == NULL) {
            return;
        }
        for (size_t i = 0; i < folders->count; i++) {
            char *shadow = xasprintf("%s%s", folders->items[i], tail);
            digest_add_file(key, shadow);
            free(shadow);
        }
    }
}

/* `inputs` holds a path on each line, and is used up. */
static digest key_of(const step *one, char *inputs) {
    digest key = one->recipe;
    char *rest = NULL;
    for (char *path = strtok_r(inputs, "\n", &rest); path != NULL;
         path = strtok_r(NULL, "\n", &rest)) {
        digest_add_file(&key, path);
        add_shadows(&key, path, &one->search_folders);
        if (ends_with(path, ".a")) { /* the linker would prefer a shared library */
            char *shared = xasprintf("%.*s.so", (int)(strlen(path) - strlen(".a")), path);
            add_shadows(&key, shared, &one->search_folders);
            free(shared);
        }
    }
    return key;
}

bool step_find(step *one) {
    for (cache_place place = 0; place < CACHE_PLACES && one->product == NULL; place++) {
        char *list = one->uncacheable ? NULL : cache_find(place, one->recipe, INPUTS_SUFFIX);
        char *inputs = list != NULL ? read_file(list, SIZE_MAX, NULL) : NULL;
        if (inputs != NULL) {
            one->key = key_of(one, inputs);
            one->product = cache_find(place, one->key, suffix_of(one));
        }
        free(inputs);
        free(list);
    }
    return one->product != NULL;
}

void step_prepare(step *one, process *tool) {
    one->product = scratch_path(suffix_of(one));
    one->depfile = scratch_path(".d");
    words_extend(&tool->arguments, &one->command);
    if (one->links) {
        words_add(&tool->arguments, "-Xlinker");
        words_take(&tool->arguments, xasprintf("--dependency-file=%s", one->depfile));
    } else {
        words_split(&tool->arguments, "-MD -MT product -MF");
        words_add(&tool->arguments, one->depfile);
    }
    words_add(&tool->arguments, "-o");
    words_add(&tool->arguments, one->product);
}

static bool is_unchanged_since(const char *path, struct timespec began) {
    struct stat status;
    return stat(path, &status) == 0 &&
           (status.st_ctim.tv_sec != began.tv_sec ? status.st_ctim.tv_sec < began.tv_sec
                                                  : status.st_ctim.tv_nsec < began.tv_nsec);
}

/* Returns the lines for the cache, or NULL if the product cannot be trusted to match them. */
static char *settled_inputs(const step *one, struct timespec began) {
    char *text = read_file(one->depfile, SIZE_MAX, NULL);
    words read = {0};
    if (text != NULL) {
        (one->links ? depfile_parse_lines : depfile_parse)(text, &read);
    }
    words inputs = {0};
    bool settled = read.count > 0;
    for (size_t i = 0; i < read.count; i++) {
        const char *path = read.items[i];
        /* The recipe of a link already holds the keys of its objects. */
        if (!starts_with(path, scratch_folder()) && !cache_holds(path)) {
            settled = settled && is_unchanged_since(path, began);
            words_add(&inputs, path);
        }
    }
    char *lines = settled ? words_join(&inputs, "\n") : NULL;
    words_free(&inputs);
    words_free(&read);
    free(text);
    return lines;
}

void step_keep(step *one, struct timespec began) {
    char *inputs = one->uncacheable ? NULL : settled_inputs(one, began);
    size_t size = 0;
    char *bytes = inputs != NULL ? read_file(one->product, SIZE_MAX, &size) : NULL;
    one->uncacheable = bytes == NULL;
    if (bytes != NULL) {
        free(cache_store(one->recipe, INPUTS_SUFFIX, inputs, strlen(inputs)));
        one->key = key_of(one, inputs);
        char *kept = cache_store(one->key, suffix_of(one), bytes, size);
        if (kept != NULL) {
            remove_tree(one->product);
            free(one->product);
            one->product = kept;
        }
    }
    free(bytes);
    free(inputs);
}

void step_free(step *one) {
    words_free(&one->command);
    words_free(&one->search_folders);
    free(one->product);
    free(one->depfile);
}
