#include "harness/sched/model/threads/stacks.h"

#include "harness/sched/real.h"
#include "harness/sched/turns/modules.h"

#include <sys/mman.h>

enum { SLOTS = 128 };

#define STACK_SIZE ((size_t)8 << 20)
#define GUARD_SIZE ((size_t)64 << 10)
#define STACKS_ADDRESS ((uintptr_t)0x210000000000ULL)

static bool lends;
static enum { SLOT_UNMAPPED, SLOT_FREE, SLOT_LENT } slots[SLOTS];

void stacks_prepare(bool are_lent) { lends = are_lent && UINTPTR_MAX > UINT32_MAX; }

/* Each is mapped when it is first needed, since the address space may be limited. */
static bool map_slot(uintptr_t start) {
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_STACK | MAP_FIXED_NOREPLACE;
    return KERNEL(mmap, start, GUARD_SIZE + STACK_SIZE, PROT_NONE, flags, -1, 0) == (long)start &&
           KERNEL(mprotect, start + GUARD_SIZE, STACK_SIZE, PROT_READ | PROT_WRITE) == 0;
}

lent_stack stack_lend(size_t size) {
    int slot = 0;
    while (slot < SLOTS && slots[slot] == SLOT_LENT) {
        slot++;
    }
    const uintptr_t start = STACKS_ADDRESS + (size_t)slot * (GUARD_SIZE + STACK_SIZE);
    if (!lends || modules_run_their_stacks() || size > STACK_SIZE || slot == SLOTS ||
        (slots[slot] == SLOT_UNMAPPED && !map_slot(start))) {
        return (lent_stack){.slot = NO_STACK};
    }
    slots[slot] = SLOT_LENT;
    return (lent_stack){slot, (void *)(start + GUARD_SIZE), STACK_SIZE};
}

void stack_take_back(lent_stack *lent) {
    if (lent->slot != NO_STACK) {
        slots[lent->slot] = SLOT_FREE;
        lent->slot = NO_STACK;
    }
}

address_range lent_stack_at(uintptr_t address) {
    const uintptr_t slot = (address - STACKS_ADDRESS) / (GUARD_SIZE + STACK_SIZE);
    const uintptr_t start = STACKS_ADDRESS + slot * (GUARD_SIZE + STACK_SIZE) + GUARD_SIZE;
    return slot < SLOTS && slots[slot] != SLOT_UNMAPPED && address >= start
               ? (address_range){start, start + STACK_SIZE}
               : (address_range){0};
}

bool is_stack_lent(address_range stack) {
    const uintptr_t slot = (stack.start - STACKS_ADDRESS) / (GUARD_SIZE + STACK_SIZE);
    return slot < SLOTS && slots[slot] == SLOT_LENT;
}
