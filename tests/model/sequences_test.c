#include "tests/model/comparison.h"

#include "base/memory.h"

#include <stdlib.h>

TEST(drawn_sequences_give_the_native_transcript) {
    const long seeds = 24 * (1 + thorough_seeds());
    listed_check *const sequences = xcalloc(seeds + 1, sizeof *sequences);
    for (long i = 0; i < seeds; i++) {
        sequences[i] = (listed_check){.name = text_of("sequence/%ld", i + 1), .symbols = ""};
    }
    check_agreement(sequences, false);
    free(sequences);
}

TEST(a_seed_decides_its_sequence) {
    const outcome first = run_natively("sequence/1");
    CHECK_STATUS(first, 0);
    CHECK_TEXT(run_natively("sequence/1").out, first.out);
    CHECK_LACKS(run_natively("sequence/2").out, first.out);
}
