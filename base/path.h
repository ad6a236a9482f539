#ifndef BASE_PATH_H
#define BASE_PATH_H

#include <string.h>

static inline const char *base_name(const char *path) {
    const char *const slash = strrchr(path, '/');
    return slash != NULL ? slash + 1 : path;
}

#endif
