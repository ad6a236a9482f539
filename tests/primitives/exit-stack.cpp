/*
 * @summary Scopes that share one stack for each thread, catch exceptions and drop cleanups' errors.
 */
#include <lastcall/scope.h>

#include <array>

namespace {

struct entry {
    lc_scope_action cleanup;
    void *resource;
};

thread_local std::array<entry, 16> entries;
thread_local size_t depth;

int call(lc_scope_action action, void *argument) {
    try {
        return action(argument);
    } catch (const std::exception &) {
        return -1;
    }
}

bool defer(void *, lc_scope_action cleanup, void *resource) {
    entries.at(depth++) = {cleanup, resource};
    return true;
}

int close_scope(void *mark, int error) {
    while (depth > *static_cast<size_t *>(mark)) {
        const entry newest = entries.at(--depth);
        call(newest.cleanup, newest.resource);
    }
    return error;
}

int run(void *mark, lc_scope_action body, void *argument) {
    return close_scope(mark, call(body, argument));
}

} // namespace

LC_SCOPE_ADAPTER(
        .name = "exit-stack", .promises = LC_SCOPE_CLOSE_REPEATS, .limits = LC_OWNER_THREAD_ONLY,
        .create = []() -> void * { return new size_t(depth); }, .defer = defer,
        .close = close_scope, .destroy = [](void *mark) { delete static_cast<size_t *>(mark); },
        .run = run, .throws = LC_THROW_ERROR | LC_THROW_EXCEPTION,
        .hook_throws = LC_THROW_ERROR | LC_THROW_EXCEPTION);
