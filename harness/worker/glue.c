#include "harness/worker/glue.h"

#include "base/memory.h"
#include "harness/rules/catalogue.h"
#include "harness/worker/session.h"
#include "harness/worker/symbols.h"

#include <dlfcn.h>
#include <dwarf.h>
#include <gelf.h>
#include <link.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static address_range *ranges; /* within the library */
static size_t range_count;
static uintptr_t bias;
static _Thread_local unsigned depth;

void lc_glue_begin(void) { depth++; }

void lc_glue_end(void) { depth -= depth > 0; }

void glue_note_load(void *library) {
    const struct link_map *map = NULL;
    bias = dlinfo(library, RTLD_DI_LINKMAP, &map) == 0 ? map->l_addr : 0;
}

static bool allocates_in_glue(const offered_call *call) {
    const bool allocates =
        call->kind == CALL_MALLOC || call->kind == CALL_CALLOC || call->kind == CALL_REALLOC;
    const uintptr_t at = (uintptr_t)call->site - 1 - bias;
    for (size_t i = 0; allocates && i < range_count; i++) {
        if (at >= ranges[i].start && at < ranges[i].end) {
            return fault_is_armed("no-memory");
        }
    }
    return false;
}

bool offer_unless_glue(offered_call *call) {
    const bool is_by_target = call->kind != CALL_GUEST && call->kind != CALL_TIMER;
    return !(is_by_target && depth > 0) && !allocates_in_glue(call) && faults_offer(call);
}

static bool has_any(const char *text, const char *const *words, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (strstr(text, words[i]) != NULL) {
            return true;
        }
    }
    return false;
}

/* A file that cannot be read may hold anything. */
static bool may_run_threads_itself(const char *path) {
    static const char *const marks[] = {"pthread_create", "thrd_create",   "std::thread",
                                        "std::jthread",   "pthread_cond_", "cnd_wait",
                                        "sem_wait",       "futex",         "condition_variable"};
    FILE *const file = fopen(path, "re");
    bool found = file == NULL;
    char *line = NULL;
    for (size_t size = 0; !found && getline(&line, &size, file) >= 0;) {
        found = has_any(line, marks, COUNT_OF(marks));
    }
    free(line);
    if (file != NULL) {
        fclose(file);
    }
    return found;
}

static bool needs_a_library(Elf *elf) {
    static const char *const common[] = {"libc.so",     "libm.so",  "libstdc++",  "libc++",
                                         "libgcc_s",    "ld-linux", "libpthread", "libatomic",
                                         "liblastcall", "libfiu",   "libtsan"};
    for (Elf_Scn *section = elf_nextscn(elf, NULL); section != NULL;
         section = elf_nextscn(elf, section)) {
        GElf_Shdr header;
        GElf_Dyn entry;
        const bool is_dynamic =
            gelf_getshdr(section, &header) != NULL && header.sh_type == SHT_DYNAMIC;
        for (int i = 0; is_dynamic && gelf_getdyn(elf_getdata(section, NULL), i, &entry) != NULL;
             i++) {
            const char *const name =
                entry.d_tag == DT_NEEDED ? elf_strptr(elf, header.sh_link, entry.d_un.d_val) : NULL;
            if (name != NULL && !has_any(name, common, COUNT_OF(common))) {
                return true;
            }
        }
    }
    return false;
}

/* The file in which the unit defines the adapter, or NULL. */
static const char *file_of_adapter(Dwarf_Die *unit) {
    Dwarf_Die child;
    for (int more = dwarf_child(unit, &child); more == 0; more = dwarf_siblingof(&child, &child)) {
        const char *const name =
            dwarf_tag(&child) == DW_TAG_variable ? dwarf_diename(&child) : NULL;
        if (name != NULL && strcmp(name, "lastcall_adapter") == 0) {
            return dwarf_decl_file(&child);
        }
    }
    return NULL;
}

/* Other files can call a function that is not static, so it may be a part of the library. */
static bool is_in_static_function(Dwfl_Module *module, Dwarf_Addr address) {
    GElf_Off offset = 0;
    GElf_Sym symbol;
    return dwfl_module_addrinfo(module, address, &offset, &symbol, NULL, NULL, NULL) != NULL &&
           GELF_ST_BIND(symbol.st_info) == STB_LOCAL;
}

static void add_range(Dwarf_Addr start, Dwarf_Addr end) {
    if (range_count == 0 || ranges[range_count - 1].end != start) {
        ranges = xreallocarray(ranges, ++range_count, sizeof *ranges);
        ranges[range_count - 1].start = start;
    }
    ranges[range_count - 1].end = end;
}

/* Returns whether the unit also has code from a header that is no part of the toolchain. */
static bool add_lines_of(Dwfl_Module *module, Dwarf_Die *unit, const char *file) {
    static const char *const toolchain[] = {"/c++/",       "/bits/",           "/lib/gcc/",
                                            "/lib/clang/", "/usr/include/std", "include/lastcall/"};
    Dwarf_Lines *lines = NULL;
    size_t count = 0;
    bool has_other_code = false;
    dwarf_getsrclines(unit, &lines, &count);
    for (size_t i = 0; i + 1 < count; i++) {
        Dwarf_Line *const line = dwarf_onesrcline(lines, i);
        const char *const source = dwarf_linesrc(line, NULL, NULL);
        Dwarf_Addr start = 0;
        Dwarf_Addr end = 0;
        bool is_last = false;
        dwarf_lineaddr(line, &start);
        dwarf_lineaddr(dwarf_onesrcline(lines, i + 1), &end);
        dwarf_lineendsequence(line, &is_last);
        if (source == NULL || is_last || end <= start) {
            continue;
        }
        if (strcmp(source, file) != 0) {
            has_other_code = has_other_code || !has_any(source, toolchain, COUNT_OF(toolchain));
        } else if (is_in_static_function(module, start)) {
            add_range(start, end);
        }
    }
    return has_other_code;
}

static bool rule_denies_memory(void) {
    for (size_t i = 0; i < scenario_count(session.rule); i++) {
        const char *const faults = session.rule->scenarios[i].faults;
        if (faults != NULL && strstr(faults, "no-memory") != NULL) {
            return true;
        }
    }
    return false;
}

void glue_survey(void) {
    Dwfl_Module *const module =
        session.program == NULL && rule_denies_memory() ? open_module(session.library) : NULL;
    Dwarf_Addr unit_bias = 0;
    Elf *const elf = module != NULL ? dwfl_module_getelf(module, &unit_bias) : NULL;
    bool is_library_elsewhere = elf != NULL && needs_a_library(elf);
    for (Dwarf_Die *unit = elf != NULL ? dwfl_module_nextcu(module, NULL, &unit_bias) : NULL;
         unit != NULL; unit = dwfl_module_nextcu(module, unit, &unit_bias)) {
        const char *const file = file_of_adapter(unit);
        char *const path = file != NULL ? path_in_unit(unit, file) : NULL;
        is_library_elsewhere |=
            file == NULL || (!may_run_threads_itself(path) && add_lines_of(module, unit, file));
        free(path);
    }
    range_count = is_library_elsewhere ? range_count : 0;
}
