#include "base/removal.h"

#include <ftw.h>
#include <stdio.h>
#include <sys/stat.h>

enum { OPEN_FOLDERS = 32, REMOVAL_PASSES = 8 };

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place) {
    (void)status;
    (void)place;
    if (remove(path) != 0 && (type == FTW_DNR || type == FTW_DP)) {
        chmod(path, S_IRWXU); /* a target locked it; the next pass gets in */
    }
    return 0;
}

void remove_tree(const char *path) {
    struct stat status;
    for (int pass = 0; pass < REMOVAL_PASSES && lstat(path, &status) == 0; pass++) {
        nftw(path, remove_entry, OPEN_FOLDERS, FTW_DEPTH | FTW_PHYS | FTW_MOUNT);
    }
}
