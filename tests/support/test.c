#include "tests/support/test.h"

#include <CUnit/Basic.h>
#include <errno.h>
#include <fnmatch.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_TESTS = 256 };

static struct {
    const char *name;
    void (*body)(void);
} tests[MAX_TESTS];
static size_t test_count;

void test_register(const char *name, void (*body)(void)) {
    if (test_count == MAX_TESTS) {
        abort();
    }
    tests[test_count].name = name;
    tests[test_count++].body = body;
}

void test_passed(void) { CU_PASS("held"); }

void test_failed(const char *file, int line, const char *format, ...) {
    static char message[16384];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    CU_assertImplementation(CU_FALSE, (unsigned)line, message, file, "", CU_TRUE);
    abort();
}

void test_equal(const char *file, int line, const char *source, intmax_t actual, intmax_t wanted) {
    if (actual != wanted) {
        test_failed(file, line, "%s is %jd, not %jd", source, actual, wanted);
    }
    test_passed();
}

void test_text(const char *file, int line, const char *actual, const char *wanted) {
    if (actual == NULL || strcmp(actual, wanted) != 0) {
        test_failed(file, line, "got \"%s\", not \"%s\"", actual ? actual : "(null)", wanted);
    }
    test_passed();
}

void test_contains(const char *file, int line, const char *text, const char *part, bool wanted) {
    if (text == NULL || (strstr(text, part) != NULL) != wanted) {
        test_failed(file, line, "\"%s\" should%s be in:\n%s", part, wanted ? "" : " not",
                    text ? text : "(null)");
    }
    test_passed();
}

static bool is_selected(const char *name, int count, char **globs) {
    for (int i = 0; i < count; i++) {
        if (fnmatch(globs[i], name, 0) == 0) {
            return true;
        }
    }
    return count == 0;
}

int main(int argc, char **argv) {
    if (CU_initialize_registry() != CUE_SUCCESS) {
        return EXIT_FAILURE;
    }
    CU_pSuite suite = CU_add_suite(program_invocation_short_name, NULL, NULL);
    for (size_t i = 0; i < test_count; i++) {
        if (is_selected(tests[i].name, argc - 1, argv + 1)) {
            CU_add_test(suite, tests[i].name, tests[i].body);
        }
    }
    CU_basic_set_mode(CU_BRM_VERBOSE);
    CU_basic_run_tests();
    const bool passed = CU_get_number_of_failures() == 0 && CU_get_number_of_asserts() > 0;
    CU_cleanup_registry();
    return passed ? EXIT_SUCCESS : EXIT_FAILURE;
}
