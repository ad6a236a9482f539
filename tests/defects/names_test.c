#include "harness/worker/names.h"

#include "base/random.h"
#include "tests/support/test.h"

#include <stdlib.h>
#include <string.h>

TEST(names_are_cut_down_to_their_scopes) {
    static const char *const names[][2] = {
        {"thread_do", "thread_do"},
        {"thread_do.part.0", "thread_do"},
        {"_ZN4Poco10ThreadPool7joinAllEv", "Poco::ThreadPool::joinAll"},
        {"_ZN1a1b1c1d1eEv", "c::d::e"},
        {"_ZN12_GLOBAL__N_14workEv", "work"},
        {"_Z3maxIiET_S0_S0_", "max"},
        {"_ZN4Pool4nameB5cxx11Ev", "Pool::name"},
        {"_ZN3LoglsEi", "Log::operator<<"},
        {"_Znwm", "operator new"},
        {"_ZZ4mainENKUlvE_clEv", "main::{}::operator()"},
        {"push<std::function<void ()> >", "push"},
    };
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        char *name = short_name(names[i][0]);
        CHECK_TEXT(name, names[i][1]);
        free(name);
    }
}

TEST(no_text_makes_a_name_longer_or_empty) {
    static const char *const parts[] = {"a", "::", "<",  ">",       "(",        ")",  " ",
                                        "[", "}",  "$_", "{lambda", "operator", "->", "."};
    rng random = {3};
    for (int i = 0; i < 3000; i++) {
        char text[128];
        char *end = text;
        for (uint32_t left = 1 + rng_below(&random, 12); left > 0; left--) {
            end = stpcpy(end, parts[rng_below(&random, COUNT_OF(parts))]);
        }
        char *name = short_name(text);
        CHECK_THAT(name[0] != '\0' && strlen(name) <= strlen(text), "'%s' gave '%s'", text, name);
        free(name);
    }
}
