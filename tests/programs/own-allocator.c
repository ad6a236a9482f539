/* A correct program that defines malloc itself, over a mutex. */
#include <pthread.h>
#include <stdalign.h>
#include <stdlib.h>
#include <string.h>

enum { HEADER = 16 };

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static alignas(HEADER) char arena[1 << 22];
static size_t used;

void *malloc(size_t size) {
    pthread_mutex_lock(&lock);
    char *const block = arena + used;
    used += HEADER + (size + HEADER - 1) / HEADER * HEADER;
    pthread_mutex_unlock(&lock);
    memcpy(block, &size, sizeof size);
    return block + HEADER;
}

void *calloc(size_t count, size_t size) { return malloc(count * size); }

void *realloc(void *memory, size_t size) {
    size_t before = 0;
    if (memory != NULL) {
        memcpy(&before, (char *)memory - HEADER, sizeof before);
    }
    void *const moved = malloc(size);
    return before > 0 ? memcpy(moved, memory, before < size ? before : size) : moved;
}

void free(void *memory) {
    if (memory != NULL && (size_t)((char *)memory - arena) > sizeof arena) {
        abort();
    }
}

static void *copy_texts(void *unused) {
    for (int i = 0; i < 3; i++) {
        free(strdup("text"));
    }
    return unused;
}

int main(void) {
    pthread_t threads[3];
    for (size_t i = 0; i < 3; i++) {
        pthread_create(&threads[i], NULL, copy_texts, NULL);
    }
    for (size_t i = 0; i < 3; i++) {
        pthread_join(threads[i], NULL);
    }
    return 0;
}
