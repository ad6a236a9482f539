#include "crawl_state.h"

#include <errno.h>
#include <search.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_LINE "lcr-crawl 1"
#define LAST_LINE "end"
#define DONE "done "
#define TODO "todo "
#define MARK_SIZE (sizeof DONE - 1)

static int compare_names(const void *one, const void *other) {
    return strcmp(((const lcr_page *)one)->name, ((const lcr_page *)other)->name);
}

lcr_status lcr_crawl_state_add(lcr_crawl_state *state, const char *name, lcr_page **added) {
    *added = NULL;
    if (strchr(name, '\n') != NULL) {
        return LCR_INVALID;
    }
    if (tfind(&(lcr_page){.name = name}, &state->by_name, compare_names) != NULL) {
        return LCR_OK;
    }
    const size_t size = strlen(name) + 1;
    lcr_page *const page = malloc(sizeof *page + size);
    if (page == NULL) {
        return LCR_NO_MEMORY;
    }
    *page = (lcr_page){state->newest, state->crawler, memcpy(page + 1, name, size), false};
    if (tsearch(page, &state->by_name, compare_names) == NULL) {
        free(page);
        return LCR_NO_MEMORY;
    }
    *added = state->newest = page;
    state->pending++;
    return LCR_OK;
}

void lcr_crawl_state_mark_done(lcr_crawl_state *state, lcr_page *page) {
    page->done = true;
    state->pending--;
}

static lcr_status load_page(lcr_crawl_state *state, const char *line) {
    const bool done = strncmp(line, DONE, MARK_SIZE) == 0;
    if (!done && strncmp(line, TODO, MARK_SIZE) != 0) {
        return LCR_INVALID;
    }
    lcr_page *page = NULL;
    const lcr_status status = lcr_crawl_state_add(state, line + MARK_SIZE, &page);
    if (page != NULL && done) {
        lcr_crawl_state_mark_done(state, page);
    }
    return status;
}

/* Gives the line without its newline. The end of the file is LCR_INVALID: it has a last line. */
static lcr_status read_line(FILE *file, char **line, size_t *room) {
    const ssize_t length = getline(line, room, file);
    if (ferror(file)) {
        return LCR_IO_ERROR;
    }
    if (length < 0) {
        return feof(file) ? LCR_INVALID : LCR_NO_MEMORY;
    }
    if (strlen(*line) != (size_t)length || (*line)[length - 1] != '\n') {
        return LCR_INVALID;
    }
    (*line)[length - 1] = '\0';
    return LCR_OK;
}

lcr_status lcr_crawl_state_load(lcr_crawl_state *state, const char *path) {
    FILE *const file = fopen(path, "re");
    if (file == NULL) {
        return errno == ENOENT ? LCR_OK : LCR_IO_ERROR;
    }
    char *line = NULL;
    size_t room = 0;
    lcr_status status = read_line(file, &line, &room);
    if (status == LCR_OK && strcmp(line, FIRST_LINE) != 0) {
        status = LCR_INVALID;
    }
    while (status == LCR_OK && (status = read_line(file, &line, &room)) == LCR_OK &&
           strcmp(line, LAST_LINE) != 0) {
        status = load_page(state, line);
    }
    const int cause = errno;
    free(line);
    fclose(file);
    errno = cause;
    return status;
}

char *lcr_crawl_state_format(const lcr_crawl_state *state, size_t *size) {
    *size = strlen(FIRST_LINE "\n" LAST_LINE "\n");
    for (const lcr_page *page = state->newest; page != NULL; page = page->older) {
        *size += MARK_SIZE + strlen(page->name) + 1;
    }
    char *const text = malloc(*size + 1);
    if (text == NULL) {
        return NULL;
    }
    char *end = stpcpy(text, FIRST_LINE "\n");
    for (const lcr_page *page = state->newest; page != NULL; page = page->older) {
        end = stpcpy(stpcpy(end, page->done ? DONE : TODO), page->name);
        *end++ = '\n';
    }
    stpcpy(end, LAST_LINE "\n");
    return text;
}

void lcr_crawl_state_destroy(lcr_crawl_state *state) { tdestroy(state->by_name, free); }
