#include "harness/sched/turns/modules.h"

#include "base/path.h"
#include "harness/sched/turns/members.h"
#include "harness/sched/turns/thread.h"

#include <gnu/libc-version.h>
#include <link.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { MAX_FOREIGN = 16 };

extern void *__interceptor_malloc(size_t size) __attribute__((weak));

/* Written once, before any thread starts. */
static address_range not_target[MAX_FOREIGN];
static unsigned not_target_count;
static address_range harness, sanitizer, libc, loader;
address_range allocator_range;
static unsigned modules_at_start;
static detector_sight sight;

/* A program's processes each have their own. */
static hooked_modules own_hooked;
static hooked_modules *hooked = &own_hooked;
static bool switches_stacks;
static bool runs_stack;

bool modules_have_hooks(void) { return hooked->count > 0; }
bool modules_switch_stacks(void) { return switches_stacks; }

bool modules_run_their_stacks(void) { return runs_stack; }

static void note_stack_use(const struct dl_phdr_info *module) {
    for (unsigned i = 0; i < module->dlpi_phnum; i++) {
        runs_stack |= module->dlpi_phdr[i].p_type == PT_GNU_STACK &&
                      (module->dlpi_phdr[i].p_flags & PF_X) != 0;
    }
}

address_range range_of_segments(const struct dl_phdr_info *module, unsigned flags) {
    address_range range = {UINTPTR_MAX, 0};
    for (unsigned i = 0; i < module->dlpi_phnum; i++) {
        const ElfW(Phdr) *const segment = &module->dlpi_phdr[i];
        const uintptr_t start = module->dlpi_addr + segment->p_vaddr;
        if (segment->p_type == PT_LOAD && (segment->p_flags & flags) == flags) {
            range.start = start < range.start ? start : range.start;
            range.end = start + segment->p_memsz > range.end ? start + segment->p_memsz : range.end;
        }
    }
    return range;
}

static address_range range_of(const struct dl_phdr_info *module) {
    return range_of_segments(module, 0);
}

static bool contains(address_range range, uintptr_t address) {
    return address >= range.start && address < range.end;
}

/* These allocate for their own needs, and some abort if that fails. No target is to blame. */
static bool is_system_library(const char *path) {
    static const char *const names[] = {"libc.so",     "ld-linux",      "ld64.so",
                                        "libgcc_s.so", "libfiu.so",     "linux-vdso",
                                        "vgpreload",   "libpthread.so", "liblastcall-"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strncmp(base_name(path), names[i], strlen(names[i])) == 0) {
            return true;
        }
    }
    return false;
}

static int classify(struct dl_phdr_info *module, size_t size, void *unused) {
    (void)size;
    (void)unused;
    const address_range range = range_of(module);
    modules_at_start++;
    note_stack_use(module);
    const bool is_harness = contains(range, (uintptr_t)modules_prepare);
    harness = is_harness ? range : harness;
    sanitizer = !is_harness && contains(range, (uintptr_t)__interceptor_malloc) ? range : sanitizer;
    libc = contains(range, (uintptr_t)RAW(gnu_get_libc_version)) ? range : libc;
    loader = contains(range, _r_debug.r_ldbase) ? range : loader;
    const bool is_ours = is_harness_code((const void *)range.start) ||
                         contains(range, (uintptr_t)symbol_behind_sanitizer);
    if ((is_ours || is_system_library(module->dlpi_name)) && not_target_count < MAX_FOREIGN) {
        not_target[not_target_count++] = range;
    }
    return 0;
}

void modules_prepare(void) { RAW(dl_iterate_phdr)(classify, NULL); }

static int find_allocator(struct dl_phdr_info *module, size_t size, void *function) {
    (void)size;
    const bool is_found = contains(range_of(module), (uintptr_t)function);
    if (is_found && not_target_count < MAX_FOREIGN) {
        allocator_range = not_target[not_target_count++] = range_of(module);
    }
    return is_found;
}

void modules_note_allocator(const void *function) {
    RAW(dl_iterate_phdr)(find_allocator, (void *)function);
}

address_range harness_range(void) { return harness; }

bool is_sanitizer_code(const void *address) { return contains(sanitizer, (uintptr_t)address); }

bool is_harness_code(const void *address) {
    return contains(harness, (uintptr_t)address) || is_sanitizer_code(address);
}

bool is_libc_code(const void *address) { return contains(libc, (uintptr_t)address); }

bool is_loader_code(const void *address) { return contains(loader, (uintptr_t)address); }

bool is_target_code(const void *address) {
    for (unsigned i = 0; i < not_target_count; i++) {
        if (contains(not_target[i], (uintptr_t)address)) {
            return false;
        }
    }
    return address != NULL;
}

code_owner sched_owner_of(const void *address) {
    return is_harness_code(address)  ? CODE_OF_DETECTOR
           : is_target_code(address) ? CODE_OF_TARGET
                                     : CODE_OF_SYSTEM;
}

bool is_unhooked_code(const void *address) {
    for (unsigned i = 0; i < hooked->count; i++) {
        if (contains(hooked->ranges[i], (uintptr_t)address)) {
            return false;
        }
    }
    return is_target_code(address);
}

