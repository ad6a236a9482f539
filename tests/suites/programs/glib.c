#include "race.h"

#include <glib.h>

static void guarded(void) { g_assert_cmpint(sum_of_two(false), ==, 2); }

static void races(void) { g_assert_cmpint(sum_of_two(true), ==, 2); }

static void plain(void) { g_assert_cmpint(total, ==, 0); }

static void skips(void) { g_test_skip("not here"); }

int main(int count, char **arguments) {
    g_test_init(&count, &arguments, NULL);
    g_test_add_func("/sum", guarded);
    g_test_add_func("/sum/races", races);
    g_test_add_func("/other/plain one", plain);
    g_test_add_func("/other/skips", skips);
    return g_test_run();
}
