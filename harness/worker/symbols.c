#include "harness/worker/symbols.h"

#include "base/memory.h"
#include "base/path.h"
#include "harness/worker/names.h"
#include "harness/worker/session.h"

#include <dwarf.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

/* Debug information is read from this machine's files only, never fetched. */
static const Dwfl_Callbacks callbacks = {.find_elf = dwfl_build_id_find_elf,
                                         .find_debuginfo = dwfl_standard_find_debuginfo};

static struct {
    char *path;
    Dwfl_Module *module;
} opened[MAX_MODULES];

json_t *json_text(const char *text) {
    json_t *string = json_string(text);
    if (string == NULL) {
        char *const plain = xstrdup(text);
        for (char *byte = plain; *byte != '\0'; byte++) {
            *byte = (char)((*byte & 0x80) != 0 ? '?' : *byte);
        }
        string = json_string(plain);
        free(plain);
    }
    return string;
}

const loaded_module *module_at(uintptr_t address) {
    const sched_record *const record = &session.shared->sched;
    const uint64_t file = (uint64_t)address >> PLACE_SHIFT;
    if (file != 0) {
        return file <= record->file_count && file <= MAX_FILES_WITH_CODE ? &record->files[file - 1]
                                                                         : NULL;
    }
    for (unsigned i = 0; i < record->module_count && i < MAX_MODULES; i++) {
        if (address >= record->modules[i].start && address < record->modules[i].end) {
            return &record->modules[i];
        }
    }
    return NULL;
}

Dwfl_Module *open_module(const char *path) {
    size_t slot = 0;
    for (; slot < MAX_MODULES - 1 && opened[slot].path != NULL; slot++) {
        if (strcmp(opened[slot].path, path) == 0) {
            return opened[slot].module;
        }
    }
    unsetenv("DEBUGINFOD_URLS");
    Dwfl *const reader = dwfl_begin(&callbacks);
    opened[slot].path = xstrdup(path);
    opened[slot].module = dwfl_report_elf(reader, path, path, -1, 0, true);
    dwfl_report_end(reader, NULL, NULL);
    return opened[slot].module;
}

static json_t *readable_name(const char *symbol) {
    char *const text = short_name(symbol);
    json_t *const name = json_text(text);
    free(text);
    return name;
}

/* Clang writes no table of address ranges, so the units are searched one by one. */
static Dwarf_Die *unit_at(Dwfl_Module *module, Dwarf_Addr address, Dwarf_Addr *bias) {
    Dwarf_Die *unit = NULL;
    do {
        unit = dwfl_module_nextcu(module, unit, bias);
    } while (unit != NULL && dwarf_haspc(unit, address - *bias) <= 0);
    return unit;
}

typedef struct source_place {
    const char *function;
    const char *file;
    int line;
    int column;
} source_place;

typedef struct frame_context {
    json_t *frames;
    const loaded_module *module;
    Dwarf_Addr address;
    Dwarf_Die *unit;
} frame_context;

static bool is_standard_library(const frame_context *context, const source_place *place) {
    const char *const file = place->file != NULL ? place->file : "";
    return (strstr(file, "/include/") != NULL && strstr(file, "/c++/") != NULL) ||
           strstr(file, "/lastcall/adapter.h") != NULL ||
           strstr(file, "/lastcall/pool.h") != NULL ||
           strstr(context->module->path, "/libstdc++.so") != NULL;
}

char *path_in_unit(Dwarf_Die *unit, const char *file) {
    Dwarf_Attribute attribute;
    const char *const folder = dwarf_formstring(dwarf_attr(unit, DW_AT_comp_dir, &attribute));
    return file[0] == '/' || folder == NULL ? xstrdup(file) : xasprintf("%s/%s", folder, file);
}

static json_t *full_path(const frame_context *context, const char *file) {
    char *const joined = path_in_unit(context->unit, file);
    char *const resolved = realpath(joined, NULL);
    json_t *const path = json_text(resolved != NULL ? resolved : joined);
    free(resolved);
    free(joined);
    return path;
}

static void add_frame(const frame_context *context, const source_place *place) {
    const bool is_entry_point = place->function != NULL && strcmp(place->function, "_start") == 0;
    if (is_entry_point || is_standard_library(context, place)) {
        return;
    }
    json_t *const frame = json_object();
    if (place->function != NULL) {
        json_object_set_new(frame, "function", readable_name(place->function));
    }
    if (place->file != NULL) {
        json_object_set_new(frame, "file", full_path(context, place->file));
        json_object_set_new(frame, "line", json_integer(place->line));
        json_object_set_new(frame, "column", json_integer(place->column));
    } else {
        json_object_set_new(frame, "module", json_text(base_name(context->module->path)));
        json_object_set_new(frame, "offset", json_integer((json_int_t)context->address));
    }
    json_array_append_new(context->frames, frame);
}

