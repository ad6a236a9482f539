#include "harness/sched/model/io/disk.h"

#include "harness/sched/model/offers.h"

#include <fcntl.h>
#include <sys/stat.h>

/* Further files of a run get no delayed errors. */
enum { MAX_FILES = 128 };

/* Kept by file, not by descriptor, since a sync through any descriptor covers all its writes. */
typedef struct file_record {
    dev_t device;
    ino_t inode;
    bool unsynced;
    bool sync_failed;
    off_t safe_size; /* before the first write that is not synced */
    int owed_error;  /* for the write that follows a short one */
    unsigned owed_in_spell;
} file_record;

static atomic_flag lock = ATOMIC_FLAG_INIT;
/* `lock` guards these. */
static file_record files[MAX_FILES];
static unsigned file_count;
static unsigned files_run;

/* Returns with the lock held. A file that has no record gets one that does not last. */
static file_record *lock_record(int descriptor, off_t *size) {
    static file_record spare;
    struct stat status = {0};
    const bool is_file = KERNEL(fstat, descriptor, &status) == 0 && S_ISREG(status.st_mode);
    *size = status.st_size;
    raw_lock(&lock);
    file_count = files_run == sched.run ? file_count : 0;
    files_run = sched.run;
    for (unsigned i = 0; is_file && i < file_count; i++) {
        if (files[i].device == status.st_dev && files[i].inode == status.st_ino) {
            return &files[i];
        }
    }
    file_record *const added = is_file && file_count < MAX_FILES ? &files[file_count++] : &spare;
    *added = (file_record){.device = status.st_dev, .inode = status.st_ino};
    return added;
}

void disk_forget(int descriptor) {
    off_t size = 0;
    file_record *const file = lock_record(descriptor, &size);
    *file = (file_record){.device = file->device, .inode = file->inode};
    raw_unlock(&lock);
}

void disk_offer_write(offered_call *call) {
    off_t size = 0;
    file_record *file = lock_record(call->descriptor, &size);
    call->error = file->owed_in_spell == fault_spell() ? file->owed_error : 0;
    file->owed_error = 0;
    raw_unlock(&lock);
    if (call->error == 0) {
        sched_offer(call);
    }
    if (call->error != 0) {
        return;
    }
    const bool syncs_itself = (KERNEL(fcntl, call->descriptor, F_GETFL) & O_DSYNC) != 0;
    file = lock_record(call->descriptor, &size);
    file->owed_error = call->next_error;
    file->owed_in_spell = fault_spell();
    if (!file->unsynced && !syncs_itself && call->size > 0) {
        file->unsynced = true;
        file->safe_size = size;
    }
    raw_unlock(&lock);
}

void disk_offer_sync(offered_call *call) {
    sched_offer(call);
    off_t size = 0;
    file_record *const file = lock_record(call->descriptor, &size);
    file->sync_failed = file->unsynced && call->error != 0;
    file->unsynced = file->sync_failed;
    raw_unlock(&lock);
}

void disk_offer_close(offered_call *call) {
    if ((KERNEL(fcntl, call->descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        return;
    }
    off_t size = 0;
    const file_record before = *lock_record(call->descriptor, &size);
    raw_unlock(&lock);
    if (!before.unsynced) {
        return;
    }
    sched_offer(call);
    if ((call->error != 0 || before.sync_failed) && size > before.safe_size &&
        KERNEL(ftruncate, call->descriptor, before.safe_size) == 0) {
        sched_trace(EVENT_FAULT, "the file loses the %lld bytes that were not synced",
                    (long long)(size - before.safe_size));
    }
    disk_forget(call->descriptor); /* where close can fail, one that succeeds has flushed */
}
