/* Seeded files of likely and unlikely lines: none may crash the parser, or get past it and kill
 * valgrind. */
#include "base/random.h"
#include "harness/worker/races/findings.h"
#include "harness/worker/requests.h"
#include "harness/worker/symbols.h"
#include "tests/support/lastcall.h"

#include <stdlib.h>
#include <string.h>

enum { FILES = 3000 };

/* The rest of the worker, as far as the parser needs it. */
const char *text_in(const json_t *object, const char *key) { return text_at(object, key); }

json_t *locate_stack(const backtrace_frames *stack) {
    (void)stack;
    return json_array();
}

static const char *const sound_lines[] = {"race:^a*b$", "{",   "name",     "Helgrind:Race",
                                          "fun:f*",     "...", "obj:*.so", "}"};
static const char *const other_lines[] = {"",
                                          "# note",
                                          "{",
                                          "}",
                                          ":",
                                          "fun:",
                                          "obj:",
                                          "src:",
                                          "src:a.c:12",
                                          "src:a.c:x",
                                          "...",
                                          "race:",
                                          "Helgrind:",
                                          "Memcheck:Leak",
                                          "DRD,Helgrind:LockOrder",
                                          "Helgrind:Dubious",
                                          " \t",
                                          "fun: a b"};

/* Each line of a sound file may be left out or have another before it. */
static const char *draw_file(rng *dice) {
    const char *text = "";
    for (size_t i = 0; i < COUNT_OF(sound_lines); i++) {
        if (rng_below(dice, 8) == 0) {
            text = text_of("%s%s\n", text, other_lines[rng_below(dice, COUNT_OF(other_lines))]);
        }
        if (rng_below(dice, 8) != 0) {
            text = text_of("%s%s\n", text, sound_lines[i]);
        }
    }
    return text;
}

TEST(a_file_is_refused_with_a_line_or_is_one_that_valgrind_takes) {
    const char *path = put_file(temp_folder(), "accepted.supp", "");
    FILE *accepted = fopen(path, "w");
    CHECK(accepted != NULL);
    rng dice = {1};
    unsigned refused = 0;
    for (unsigned i = 0; i < FILES; i++) {
        json_t *files = json_pack("[{s:s, s:s}]", "path", "f", "text", draw_file(&dice));
        const char *problem = add_suppressions(files, NULL);
        if (problem != NULL) {
            CHECK_THAT(strtol(problem + strlen("f:"), NULL, 10) > 0, "no line in: %s", problem);
            refused++;
        } else {
            add_suppressions(files, accepted);
        }
        json_decref(files);
    }
    CHECK_EQUAL(fclose(accepted), 0);
    CHECK(refused > FILES / 10 && refused < FILES * 9 / 10);
    CHECK_STATUS(
        RUN("valgrind", "-q", "--tool=helgrind", text_of("--suppressions=%s", path), "true"), 0);
}
