/*
 * Replacing a file so that readers, and the disk after a crash, see the old contents or the new.
 * The bytes go to a temporary file in the same folder, which takes the path's place on commit. It
 * inherits the old file's permissions. A symbolic link at the path is replaced, not followed.
 *
 * Calls return LCR_OK, LCR_IO_ERROR with errno set, or what a checkpoint returns. One thread uses
 * a file at a time.
 */
#ifndef LCR_ATOMIC_FILE_H
#define LCR_ATOMIC_FILE_H

#include <lcr/status.h>

LCR_BEGIN_DECLS

typedef struct lcr_atomic_file lcr_atomic_file;

/* May also return LCR_NO_MEMORY. After LCR_OK, end the file with commit or with discard. */
lcr_status lcr_atomic_file_open(lcr_atomic_file **file, const char *path);
/* Unbuffered. After one failure, later writes and the commit return the same. */
lcr_status lcr_atomic_file_write(lcr_atomic_file *file, const void *bytes, size_t size);
/*
 * Frees the file whatever it returns. LCR_OK means that the new contents are on the disk. Anything
 * else leaves the old ones, unless only the final sync of the folder failed. Its last checkpoint
 * comes just before the rename; an interrupt after that stays pending.
 */
lcr_status lcr_atomic_file_commit(lcr_atomic_file *file);
/* Removes the temporary file and frees. Keeps errno. Takes NULL. */
void lcr_atomic_file_discard(lcr_atomic_file *file);

/* Open, write and commit in one. */
lcr_status lcr_atomic_file_replace(const char *path, const void *bytes, size_t size);

LCR_END_DECLS

#endif
