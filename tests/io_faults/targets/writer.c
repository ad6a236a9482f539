/* Writes its output in the way that $WAY names, and adds what it saw to the file $STORIES. */
#include "../writes.h"

#include <lastcall/task.h>

#include <stdlib.h>

static char story[STORY_SIZE];
static bool unheeded;

static lc_task_result run(void *state) {
    (void)state;
    const char *chosen = getenv("WAY");
    write_and_tell(story, lc_task_output(), chosen != NULL ? (way)(*chosen - '0') : BY_WRITE);
    return LC_TASK_FAILED;
}

static void destroy(void *state) {
    (void)state;
    const char *path = getenv("STORIES");
    FILE *stories = path != NULL ? fopen(path, "a") : NULL;
    if (stories != NULL) {
        fprintf(stories, "%s\n", story);
        fclose(stories);
    }
}

LC_TASK_ADAPTER(.name = "writer", .run = run, .flag = LC_FLAG(unheeded), .destroy = destroy);
