#include "harness/runner/targets/program.h"

#include "base/memory.h"
#include "base/path.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/layout.h"
#include "harness/runner/common/message.h"
#include "harness/runner/targets/flags.h"
#include "harness/runner/targets/loadable.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <link.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/xattr.h>
#include <unistd.h>

typedef struct executable {
    ElfW(Ehdr) header;
    bool whole;            /* the headers could all be read */
    char loader[PATH_MAX]; /* empty if it is linked statically */
    size_t names_start;    /* where the file holds the dynamic string table */
    size_t names_end;
} executable;

static bool read_at(int file, void *into, size_t size, size_t offset) {
    return pread(file, into, size, (off_t)offset) == (ssize_t)size;
}

static bool read_segment(int file, const executable *program, size_t index, ElfW(Phdr) * segment) {
    return index < program->header.e_phnum &&
           read_at(file, segment, sizeof *segment,
                   program->header.e_phoff + index * sizeof *segment);
}

static void find_names(int file, const ElfW(Phdr) * dynamic, executable *program) {
    size_t address = 0;
    size_t size = 0;
    ElfW(Dyn) entry;
    for (size_t at = dynamic->p_offset;
         read_at(file, &entry, sizeof entry, at) && entry.d_tag != DT_NULL; at += sizeof entry) {
        address = entry.d_tag == DT_STRTAB ? entry.d_un.d_ptr : address;
        size = entry.d_tag == DT_STRSZ ? entry.d_un.d_val : size;
    }
    ElfW(Phdr) segment;
    for (size_t i = 0; read_segment(file, program, i, &segment); i++) {
        if (segment.p_type == PT_LOAD && address - segment.p_vaddr < segment.p_filesz) {
            program->names_start = segment.p_offset + address - segment.p_vaddr;
            program->names_end = program->names_start + size;
        }
    }
}

static executable inspect(const char *path) {
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0) {
        die(STATUS_BAD_INPUT, "cannot read %s: %s", path, strerror(errno));
    }
    executable found = {0};
    found.whole = read_at(file, &found.header, sizeof found.header, 0);
    for (size_t i = 0; found.whole && i < found.header.e_phnum; i++) {
        ElfW(Phdr) segment;
        found.whole = read_segment(file, &found, i, &segment);
        if (found.whole && segment.p_type == PT_DYNAMIC) {
            find_names(file, &segment, &found);
        }
        if (found.whole && segment.p_type == PT_INTERP) {
            found.whole = segment.p_filesz < sizeof found.loader &&
                          read_at(file, found.loader, segment.p_filesz, segment.p_offset);
        }
    }
    close(file);
    return found;
}

static bool has_sanitizer_name(const char *names, size_t size) {
    static const char *const marks[] = {"libasan.so",       "libtsan.so",
                                        "liblsan.so",       "libclang_rt.asan",
                                        "libclang_rt.tsan", "__interceptor_malloc"};
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (memmem(names, size, marks[i], strlen(marks[i])) != NULL) {
            return true;
        }
    }
    return false;
}

/* Their names stand among the dynamic symbols and libraries. */
static void check_sanitizers(const char *path) {
    const executable program = inspect(path);
    size_t size = 0;
    char *names = read_file(path, program.names_end, &size);
    if (names != NULL && size > program.names_start &&
        has_sanitizer_name(names + program.names_start, size - program.names_start)) {
        die(STATUS_BAD_INPUT,
            "%s is linked with a sanitizer, which takes over the calls that lastcall must see. "
            "Build it without -fsanitize. For switches at memory accesses build it with "
            "lastcall-cc, which links -llastcall-hooks.",
            path);
    }
    free(names);
}

static void check_format(const char *path) {
    const executable own = inspect(own_layout()->executable);
    const executable other = inspect(path);
    if (memcmp(other.header.e_ident, ELFMAG, SELFMAG) != 0) {
        die(STATUS_BAD_INPUT, "%s is not a Linux program (no ELF file, and no #! line)", path);
    }
    if (other.header.e_ident[EI_CLASS] != own.header.e_ident[EI_CLASS] ||
        other.header.e_machine != own.header.e_machine) {
        die(STATUS_BAD_INPUT, "%s is built for another architecture. Build it for this one.", path);
    }
    if (!other.whole) {
        die(STATUS_BAD_INPUT, "%s is damaged or cut short. Build it again.", path);
    }
    if (other.loader[0] == '\0' && is_shared_object(path)) {
        die(STATUS_BAD_INPUT, "%s is a library. For an adapter use 'lastcall run'.", path);
    }
    if (other.loader[0] == '\0') {
        die(STATUS_BAD_INPUT,
            "%s is statically linked, so lastcall cannot interpose its thread calls. "
            "Link it without -static.",
            path);
    }
    if (strcmp(base_name(other.loader), base_name(own.loader)) != 0) {
        die(STATUS_BAD_INPUT, "%s uses the loader %s, not glibc's. Link it against glibc.", path,
            other.loader);
    }
}

static void check_privileges(const char *path) {
    struct stat status;
    if ((stat(path, &status) == 0 && (status.st_mode & (S_ISUID | S_ISGID)) != 0) ||
        getxattr(path, "security.capability", NULL, 0) > 0) {
        die(STATUS_BAD_INPUT,
            "%s is setuid, setgid or has capabilities, so the loader would keep lastcall's "
            "scheduler out. Run a plain copy of it.",
            path);
    }
}

/* The program that the kernel loads for that file, which may be a script. The caller frees it. */
static char *loaded_for(const char *path) {
    enum { LONGEST_LINE = 256, DEEPEST_SCRIPT = 5 };
    char *loaded = xstrdup(path);
    for (unsigned depth = 0; depth < DEEPEST_SCRIPT; depth++) {
        char line[LONGEST_LINE + 1] = "";
        const int file = open(loaded, O_RDONLY | O_CLOEXEC);
        const bool is_script = read(file, line, LONGEST_LINE) >= 2 && memcmp(line, "#!", 2) == 0;
        close(file);
        if (!is_script) {
            break;
        }
        char *const interpreter = line + 2 + strspn(line + 2, " \t");
        interpreter[strcspn(interpreter, " \t\n")] = '\0';
        if (!is_file(interpreter) || access(interpreter, X_OK) != 0) {
            die(STATUS_BAD_INPUT,
                "%s is a script for '%s', and there is no such program. Mend its first line.",
                loaded, interpreter);
        }
        free(loaded);
        loaded = xstrdup(interpreter);
    }
    return loaded;
}

char *program_locate(const char *name) {
    char *found = find_program(name);
    if (found == NULL && is_folder(name)) {
        die(STATUS_BAD_INPUT, "%s is a folder, not a program", name);
    }
    if (found == NULL && is_file(name) && access(name, X_OK) == 0) {
        die(STATUS_BAD_INPUT, "there is no program '%s' on PATH; did you mean './%s'?", name, name);
    }
    if (found == NULL && is_file(name)) {
        require_loadable(name);
        die(STATUS_BAD_INPUT,
            "%s is not executable. Give a compiled program, or a script that may be executed.",
            name);
    }
    if (found == NULL) {
        die(STATUS_BAD_INPUT, "there is no program '%s'", name);
    }
    char *path = absolute_path(found);
    free(found);
    char *loaded = loaded_for(path);
    check_privileges(loaded);
    check_format(loaded);
    check_sanitizers(loaded);
    free(loaded);
    return path;
}
