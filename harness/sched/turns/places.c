#include "harness/sched/turns/places.h"

#include "harness/sched/turns/modules.h"
#include "harness/sched/turns/thread.h"

#include <link.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { MAX_LOADED = 512, MAX_UNLOADED = 32 };

static mapped_module loaded[MAX_LOADED];
static unsigned loaded_count;
static mapped_module unloaded[MAX_UNLOADED];
static unsigned unloaded_count;

static bool contains(address_range range, const void *address) {
    return (uintptr_t)address - range.start < range.end - range.start;
}

static int add_module(struct dl_phdr_info *module, size_t size, void *unused) {
    (void)size;
    (void)unused;
    loaded[loaded_count++] = (mapped_module){.range = range_of_segments(module, 0),
                                             .code = range_of_segments(module, PF_X),
                                             .bias = module->dlpi_addr,
                                             .path = module->dlpi_name};
    return loaded_count == MAX_LOADED;
}

void places_survey(void) {
    loaded_count = 0;
    RAW(dl_iterate_phdr)(add_module, NULL);
}

static uintptr_t tag_of(unsigned number) { return (uintptr_t)((uint64_t)number << PLACE_SHIFT); }

/* It stays 0 if the record is full. */
static void give_number(mapped_module *module) {
    sched_record *const record = sched.record;
    char path[sizeof record->files->path] = "";
    if (module->path[0] != '\0') {
        snprintf(path, sizeof path, "%s", module->path);
    } else {
        KERNEL(readlinkat, 0, "/proc/thread-self/exe", path, sizeof path - 1);
    }
    unsigned index = 0;
    while (index < record->file_count && strcmp(record->files[index].path, path) != 0) {
        index++;
    }
    if (index == MAX_FILES_WITH_CODE) {
        return;
    }
    loaded_module *const file = &record->files[index];
    if (index == record->file_count) {
        const void *const start = (const void *)module->range.start;
        *file =
            (loaded_module){.bias = tag_of(index + 1),
                            .of_target = is_target_code(start),
                            .is_harness = is_harness_code(start),
                            .is_instrumented = is_target_code(start) && !is_unhooked_code(start)};
        memcpy(file->path, path, sizeof path);
        record->file_count++;
    }
    module->number = index + 1;
    module->path = file->path;
}

static mapped_module *find_among(mapped_module *modules, unsigned count, const void *address) {
    for (mapped_module *each = modules; each < modules + count; each++) {
        if (contains(each->range, address)) {
            return each;
        }
    }
    return NULL;
}

const mapped_module *unloaded_module_at(const void *address) {
    return find_among(unloaded, unloaded_count < MAX_UNLOADED ? unloaded_count : MAX_UNLOADED,
                      address);
}

static const mapped_module *loaded_module_at(const void *address) {
    mapped_module *found = find_among(loaded, loaded_count, address);
    if (found == NULL) {
        places_survey();
        found = find_among(loaded, loaded_count, address);
    }
    if (found != NULL && found->number == 0) {
        give_number(found);
    }
    return found;
}

const void *sched_place(const void *address) {
    const mapped_module *module = unloaded_module_at(address);
    if (address == NULL || (uint64_t)(uintptr_t)address >> PLACE_SHIFT != 0 ||
        (module == NULL && !sched.follows_children)) {
        return address;
    }
    module = module != NULL ? module : loaded_module_at(address);
    return module != NULL && module->number != 0
               ? (const void *)(tag_of(module->number) + (uintptr_t)address - module->bias)
               : NULL;
}

void place_stack(backtrace_frames *stack) {
    for (unsigned i = 0; i < stack->count; i++) {
        stack->at[i] = sched_place(stack->at[i]);
    }
}

/* The loader frees a module's name with it. */
void places_before_unloading(void) {
    places_survey();
    for (mapped_module *each = loaded; each < loaded + loaded_count; each++) {
        give_number(each);
    }
}

static address_range whole_pages(address_range range) {
    const uintptr_t page = (uintptr_t)getpagesize();
    return (address_range){range.start & ~(page - 1), (range.end + page - 1) & ~(page - 1)};
}

static bool reserve(const mapped_module *gone) {
    const address_range all = whole_pages(gone->range);
    const address_range code = whole_pages(gone->code);
    if (KERNEL(mmap, all.start, all.end - all.start, PROT_NONE,
               MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE | MAP_FIXED_NOREPLACE, -1,
               0) != (long)all.start) {
        return false;
    }
    if (code.end > code.start) {
        KERNEL(mprotect, code.start, code.end - code.start, PROT_READ);
    }
    return true;
}

/* Only what has been unmapped can be reserved. */
bool places_after_unloading(const void *site) {
    const unsigned before = unloaded_count;
    for (mapped_module *each = loaded; each < loaded + loaded_count; each++) {
        if (!reserve(each)) {
            continue;
        }
        mapped_module *const entry = &unloaded[unloaded_count++ % MAX_UNLOADED];
        const address_range oldest = whole_pages(entry->range);
        if (oldest.end > oldest.start) {
            KERNEL(munmap, oldest.start, oldest.end - oldest.start);
        }
        *entry = *each;
        entry->path = each->number != 0 ? each->path : "a library";
        entry->unloaded_by = sched_thread_id();
        entry->unloaded_at = site;
    }
    places_survey();
    return unloaded_count != before;
}
