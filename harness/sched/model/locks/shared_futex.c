#include "harness/sched/model/locks/shared_futex.h"

#include "harness/sched/model/locks/futex.h"
#include "harness/sched/turns/doors.h"

#include <fcntl.h>
#include <stdlib.h>
#include <string.h>

/* As the kernel knows a shared word. All is zero for one in private memory. */
typedef struct word_key {
    uint64_t device;
    uint64_t inode;
    uint64_t offset;
} word_key;

typedef struct wakeup {
    word_key key;
    unsigned count;
    uint32_t bits;
    unsigned woken;
} wakeup;

_Static_assert(sizeof(wakeup) <= PARCEL_SIZE, "it is sent to other processes");

/* A line reads "START-END rw-s OFFSET MAJOR:MINOR INODE PATH". False if it is about other memory.
 */
static bool read_key(char *line, uintptr_t address, word_key *key) {
    const uintptr_t start = strtoul(line, &line, 16);
    if (address < start || address >= strtoul(line + 1, &line, 16)) {
        return false;
    }
    if (line[4] == 's') {
        key->offset = strtoull(line + 5, &line, 16) + address - start;
        key->device = strtoull(line, &line, 16) << 32;
        key->device |= strtoull(line + 1, &line, 16);
        key->inode = strtoull(line, NULL, 10);
    }
    return true;
}

static word_key key_of(const void *word) {
    const long file = KERNEL(openat, AT_FDCWD, "/proc/thread-self/maps", O_RDONLY | O_CLOEXEC);
    word_key key = {0};
    char text[2048] = "";
    char line[96] = "";
    size_t length = 0;
    bool is_found = false;
    for (long size = 1; size > 0 && !is_found;) {
        size = KERNEL(read, file, text, sizeof text);
        for (long i = 0; i < size && !is_found; i++) {
            line[length] = (char)(text[i] != '\n' && length < sizeof line - 1 ? text[i] : '\0');
            length += line[length] != '\0';
            if (text[i] == '\n') {
                is_found = read_key(line, (uintptr_t)word, &key);
                length = 0;
            }
        }
    }
    KERNEL(close, file);
    return key;
}

static bool may_wait_on(const thread *waiter, uint64_t offset) {
    return waiter->next.kind == STEP_FUTEX_WAIT &&
           page_offset(waiter->next.object) == offset % PAGE_OFFSETS;
}

static void wake_here(void *parcel) {
    wakeup order;
    memcpy(&order, parcel, sizeof order);
    for (unsigned i = 0; i < sched.live_count && order.woken < order.count; i++) {
        const thread *const each = sched.live[i];
        if (may_wait_on(each, order.key.offset) &&
            is_waiter(each, STEP_FUTEX_WAIT, each->next.object) && each->waiting->on_kernel) {
            const word_key key = key_of(each->next.object);
            if (memcmp(&key, &order.key, sizeof key) == 0) {
                order.woken +=
                    wake_by_bits(each->next.object, order.count - order.woken, order.bits);
            }
        }
    }
    memcpy(parcel, &order, sizeof order);
    publish_standing();
}

static bool may_have_waiter(const member *other, const void *word) {
    for (unsigned i = 0; i < tree.seat_count; i++) {
        const seat *const each = &tree.seats[tree.seats_by_id[i]];
        if (&tree.members[each->member] == other && may_wait_on(&each->likeness, (uintptr_t)word)) {
            return true;
        }
    }
    return false;
}

unsigned wake_in_other_processes(thread *self, const void *word, unsigned count, uint32_t bits) {
    STAY_INSIDE(self);
    wakeup order = {.count = count, .bits = bits};
    EACH_MEMBER(each) {
        if (order.woken == count || each == own_member || each->is_stopped ||
            !may_have_waiter(each, word)) {
            continue;
        }
        order.key = order.key.device != 0 ? order.key : key_of(word);
        if (order.key.device == 0) {
            break;
        }
        tree_visit(each, wake_here, &order, sizeof order);
    }
    return order.woken;
}
