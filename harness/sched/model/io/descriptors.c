#include "harness/sched/model/io/descriptors.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

/* One above these counts as leading outside, so a wait on it is never called a hang. */
enum { MAX_DESCRIPTORS = 65536 };

typedef enum origin { FROM_OUTSIDE, FROM_SCENARIO, FROM_TARGET } origin;

typedef struct known_descriptor {
    _Atomic uint8_t origin;
    _Atomic uint8_t traits;
    atomic_int timer;
    const void *_Atomic stream_site;
} known_descriptor;

static known_descriptor known[MAX_DESCRIPTORS];
static atomic_int target_descriptors;
static int highest_with_timer = -1;

static atomic_int watched_descriptor = -1;
static atomic_bool watched_was_closed;
static void (*_Atomic stale_call_handler)(const char *name);

static bool is_listed(int descriptor) { return descriptor >= 0 && descriptor < MAX_DESCRIPTORS; }

int64_t descriptors_held(void) { return target_descriptors; }

static void set_origin(int descriptor, origin made_by) {
    if (is_listed(descriptor)) {
        const origin before = atomic_exchange(&known[descriptor].origin, (uint8_t)made_by);
        target_descriptors += (made_by == FROM_TARGET) - (before == FROM_TARGET);
        atomic_exchange(&known[descriptor].traits, 0);
        atomic_exchange(&known[descriptor].stream_site, NULL);
    }
}

int note_descriptor(int descriptor, const void *site) {
    set_origin(descriptor, is_target_code(site) ? FROM_TARGET : FROM_SCENARIO);
    return descriptor;
}

void note_leads_outside(int descriptor) { set_origin(descriptor, FROM_OUTSIDE); }

int note_duplicate(int descriptor, int copy, const void *site) {
    if (copy != descriptor && is_listed(copy) && is_listed(descriptor)) {
        if (leads_outside(descriptor)) {
            note_leads_outside(copy);
        } else {
            note_descriptor(copy, site);
        }
        attach_timer(copy, attached_timer(descriptor));
        known[copy].traits |= known[descriptor].traits & (uint8_t) ~(POLLIN | POLLOUT);
    }
    return copy;
}

void note_closed(int descriptor) {
    note_leads_outside(descriptor);
    if (descriptor == watched_descriptor) {
        atomic_exchange(&watched_was_closed, true);
    }
}

bool leads_outside(int descriptor) {
    return descriptor >= 0 && (!is_listed(descriptor) || known[descriptor].origin == FROM_OUTSIDE);
}

void add_trait(int descriptor, descriptor_trait added) {
    if (is_listed(descriptor)) {
        known[descriptor].traits |= (uint8_t)added;
    }
}

bool has_trait(int descriptor, descriptor_trait trait) {
    return is_listed(descriptor) && (known[descriptor].traits & trait) != 0;
}

void note_readiness(int descriptor, short events) {
    add_trait(descriptor, (unsigned)events & (POLLIN | POLLOUT));
}

bool take_readiness(int descriptor, short direction) {
    return !is_listed(descriptor) ||
           (atomic_fetch_and(&known[descriptor].traits, (uint8_t)~direction) &
            (direction | IS_UNDER_EPOLL)) != 0;
}

void attach_timer(int descriptor, int timer) {
    if (is_listed(descriptor) && known[descriptor].timer != timer) {
        known[descriptor].timer = timer;
        highest_with_timer = descriptor > highest_with_timer ? descriptor : highest_with_timer;
    }
}

int attached_timer(int descriptor) { return is_listed(descriptor) ? known[descriptor].timer : 0; }

int descriptor_with_timer(int timer) {
    int descriptor = highest_with_timer;
    while (descriptor >= 0 && known[descriptor].timer != timer) {
        descriptor--;
    }
    return descriptor;
}

void note_stream(int descriptor, const void *site) {
    if (is_listed(descriptor)) {
        atomic_exchange(&known[descriptor].stream_site, site);
    }
}

const void *stream_opened_at(int descriptor) {
    return is_listed(descriptor) ? known[descriptor].stream_site : NULL;
}

void sched_watch_descriptor(int descriptor, void (*on_stale_call)(const char *name)) {
    atomic_exchange(&stale_call_handler, on_stale_call);
    atomic_exchange(&watched_was_closed, false);
    atomic_exchange(&watched_descriptor, is_listed(descriptor) ? descriptor : -1);
}

/* The target may have the number again by right, so it must be free or the scenario's. */
void check_descriptor_is_open(const char *name, int descriptor, const void *site) {
    if (descriptor < 0 || descriptor != watched_descriptor || !is_target_code(site)) {
        return;
    }
    if (KERNEL(fcntl, descriptor, F_GETFD) < 0 ||
        (watched_was_closed && known[descriptor].origin == FROM_SCENARIO)) {
        stale_call_handler(name);
    }
}

static const char kernel_order;

void order_before_output(int descriptor, const void *site) {
    if (descriptor > STDERR_FILENO && is_target_code(site)) {
        detector_release(&kernel_order);
    }
}

void order_after_input(const void *site) {
    if (is_target_code(site)) {
        detector_acquire(&kernel_order);
    }
}
