/* Where lastcall's parts are, in a build folder or an installation. All paths are absolute. */
#ifndef HARNESS_RUNNER_COMMON_LAYOUT_H
#define HARNESS_RUNNER_COMMON_LAYOUT_H

typedef struct layout {
    const char *executable;
    const char *workers;   /* the folder of lastcall-worker */
    const char *libraries; /* the folder of liblastcall-hooks */
    const char *headers;   /* the folder that holds lastcall/pool.h */
    const char *templates;
    const char *targets;
    const char *prebuilt; /* a compile cache that the build filled, or NULL */
} layout;

const layout *own_layout(void);

/* `lastcall` if PATH leads to this very program from any folder, else its path. */
const char *own_command(void);

#endif
