#include "harness/sched/watch/heap.h"

#include "harness/sched/turns/turn.h"

#include <stdalign.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define HEAP_ADDRESS ((uintptr_t)(UINTPTR_MAX > UINT32_MAX ? 0x200000000000ULL : 0))
/* It is mapped as it is needed, since the address space may be limited. */
#define GROWTH ((size_t)1 << 23)
#define ROOM_ELSEWHERE ((size_t)1 << (UINTPTR_MAX > UINT32_MAX ? 33 : 28))
/* A freed block above this size gives its pages back. */
#define MOST_KEPT ((size_t)1 << 22)
#define QUARANTINE_LIMIT ((size_t)1 << 26)
/* Filling more would make large buffers cost more than the run. The rest is made unreadable. */
#define MOST_FILLED ((size_t)1 << 16)

enum { SIZE_CLASSES = 48, SMALLEST_CLASS = 7 };
enum { BLOCK_LIVE = 0x6c697665, BLOCK_FREED = 0x66726565, BLOCK_SPARE = 0x73706172 };

/* Stands just before the memory that the target gets. */
typedef struct block {
    alignas(16) struct block *next; /* in the list of live, quarantined or spare blocks */
    struct block *previous;         /* while live */
    char *chunk;
    const void *site; /* of the allocation, and then of the free */
    size_t size;
    uint8_t size_class;
    bool is_foreign;
    uint16_t freed_by;
    uint32_t state;
} block;

/* What follows the header of a block that belongs to another allocator. */
typedef struct foreign_block {
    char *memory;
    void (*give_back)(void *);
} foreign_block;

static char *region;
static atomic_size_t mapped;
static const char *why_unwatched = "";
static bool holds_foreign_blocks;
static atomic_flag lock = ATOMIC_FLAG_INIT;
/* `lock` guards the rest. */
static size_t used;
static block *spare[SIZE_CLASSES];
static block *live;
static block *quarantine;
static size_t quarantined_bytes;
static resource_use held;

static bool grow_to(size_t size) {
    const size_t added = (size - mapped + GROWTH - 1) / GROWTH * GROWTH;
    const int flags = MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE;
    char *const end = region + mapped;
    if (region == NULL ||
        KERNEL(mmap, end, added, PROT_READ | PROT_WRITE, flags, -1, 0) != (long)end) {
        return false;
    }
    mapped += added;
    return true;
}

