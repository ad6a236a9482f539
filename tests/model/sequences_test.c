#include "tests/model/comparison.h"

#include <stdio.h>

TEST(drawn_sequences_give_the_native_transcript) {
    const long seeds = 40 * (1 + thorough_seeds());
    size_t count = 0;
    for (long seed = 1; seed <= seeds; seed++) {
        const listed_check entry = {.name = text_of("sequence/%ld", seed)};
        if (is_chosen(entry.name) && count_disagreements(&entry) > 0) {
            printf("The native transcript of %s:\n%s\n", entry.name, run_natively(entry.name).out);
            count++;
        }
    }
    CHECK_THAT(count == 0, "%zu of %ld sequences disagree", count, seeds);
}

TEST(a_seed_decides_its_sequence) {
    const outcome first = run_natively("sequence/1");
    CHECK_STATUS(first, 0);
    CHECK_TEXT(run_natively("sequence/1").out, first.out);
    CHECK_LACKS(run_natively("sequence/2").out, first.out);
}
