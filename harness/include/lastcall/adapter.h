/* What the adapters of every kind share. Include the header of your kind, not this one. */
#ifndef LASTCALL_ADAPTER_H
#define LASTCALL_ADAPTER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define LC_ABI_VERSION 1

#ifdef __cplusplus
#define LC_API extern "C" __attribute__((visibility("default")))
#else
#define LC_API extern __attribute__((visibility("default")))
#endif

/* Promises take the low half of a bit set and limits the high half, so a mix-up is noticed. */
typedef uint64_t lc_flags;
#define LC_PROMISE(bit) (UINT64_C(1) << (bit))
#define LC_LIMIT(bit) (UINT64_C(1) << (32 + (bit)))

/* For an io, task, runtime or crawl: a call that gets no memory or no thread gives an error. */
#define LC_REPORTS_SHORTAGE LC_PROMISE(31)

/* Limits record what a target's own documentation rules out. They mean the same in every kind. */
#define LC_ONE_PER_PROCESS LC_LIMIT(0)         /* no second instance, not even after the first */
#define LC_OWNER_THREAD_ONLY LC_LIMIT(1)       /* only the thread that made it may call it */
#define LC_ABORTS_ON_NO_MEMORY LC_LIMIT(2)     /* a failed allocation ends the process */
#define LC_ABORTS_ON_NO_THREAD LC_LIMIT(3)     /* a failed thread start ends the process */
#define LC_KEEPS_IDLE_THREADS LC_LIMIT(4)      /* spare threads outlive the instance */
#define LC_MAY_SERIALISE LC_LIMIT(5)           /* a pool may run fewer tasks at once than asked */
#define LC_ABORTS_ON_NO_DESCRIPTOR LC_LIMIT(6) /* running out of descriptors ends the process */

/*
 * Some kinds have a field `forbids`, for calls that the documentation rules out. Its clauses are
 * apart by commas. A and B each name operations of the adapter: one, "one|another", or "*".
 *
 *   A during B      no call of A overlaps one of B, as in "resize during resize"
 *   A after B       nor does one follow it, as in "resize after shutdown|shutdown_now"
 *   A from others   only the thread that made the instance calls A
 */

/* Between these two no fault strikes the calling thread. Put them around your own glue code. */
LC_API void lc_glue_begin(void);
LC_API void lc_glue_end(void);

#define LC_UNBOUNDED SIZE_MAX

/* The ways in which guest code may throw. An adapter's `throws` lists those its target survives. */
#define LC_THROW_ERROR 1U     /* it returns a non-zero error */
#define LC_THROW_EXIT 2U      /* it ends its thread with pthread_exit */
#define LC_THROW_EXCEPTION 4U /* it throws a std::runtime_error; C++ adapters only */

/* The one symbol that lastcall looks up in a target. It grows only at the end. */
typedef struct lc_export {
    uint32_t abi_version;
    uint32_t adapter_size;
    const char *kind;
    const void *adapter; /* starts with `name`, `promises` and `limits` in every kind */
    bool (*try_call)(void (*call)(void *), void *argument); /* C++: false if the call threw */
    void (*throw_exception)(const char *what);              /* C++ */
} lc_export;

#if defined(__cplusplus) && defined(__cpp_exceptions)
#include <cxxabi.h>
#include <stdexcept>

static inline bool lc_try_call_(void (*call)(void *), void *argument) {
    try {
        call(argument);
        return true;
#ifdef __GLIBCXX__
    } catch (abi::__forced_unwind &) {
        throw; /* pthread_exit and cancellation unwind like an exception and must go on */
#endif
    } catch (...) {
        return false;
    }
}

static inline void lc_throw_exception_(const char *what) { throw std::runtime_error(what); }

#define LC_EXCEPTION_SUPPORT_ lc_try_call_, lc_throw_exception_
#else
#define LC_EXCEPTION_SUPPORT_ NULL, NULL
#endif

/* clang-format off */
#define LC_ADAPTER_(kind, type, ...)                                                \
    _Pragma("GCC diagnostic push")                                                  \
    _Pragma("GCC diagnostic ignored \"-Wmissing-field-initializers\"")              \
    static const type lc_adapter_ = {__VA_ARGS__};                                  \
    _Pragma("GCC diagnostic pop")                                                   \
    LC_API const lc_export lastcall_adapter;                                        \
    const lc_export lastcall_adapter = {LC_ABI_VERSION, sizeof(type), kind,         \
                                        &lc_adapter_, LC_EXCEPTION_SUPPORT_}
/* clang-format on */

#endif