void heap_prepare(void) {
    region = (char *)HEAP_ADDRESS;
    if (!grow_to(GROWTH)) {
        void *const room =
            mmap(NULL, ROOM_ELSEWHERE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        region = room != MAP_FAILED && munmap(room, ROOM_ELSEWHERE) == 0 ? room : region;
    }
}

void heap_note_unwatched(const char *reason) { why_unwatched = reason; }

/* Of a program's processes, any one may be unwatched. */
void heap_begin(void) {
    if (sched.record->tree.is_open && why_unwatched[0] == '\0') {
        return;
    }
    snprintf(sched.record->heap_unwatched, sizeof sched.record->heap_unwatched, "%s",
             why_unwatched);
}

void stop_without_heap(void) {
    sched_stop(STOP_LOST_CONTROL, "there is room for the heap that checks the target's memory",
               "it could not grow beyond %zu MiB. Raise the limit on address space or data, as "
               "with 'ulimit -v' and 'ulimit -d'",
               mapped >> 20);
}

void heap_lock(void) { raw_lock(&lock); }

void heap_unlock(void) { raw_unlock(&lock); }

bool heap_owns(const void *address) { return (uintptr_t)address - (uintptr_t)region < mapped; }

static foreign_block *foreign_part(block *header) { return (foreign_block *)(header + 1); }

static char *memory_of(block *header) {
    return header->is_foreign ? foreign_part(header)->memory : (char *)(header + 1);
}

static size_t filled_size(const block *header) {
    return header->size < MOST_FILLED ? header->size : MOST_FILLED;
}

/* The whole pages of a freed block beyond its pattern. */
static void protect_rest(block *header, int protection) {
    const uintptr_t page = (uintptr_t)getpagesize();
    const uintptr_t start = ((uintptr_t)memory_of(header) + MOST_FILLED + page - 1) & ~(page - 1);
    const uintptr_t end = ((uintptr_t)memory_of(header) + header->size) & ~(page - 1);
    if (end > start) {
        KERNEL(mprotect, start, end - start, protection);
    }
    if (end > start && protection == PROT_NONE && header->size > MOST_KEPT) {
        KERNEL(madvise, start, end - start, MADV_DONTNEED);
    }
}

/* Without touching the pages of a large block, which the target may never use. */
static void clear(char *memory, size_t size) {
    const uintptr_t page = (uintptr_t)getpagesize();
    const size_t head = size > MOST_KEPT ? page - (uintptr_t)memory % page : size;
    const size_t middle = (size - head) & ~(page - 1);
    memset(memory, 0, head);
    if (middle > 0) {
        KERNEL(madvise, memory + head, middle, MADV_DONTNEED);
    }
    memset(memory + head + middle, 0, size - head - middle);
}

static char *take_chunk(unsigned size_class, bool *is_fresh) {
    block *const reused = spare[size_class];
    *is_fresh = reused == NULL;
    if (reused != NULL) {
        spare[size_class] = reused->next;
        return reused->chunk;
    }
    const size_t size = (size_t)1 << size_class;
    if (used + size > mapped && !grow_to(used + size)) {
        return NULL;
    }
    used += size;
    return region + used - size;
}

static void *allocate_block(size_t size, size_t alignment, int fill, const void *site) {
    if ((uint64_t)size + alignment >= UINT64_C(1) << (SIZE_CLASSES - 2)) {
        return NULL;
    }
    alignment = alignment > alignof(block) ? alignment : alignof(block);
    unsigned size_class = SMALLEST_CLASS;
    while ((size_t)1 << size_class < size + sizeof(block) + alignment) {
        size_class++;
    }
    bool is_fresh = false;
    raw_lock(&lock);
    char *const chunk = take_chunk(size_class, &is_fresh);
    if (chunk == NULL) {
        raw_unlock(&lock);
        return NULL;
    }
    const uintptr_t start = ((uintptr_t)chunk + sizeof(block) + alignment - 1) & ~(alignment - 1);
    block *const header = (block *)start - 1;
    *header = (block){.next = live,
                      .chunk = chunk,
                      .site = site,
                      .size = size,
                      .size_class = (uint8_t)size_class,
                      .state = BLOCK_LIVE};
    if (live != NULL) {
        live->previous = header;
    }
    live = header;
    held.blocks++;
    held.bytes += (int64_t)size;
    raw_unlock(&lock);
    if (fill != 0) {
        memset(memory_of(header), fill, size);
    } else if (!is_fresh) {
        clear(memory_of(header), size);
    }
    return memory_of(header);
}

void *heap_allocate(size_t size, size_t alignment, int fill, const void *site) {
    void *const memory = allocate_block(size, alignment, fill, site);
    if (memory != NULL) {
        return memory;
    }
    heap_end_run(true);
    return allocate_block(size, alignment, fill, site);
}

static _Noreturn void stop_at_late_use(const block *header, const char *use) {
    sched.record->stop.freed_at = header->site;
    sched_stop(STOP_USE_AFTER_FREE, "freed memory is left alone",
               "thread %u %s a block of %zu bytes that thread %u had freed", sched_thread_id(), use,
               header->size, header->freed_by);
}

static bool holds(block *header, const void *address) {
    return (uintptr_t)address - (uintptr_t)memory_of(header) < header->size;
}

/* Returns a block that was written to after its free, if there is one. */
static block *empty_quarantine(bool recycle) {
    for (block *header = quarantine; header != NULL && header->state == BLOCK_FREED;
         header = header->next) {
        const char *const memory = memory_of(header);
        const size_t size = filled_size(header);
        if (size > 0 &&
            (memory[0] != (char)FREED_BYTE || memcmp(memory, memory + 1, size - 1) != 0)) {
            return header;
        }
    }
    while (recycle && quarantine != NULL) {
        block *const header = quarantine;
        quarantine = header->next;
        protect_rest(header, PROT_READ | PROT_WRITE);
        if (header->is_foreign) {
            foreign_part(header)->give_back(memory_of(header));
        }
        header->state = BLOCK_SPARE;
        header->next = spare[header->size_class];
        spare[header->size_class] = header;
        quarantined_bytes = 0;
    }
    return NULL;
}

void heap_end_run(bool recycle) {
    raw_lock(&lock);
    const block *const spoilt = empty_quarantine(recycle || quarantined_bytes > QUARANTINE_LIMIT);
    raw_unlock(&lock);
    if (spoilt != NULL && this_thread != NULL) {
        sched.record->stop.freed_at = spoilt->site;
        sched_stop(STOP_USE_AFTER_FREE, "freed memory is left alone",
                   "something wrote to a block of %zu bytes that thread %u had freed", spoilt->size,
                   spoilt->freed_by);
    }
}

static void check_no_waiter_within(block *header) {
    for (unsigned i = 0; i < sched.live_count; i++) {
        thread *const waiter = sched.live[i];
        const step_kind kind = waiter->next.kind;
        if (waiter->waiting != NULL && !waiter->waiting->woken &&
            holds(header, waiter->next.object) &&
            (kind == STEP_LOCK || kind == STEP_COND_WAIT || kind == STEP_SEM_WAIT)) {
            sched_stop(STOP_USE_AFTER_FREE, "memory is freed only when no thread needs it",
                       "thread %u frees a block of %zu bytes while thread %u waits on a lock or "
                       "condition in it",
                       sched_thread_id(), header->size, waiter->id);
        }
    }
}

/* False if the block is not live, and there is no run to stop for it. */
static bool check_is_live(const block *header) {
    const bool is_aligned = (uintptr_t)header % alignof(block) == 0;
    if (is_aligned && header->state == BLOCK_LIVE) {
        return true;
    }
    if (this_thread == NULL) {
        return false;
    }
    if (is_aligned && (header->state == BLOCK_FREED || header->state == BLOCK_SPARE)) {
        stop_at_late_use(header, "frees");
    }
    sched_stop(STOP_CRASH, "only allocated blocks are freed",
               "thread %u frees a pointer that starts no block, or one that was overrun",
               sched_thread_id());
}

size_t heap_size_of(const void *memory) {
    const block *const header = (const block *)memory - 1;
    return check_is_live(header) ? header->size : 0;
}

static void quarantine_block(block *header, size_t counted_size, const void *site) {
    if (controlled_thread() != NULL) {
        check_no_waiter_within(header);
    }
    /* Before this block goes in, so that the newest is watched however large it is. */
    if (quarantined_bytes > QUARANTINE_LIMIT) {
        heap_end_run(true);
    }
    memset(memory_of(header), FREED_BYTE, filled_size(header));
    protect_rest(header, PROT_NONE);
    raw_lock(&lock);
    *(header->previous != NULL ? &header->previous->next : &live) = header->next;
    if (header->next != NULL) {
        header->next->previous = header->previous;
    }
    header->state = BLOCK_FREED;
    header->site = site;
    header->freed_by = (uint16_t)sched_thread_id();
    header->next = quarantine;
    quarantine = header;
    quarantined_bytes += header->size < MOST_KEPT ? header->size + sizeof *header : MOST_KEPT;
    held.blocks--;
    held.bytes -= (int64_t)counted_size;
    raw_unlock(&lock);
}

void heap_free(void *memory, const void *site) {
    block *const header = (block *)memory - 1;
    if (check_is_live(header)) {
        quarantine_block(header, header->size, site);
    }
}

void heap_hold_back(void *memory, size_t size, void (*give_back)(void *), const void *site) {
    holds_foreign_blocks = true;
    heap_check_use(memory, "frees");
    foreign_block *const part = heap_allocate(sizeof *part, 0, 0, site);
    if (part == NULL) {
        stop_without_heap();
    }
    *part = (foreign_block){memory, give_back};
    block *const header = (block *)part - 1;
    header->is_foreign = true;
    header->size = size;
    quarantine_block(header, sizeof *part, site);
}

static block *quarantined_block_at(const void *address) {
    block *header = quarantine;
    while (header != NULL && !holds(header, address)) {
        header = header->next;
    }
    return header;
}

void heap_check_fault(const void *address) {
    const block *const header = quarantined_block_at(address);
    if (header != NULL) {
        stop_at_late_use(header, "touches");
    }
}

/* The pattern rules out nearly every address, so the search is rare. */
static block *freed_block_at(const void *address) {
    if ((!heap_owns(address) && !holds_foreign_blocks) ||
        *(const volatile unsigned char *)address != FREED_BYTE) {
        return NULL;
    }
    raw_lock(&lock);
    block *const header = quarantined_block_at(address);
    raw_unlock(&lock);
    return header;
}

bool heap_is_freed(const void *address) { return freed_block_at(address) != NULL; }

void heap_check_use(const void *address, const char *use) {
    const block *const header = freed_block_at(address);
    if (header != NULL) {
        stop_at_late_use(header, use);
    }
}

void heap_count(resource_use *use) {
    use->blocks = held.blocks;
    use->bytes = held.bytes;
}

const void *sched_newest_block(void) { return live != NULL ? live->site : NULL; }