/* Looks among the names that the module imports and exports. */
static bool mentions(const struct dl_phdr_info *module, const char *symbol) {
    uintptr_t names = 0;
    size_t size = 0;
    for (unsigned i = 0; i < module->dlpi_phnum; i++) {
        if (module->dlpi_phdr[i].p_type != PT_DYNAMIC) {
            continue;
        }
        const ElfW(Dyn) *entry =
            (const ElfW(Dyn) *)(module->dlpi_addr + module->dlpi_phdr[i].p_vaddr);
        for (; entry->d_tag != DT_NULL; entry++) {
            names = entry->d_tag == DT_STRTAB ? entry->d_un.d_ptr : names;
            size = entry->d_tag == DT_STRSZ ? entry->d_un.d_val : size;
        }
    }
    /* The loader relocates this entry on most machines, but not on all. */
    names += names < module->dlpi_addr ? module->dlpi_addr : 0;
    return size > 0 && RAW(memmem)((const void *)names, size, symbol, strlen(symbol) + 1) != NULL;
}

/* Whether it is the adapter, or starts or blocks threads. */
static bool shares_data_between_threads(const struct dl_phdr_info *module) {
    static const char *const marks[] = {
        "lastcall_adapter",
        "pthread_create",
        "thrd_create",
        "_ZNSt6thread4joinEv",
        "_ZNSt6thread6detachEv",
        "pthread_cond_wait",
        "pthread_cond_timedwait",
        "cnd_wait",
        "sem_wait",
        "_ZNSt18condition_variable4waitERSt11unique_lockISt5mutexE"};
    bool found = false;
    for (size_t i = 0; i < COUNT_OF(marks) && !found; i++) {
        found = mentions(module, marks[i]);
    }
    return found;
}

static int survey(struct dl_phdr_info *module, size_t size, void *seen_so_far) {
    (void)size;
    const char *const name =
        module->dlpi_name[0] != '\0' ? base_name(module->dlpi_name) : "the program";
    note_stack_use(module);
    /* A worker has loaded C++'s library before any target. A program brings it along. */
    const bool is_runtime = sched.options.whole_program
                                ? !is_target_code((const void *)range_of(module).start) ||
                                      strncmp(name, "libstdc++.", 10) == 0 ||
                                      strncmp(name, "libc++", 6) == 0
                                : ++*(unsigned *)seen_so_far <= modules_at_start;
    if (is_runtime || is_system_library(name)) {
        return 0;
    }
    if (mentions(module, "__tsan_init")) {
        sight.has_hooks = true;
        sight.uses_fences |= mentions(module, "__tsan_atomic_thread_fence");
        return 0;
    }
    if (sight.starts_threads_unseen[0] == '\0' && shares_data_between_threads(module)) {
        snprintf(sight.starts_threads_unseen, sizeof sight.starts_threads_unseen, "%s", name);
    }
    if (sight.waits_unseen[0] == '\0' &&
        (mentions(module, "syscall") || mentions(module, "sched_yield"))) {
        snprintf(sight.waits_unseen, sizeof sight.waits_unseen, "%s", name);
    }
    return 0;
}

void sched_survey_modules(void) {
    unsigned seen = 0;
    RAW(dl_iterate_phdr)(survey, &seen);
}

const detector_sight *sched_sight(void) { return &sight; }

static bool has_record_of_modules(void) { return own_member == NULL || own_member->id == ROOT_ID; }

static bool makes_fibers(const struct dl_phdr_info *module) {
    return strstr(module->dlpi_name, "liblastcall-hooks") == NULL &&
           (mentions(module, "makecontext") || mentions(module, "make_fcontext") ||
            mentions(module, "__tsan_switch_to_fiber"));
}

static int note_module(struct dl_phdr_info *module, size_t size, void *count) {
    (void)size;
    unsigned *const index = count;
    const address_range range = range_of(module);
    loaded_module spare;
    loaded_module *const noted = has_record_of_modules() ? &sched.record->modules[*index] : &spare;
    noted->bias = module->dlpi_addr;
    noted->start = range.start;
    noted->end = range.end;
    noted->of_target = is_target_code((const void *)range.start);
    noted->is_harness = contains(range, (uintptr_t)modules_prepare);
    noted->is_instrumented = noted->of_target && mentions(module, "__tsan_init");
    if (noted->is_instrumented) {
        hooked->ranges[hooked->count++] = range;
    }
    switches_stacks |=
        sched.options.whole_program && noted->is_instrumented && makes_fibers(module);
    if (module->dlpi_name[0] != '\0') {
        snprintf(noted->path, sizeof noted->path, "%s", module->dlpi_name);
    } else {
        const ssize_t length = readlink("/proc/self/exe", noted->path, sizeof noted->path - 1);
        noted->path[length > 0 ? length : 0] = '\0';
    }
    return ++*index == MAX_MODULES;
}

static int count_module(struct dl_phdr_info *module, size_t size, void *loads) {
    (void)size;
    *(unsigned long long *)loads = module->dlpi_adds + module->dlpi_subs;
    return 1;
}

/* Forks of one process have the same modules, so the table that one of them made serves all. */
void sched_note_modules(void) {
    hooked = sched.options.whole_program ? &own_hooked : &sched.record->hooked;
    unsigned long long loads = 0;
    RAW(dl_iterate_phdr)(count_module, &loads);
    if (loads == sched.record->module_loads && !sched.options.whole_program) {
        return;
    }
    sched.record->module_loads = loads;
    hooked->count = 0;
    unsigned count = 0;
    RAW(dl_iterate_phdr)(note_module, &count);
    if (has_record_of_modules()) {
        sched.record->module_count = count;
    }
}
