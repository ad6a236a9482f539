/*
 * @summary Overwrites its saved work, so a full disk leaves a list that looks finished.
 * @breaks pipeline.resumes
 * @fault disk-full
 * @sources reference/src broken/pipeline/kit/crawl.c
 */
#include "broken/pipeline/kit/crawl.h"

#include <stdio.h>

static void save(const char *path, const char *text) {
    FILE *file = fopen(path, "we");
    if (file) {
        fputs(text, file);
        fclose(file);
    }
}

const crawl_steps steps = {.save = save};

BROKEN_CRAWLER("broken/pipeline/saves-in-place");
