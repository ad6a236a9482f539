/* Preloaded, this has every path with "noexec" in it look mounted so. A real mount needs root. */
#include <dlfcn.h>
#include <string.h>
#include <sys/statvfs.h>

int statvfs(const char *path, struct statvfs *status) {
    int (*const real)(const char *, struct statvfs *) = dlsym(RTLD_NEXT, "statvfs");
    const int result = real(path, status);
    if (result == 0 && strstr(path, "noexec") != NULL) {
        status->f_flag |= ST_NOEXEC;
    }
    return result;
}
