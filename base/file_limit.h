/* The limit on the size of files, `ulimit -f`. It also binds files in memory. */
#ifndef BASE_FILE_LIMIT_H
#define BASE_FILE_LIMIT_H

#include <stdint.h>

/* In bytes; UINT64_MAX if there is none. */
uint64_t file_size_limit(void);
/* As strerror, but names the limit and the mend where it is the cause. Valid until the next call.
 */
const char *write_error_text(int error);

#endif
