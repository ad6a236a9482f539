#include "harness/runner/suites/marks.h"

#include <fcntl.h>
#include <gelf.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The next section of the type, or the first if `*section` is NULL. */
static Elf_Data *next_section(Elf *file, GElf_Word type, Elf_Scn **section, GElf_Shdr *header) {
    while ((*section = elf_nextscn(file, *section)) != NULL) {
        const bool fits = gelf_getshdr(*section, header) != NULL && header->sh_type == type &&
                          (type != SHT_PROGBITS || (header->sh_flags & SHF_ALLOC) != 0);
        Elf_Data *data = fits ? elf_getdata(*section, NULL) : NULL;
        if (data != NULL && data->d_buf != NULL) {
            return data;
        }
    }
    return NULL;
}

static bool imports(Elf *file, const char *glob) {
    Elf_Scn *section = NULL;
    GElf_Shdr header;
    Elf_Data *table = next_section(file, SHT_DYNSYM, &section, &header);
    GElf_Sym symbol;
    for (int i = 0; table != NULL && gelf_getsym(table, i, &symbol) != NULL; i++) {
        const char *name = elf_strptr(file, header.sh_link, symbol.st_name);
        if (symbol.st_shndx == SHN_UNDEF && name != NULL && is_like(glob, name)) {
            return true;
        }
    }
    return false;
}

static bool holds(Elf *file, GElf_Word type, const char *bytes, size_t size) {
    Elf_Scn *section = NULL;
    GElf_Shdr header;
    const Elf_Data *data = NULL;
    do {
        data = next_section(file, type, &section, &header);
    } while (data != NULL && memmem(data->d_buf, data->d_size, bytes, size) == NULL);
    return data != NULL;
}

/* A program may link a framework for its helpers, and have no test. */
static bool may_have_tests(Elf *file, const char *symbol) {
    Elf_Scn *section = NULL;
    GElf_Shdr header;
    return symbol == NULL || next_section(file, SHT_SYMTAB, &section, &header) == NULL ||
           holds(file, SHT_STRTAB, symbol, strlen(symbol));
}

static bool imports_all(Elf *file, const framework *suspected) {
    bool all = true;
    for (size_t i = 0; i < COUNT_OF(suspected->imports) && suspected->imports[i] != NULL; i++) {
        all = all && imports(file, suspected->imports[i]);
    }
    return all;
}

static bool holds_all(Elf *file, const char *strings) {
    bool all = strings != NULL;
    for (const char *at = strings; all && *at != '\0'; at = strchr(at, '|') + 1) {
        char *text = xasprintf("%.*s", (int)strcspn(at, "|"), at);
        all = holds(file, SHT_PROGBITS, text, strlen(text) + 1);
        free(text);
    }
    return all;
}

bool bears_marks_of(const char *path, const framework *suspected) {
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    elf_version(EV_CURRENT);
    Elf *file = descriptor >= 0 ? elf_begin(descriptor, ELF_C_READ_MMAP, NULL) : NULL;
    const bool bears =
        file != NULL &&
        (imports_all(file, suspected) ||
         (holds_all(file, suspected->strings) && may_have_tests(file, suspected->test_symbol)));
    elf_end(file);
    if (descriptor >= 0) {
        close(descriptor);
    }
    return bears;
}
