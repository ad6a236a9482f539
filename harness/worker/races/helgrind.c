/* Reads the XML that helgrind writes for each process. */
#include "base/memory.h"
#include "harness/rules/target.h"
#include "harness/worker/races/findings.h"
#include "harness/worker/races/tools.h"
#include "harness/worker/symbols.h"

#include <dirent.h>
#include <libxml/parser.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <valgrind/helgrind.h>

extern char __data_start[];
extern char _end[];

/* The harness orders its own data in ways that helgrind is not meant to see. */
void helgrind_prepare(void *shared, size_t size) {
    VALGRIND_HG_DISABLE_CHECKING(__data_start, (uintptr_t)_end - (uintptr_t)__data_start);
    VALGRIND_HG_DISABLE_CHECKING(shared, size);
}

static bool is_named(const xmlNode *node, const char *name) {
    return node->type == XML_ELEMENT_NODE && strcmp((const char *)node->name, name) == 0;
}

static const xmlNode *child_named(const xmlNode *parent, const char *name) {
    const xmlNode *child = parent != NULL ? parent->children : NULL;
    while (child != NULL && !is_named(child, name)) {
        child = child->next;
    }
    return child;
}

static const char *text_of(const xmlNode *node) {
    const bool has_text = node != NULL && node->children != NULL && node->children->content != NULL;
    return has_text ? (const char *)node->children->content : "";
}

static void take_stack(const xmlNode *stack, finding_side *side) {
    for (const xmlNode *frame = stack->children; frame != NULL; frame = frame->next) {
        if (is_named(frame, "frame") && side->stack.count < MAX_FRAMES) {
            const uintptr_t address = strtoull(text_of(child_named(frame, "ip")), NULL, 16);
            side->stack.at[side->stack.count++] = (const void *)(address + 1);
        }
    }
}

static code_owner owner_of(const void *address) {
    const loaded_module *const module = module_at((uintptr_t)address);
    if (module != NULL && module->of_target) {
        return CODE_OF_TARGET;
    }
    return module != NULL && strstr(module->path, "vgpreload") != NULL ? CODE_OF_DETECTOR
                                                                       : CODE_OF_SYSTEM;
}

static unsigned long number_after(const char *text, const char *lead, int base) {
    const char *const at = strstr(text, lead);
    return at != NULL ? strtoul(at + strlen(lead), NULL, base) : 0;
}

/* Each stack follows the sentence that says what it is. */
static void take_side(finding *found, const xmlNode *caption, const xmlNode *stack) {
    const char *const text =
        text_of(child_named(caption, "text") != NULL ? child_named(caption, "text") : caption);
    const bool is_access =
        strstr(text, " of size ") != NULL && strstr(text, "inside a block") == NULL;
    const bool is_second_lock = strstr(text, "later acquisition") != NULL;
    const bool belongs = found->kind == STOP_RACE         ? is_access
                         : found->kind == STOP_LOCK_ORDER ? is_second_lock
                                                          : found->side_count == 0;
    if (!belongs || found->side_count == COUNT_OF(found->sides)) {
        return;
    }
    finding_side *const side = &found->sides[found->side_count++];
    side->thread = (unsigned)number_after(text, "hread #", 10);
    take_stack(stack, side);
    find_accessor(side, owner_of);
    if (found->kind == STOP_RACE) {
        const unsigned long size = number_after(text, " of size ", 10);
        snprintf(side->what, sizeof side->what, "%s %lu byte%s",
                 strstr(text, "write of") != NULL ? "writes" : "reads", size, size == 1 ? "" : "s");
    } else {
        snprintf(side->what, sizeof side->what, "%s",
                 found->kind == STOP_LOCK_ORDER ? "takes a lock while it holds another"
                                                : "makes the call");
    }
}

/* Helgrind also objects to legal things, such as a signal sent without the lock. Those are left
 * out. */