static Dwarf_Word number_in(Dwarf_Die *scope, unsigned name) {
    Dwarf_Attribute attribute;
    Dwarf_Word value = 0;
    dwarf_formudata(dwarf_attr(scope, name, &attribute), &value);
    return value;
}

/* Adds a frame for each function inlined at the address, and leaves `place` in the outermost. */
static void add_inlined_frames(const frame_context *context, Dwarf_Die *parent, Dwarf_Addr address,
                               source_place *place) {
    Dwarf_Die child;
    for (int more = dwarf_child(parent, &child); more == 0;
         more = dwarf_siblingof(&child, &child)) {
        const int tag = dwarf_tag(&child);
        const bool covers = dwarf_haspc(&child, address) > 0;
        if (covers || tag == DW_TAG_namespace) {
            add_inlined_frames(context, &child, address, place);
        }
        Dwarf_Files *files = NULL;
        if (covers && tag == DW_TAG_inlined_subroutine &&
            dwarf_getsrcfiles(context->unit, &files, NULL) == 0) {
            add_frame(context, &(source_place){dwarf_diename(&child), place->file, place->line,
                                               place->column});
            place->file = dwarf_filesrc(files, number_in(&child, DW_AT_call_file), NULL, NULL);
            place->line = (int)number_in(&child, DW_AT_call_line);
            place->column = (int)number_in(&child, DW_AT_call_column);
        }
        if (covers) {
            return;
        }
    }
}

static void look_up_frames(json_t *frames, const loaded_module *loaded, uintptr_t address) {
    frame_context context = {.frames = frames, .module = loaded, .address = address};
    Dwfl_Module *const module = open_module(context.module->path);
    source_place place = {0};
    if (module != NULL) {
        GElf_Off offset = 0;
        GElf_Sym symbol;
        const char *const name =
            dwfl_module_addrinfo(module, context.address, &offset, &symbol, NULL, NULL, NULL);
        place.function = name != NULL && offset < symbol.st_size ? name : NULL;
        Dwarf_Addr bias = 0;
        context.unit = unit_at(module, context.address, &bias);
        Dwarf_Line *const line =
            context.unit != NULL ? dwarf_getsrc_die(context.unit, context.address - bias) : NULL;
        if (line != NULL) {
            place.file = dwarf_linesrc(line, NULL, NULL);
            dwarf_lineno(line, &place.line);
            dwarf_linecol(line, &place.column);
            add_inlined_frames(&context, context.unit, context.address - bias, &place);
        }
    }
    add_frame(&context, &place);
}

/* A search names the same few addresses at each failure. */
static void add_frames_at(json_t *frames, const void *return_address) {
    static json_t *remembered;
    const uintptr_t call = (uintptr_t)return_address - 1;
    const loaded_module *const module = module_at(call);
    if (module == NULL || !module->of_target) {
        return;
    }
    remembered = remembered != NULL ? remembered : json_object();
    char *const key = xasprintf("%" PRIxPTR " %s", call - module->bias, module->path);
    if (json_object_get(remembered, key) == NULL) {
        json_t *const found = json_array();
        look_up_frames(found, module, call - module->bias);
        json_object_set_new_nocheck(remembered, key, found);
    }
    json_array_extend(frames, json_object_get(remembered, key));
    free(key);
}

json_t *locate_stack(const backtrace_frames *stack) {
    json_t *const frames = json_array();
    for (unsigned i = 0; i < stack->count && i < MAX_FRAMES; i++) {
        add_frames_at(frames, stack->at[i]);
    }
    return frames;
}

json_t *locate_best(const backtrace_frames *stack) {
    json_t *const frames = json_array();
    json_t *best = NULL;
    for (unsigned i = 0; i < stack->count && i < MAX_FRAMES && best == NULL; i++) {
        const size_t next = json_array_size(frames);
        add_frames_at(frames, stack->at[i]);
        json_t *const frame = json_array_get(frames, next);
        best = json_object_get(frame, "file") != NULL || json_object_get(frame, "function") != NULL
                   ? frame
                   : NULL;
    }
    best = json_incref(best != NULL ? best : json_array_get(frames, 0));
    json_decref(frames);
    return best;
}

json_t *locate_site(const void *site) { return locate_best(&(backtrace_frames){1, {site}}); }
