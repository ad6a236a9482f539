/* CUnit tests that register themselves. A test program takes globs of the tests to run. */
#ifndef TESTS_SUPPORT_TEST_H
#define TESTS_SUPPORT_TEST_H

#include "base/macros.h"

#include <stdbool.h>
#include <stdint.h>

void test_register(const char *name, void (*body)(void));
void test_passed(void);
_Noreturn void test_failed(const char *file, int line, const char *format, ...) PRINTF_LIKE(3, 4);
void test_equal(const char *file, int line, const char *source, intmax_t actual, intmax_t wanted);
void test_text(const char *file, int line, const char *actual, const char *wanted);
void test_contains(const char *file, int line, const char *text, const char *part, bool wanted);

#define TEST(name)                                                                                 \
    static void name(void);                                                                        \
    __attribute__((constructor)) static void register_##name(void) { test_register(#name, name); } \
    static void name(void)

/* A failed check ends the test, so make checks on the test's own thread. */
#define CHECK_THAT(holds, ...) \
    ((holds) ? test_passed() : test_failed(__FILE__, __LINE__, __VA_ARGS__))
#define CHECK(holds) CHECK_THAT(holds, "%s", #holds)
#define CHECK_EQUAL(actual, wanted) \
    test_equal(__FILE__, __LINE__, #actual, (intmax_t)(actual), (intmax_t)(wanted))
#define CHECK_TEXT(actual, wanted) test_text(__FILE__, __LINE__, actual, wanted)
#define CHECK_CONTAINS(text, part) test_contains(__FILE__, __LINE__, text, part, true)
#define CHECK_LACKS(text, part) test_contains(__FILE__, __LINE__, text, part, false)

#endif