static const char *misuse_in(const char *kind, const char *headline) {
    static const char *const misuses[][2] = {
        {"not-locked lock", "a thread unlocks a lock that is not locked"},
        {"currently held by thread", "a thread unlocks a lock that another thread holds"},
        {"called with un-held mutex", "a thread waits on a condition without holding its mutex"},
        {"called with mutex held by a different",
         "a thread waits on a condition without holding its mutex"},
        {"being waited upon", "a thread destroys a condition that another is waiting on"},
        {"of a locked mutex", "a thread destroys a lock that is held"},
        {"threads are waiting at barrier",
         "a thread destroys a barrier that others are waiting at"},
    };
    for (size_t i = 0; i < COUNT_OF(misuses) && strcmp(kind, "PthAPIerror") != 0; i++) {
        if (strstr(headline, misuses[i][0]) != NULL) {
            return misuses[i][1];
        }
    }
    return NULL;
}

static void take_error(const xmlNode *error) {
    const char *const kind = text_of(child_named(error, "kind"));
    const char *const headline = text_of(child_named(child_named(error, "xwhat"), "text"));
    const char *const misuse = misuse_in(kind, headline);
    finding found = {.kind = strcmp(kind, "Race") == 0        ? STOP_RACE
                             : strcmp(kind, "LockOrder") == 0 ? STOP_LOCK_ORDER
                                                              : STOP_MISUSE};
    if (found.kind == STOP_MISUSE && misuse == NULL) {
        return;
    }
    snprintf(found.summary, sizeof found.summary, "%s", misuse != NULL ? misuse : "");
    const xmlNode *caption = NULL;
    for (const xmlNode *child = error->children; child != NULL; child = child->next) {
        if (is_named(child, "stack")) {
            take_side(&found, caption, child);
        } else if (child->type == XML_ELEMENT_NODE &&
                   strstr((const char *)child->name, "what") != NULL) {
            caption = child;
        }
    }
    if (found.kind == STOP_RACE && found.side_count == 1) {
        found.is_unsure = true;
        snprintf(found.doubt, sizeof found.doubt,
                 "But it has forgotten the earlier access, which may be lastcall's own. Try --lane "
                 "tsan");
    }
    if (found.side_count > 0) {
        add_finding(&found, number_after(headline, " at 0x", 16));
    }
}

static bool take_error_text(const char *text, size_t size) {
    xmlDoc *const document = xmlReadMemory(text, (int)size, NULL, NULL,
                                           XML_PARSE_RECOVER | XML_PARSE_NONET | XML_PARSE_NOERROR |
                                               XML_PARSE_NOWARNING);
    const xmlNode *const error = xmlDocGetRootElement(document);
    if (error != NULL) {
        take_error(error);
    }
    xmlFreeDoc(document);
    return error != NULL;
}

/*
 * The parser runs under helgrind too, where a megabyte takes many seconds. So it gets one error at
 * a time, and not the races of a target with unseen locks, which are many and all dropped.
 */
static bool take_errors(const char *report) {
    static const char closing[] = "</error>";
    const bool wants_races = reason_for_blindness() == NULL;
    const char *rest = report;
    for (const char *start = strstr(rest, "<error>"); start != NULL;
         start = strstr(rest, "<error>")) {
        const char *const kind = strstr(start, "<kind>");
        const char *const end = strstr(start, closing);
        if (kind == NULL || end == NULL) {
            return false;
        }
        rest = end + strlen(closing);
        const bool is_race = strncmp(kind, "<kind>Race<", strlen("<kind>Race<")) == 0;
        if ((wants_races || !is_race) && !take_error_text(start, (size_t)(rest - start))) {
            return false;
        }
    }
    return strstr(rest, "</valgrindoutput>") != NULL;
}

bool helgrind_read_findings(pid_t executor) {
    char *const path = xasprintf("%s/helgrind-%d.xml", helgrind_folder(), executor);
    FILE *const file = fopen(path, "re");
    free(path);
    if (file == NULL) {
        return false;
    }
    char *report = NULL;
    size_t room = 0;
    const bool is_whole = getdelim(&report, &room, '\0', file) > 0 && take_errors(report);
    free(report);
    fclose(file);
    return is_whole;
}

/* A worker that is itself under helgrind is still writing its own, which nothing reads. */
void helgrind_remove_reports(void) {
    DIR *const folder = opendir(helgrind_folder());
    if (folder == NULL) {
        return;
    }
    for (const struct dirent *each = readdir(folder); each != NULL; each = readdir(folder)) {
        if (strncmp(each->d_name, "helgrind-", strlen("helgrind-")) == 0) {
            unlinkat(dirfd(folder), each->d_name, 0);
        }
    }
    closedir(folder);
}
