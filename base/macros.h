#ifndef BASE_MACROS_H
#define BASE_MACROS_H

#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))
#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

#define PASTE_NOW(left, right) left##right
#define PASTE(left, right) PASTE_NOW(left, right)

/* Adds a pointer to a list that the linker collects, so a new entry touches no other file. */
#define REGISTER(list, type, entry)                          \
    static const type *const PASTE(registered_, __COUNTER__) \
        __attribute__((used, section(#list))) = (entry)

/* Declares the bounds of such a list: `__start_<list>` and `__stop_<list>`. */
#define REGISTRY(list, type)                                                               \
    extern const type *const __start_##list[] __attribute__((weak, visibility("hidden"))); \
    extern const type *const __stop_##list[] __attribute__((weak, visibility("hidden")))

#define REGISTERED(list) (((uintptr_t)__stop_##list - (uintptr_t)__start_##list) / sizeof(void *))

#endif
