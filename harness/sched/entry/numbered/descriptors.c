#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/entry/numbered/numbered.h"
#include "harness/sched/model/io/faults.h"
#include "harness/sched/model/io/files.h"
#include "harness/sched/model/io/inherited.h"
#include "harness/sched/model/io/kernel_waits.h"
#include "harness/sched/model/io/making.h"
#include "harness/sched/model/io/poll.h"
#include "harness/sched/model/io/sockets.h"
#include "harness/sched/model/io/transfer.h"
#include "harness/sched/model/io/waiting.h"

#include <fcntl.h>
#include <linux/close_range.h>
#include <string.h>
#include <sys/uio.h>

PERFORMER(move_bytes) {
    const bool writes = number == SYS_write;
    return transfer_bytes(writes ? "write" : "read", writes, INT(0), POINTER(1), SIZE(2), site);
}

PERFORMER(move_buffers) {
    const bool writes = number == SYS_writev || number == SYS_pwritev2;
    if ((number == SYS_preadv2 || number == SYS_pwritev2) && (with[3] != -1 || INT(5) != 0)) {
        return pass_to_kernel(self, number, with, site);
    }
    return transfer_on_file(writes ? "writev" : "readv", writes, INT(0), POINTER(1), INT(2), site);
}

PERFORMER(move_at_offset) {
    return self->route.from_libc
               ? pass_to_kernel(self, number, with, site)
               : transfer_at(number == SYS_pwrite64, INT(0), POINTER(1), SIZE(2), with[3], site);
}

PERFORMER(copy_bytes) {
    long lowered[6];
    memcpy(lowered, with, sizeof lowered);
    const bool sends = number == SYS_sendfile;
    const int error = sends ? offer_unnamed_write(self, "sendfile", INT(0), &lowered[3])
                            : offer_unnamed_write(self, "copy_file_range", INT(2), &lowered[4]);
    return error != 0 ? fail_with(error)
                      : (sends ? move_between_files : pass_to_kernel)(self, number, lowered, site);
}

PERFORMER(fill_file) {
    const int error =
        offer_unnamed_write(self, number == SYS_pwritev ? "pwritev" : "fallocate", INT(0), NULL);
    return error != 0 ? fail_with(error) : pass_to_kernel(self, number, with, site);
}

PERFORMER(bind_address) {
    const long result = pass_to_kernel(self, number, with, site);
    if (result < 0 && errno == EADDRINUSE && sched.options.whole_program &&
        ((const struct sockaddr *)POINTER(1))->sa_family != AF_UNIX) {
        cast_doubt("its port was in use, perhaps by another run. Give --jobs 1, and set "
                   "SO_REUSEADDR");
    }
    return result;
}

PERFORMER(receive) {
    return receive_from(INT(0), POINTER(1), SIZE(2), INT(3), POINTER(4), POINTER(5), site);
}

PERFORMER(send_bytes) {
    return send_to("sendto", INT(0), POINTER(1), SIZE(2), INT(3), POINTER(4), (socklen_t)with[5],
                   site);
}

PERFORMER(move_message) {
    const bool writes = number == SYS_sendmsg;
    return transfer_on_socket(writes ? "sendmsg" : "recvmsg", writes, INT(0), POINTER(1), INT(2),
                              site);
}

PERFORMER(move_messages) {
    const bool writes = number == SYS_sendmmsg;
    return transfer_messages(writes, INT(0), POINTER(1), (unsigned)with[2], INT(3),
                             writes ? NULL : POINTER(4), site);
}

PERFORMER(accept_peer) {
    return accept_on(INT(0), POINTER(1), POINTER(2), number == SYS_accept4 ? INT(3) : 0, site);
}

PERFORMER(connect_peer) { return connect_to(INT(0), POINTER(1), (socklen_t)with[2], site); }

PERFORMER(shut_socket) { return shut_down(INT(0), INT(1), site); }

PERFORMER(open_at) {
    return open_file("openat", INT(0), POINTER(1), INT(2), (mode_t)with[3], site);
}

PERFORMER(close_one) { return close_descriptor(INT(0), site); }

PERFORMER(close_many) {
    hold_awaited_files((unsigned)with[0], (unsigned)with[1]);
    const long result = IN_KERNEL;
    if (result == 0 && (with[2] & CLOSE_RANGE_CLOEXEC) == 0) {
        note_closed_range((unsigned)with[0], (unsigned)with[1]);
    }
    return result;
}

PERFORMER(sync_one) { return sync_file(number == SYS_fdatasync, INT(0), site); }

PERFORMER(rename_file) { return may_rename(site) ? IN_KERNEL : -1; }

PERFORMER(make_pair) {
    int *const pair = POINTER(number == SYS_socketpair ? 3 : 0);
    return may_make_descriptor(number == SYS_socketpair ? "socketpair" : "pipe", site)
               ? note_pair((int)IN_KERNEL, pair, site)
               : -1;
}

PERFORMER(make_node) {
    const long result = pass_to_kernel(self, number, with, site);
    if (result == 0) {
        note_made_fifo(INT(0), POINTER(1));
    }
    return result;
}

PERFORMER(make_socket) {
    return may_make_descriptor("socket", site) ? note_socket((int)IN_KERNEL, INT(0), site) : -1;
}

PERFORMER(make_eventfd) {
    return may_make_descriptor("eventfd", site) ? note_descriptor((int)IN_KERNEL, site) : -1;
}

PERFORMER(make_epoll) {
    return may_make_descriptor("epoll_create", site) ? note_descriptor((int)IN_KERNEL, site) : -1;
}

PERFORMER(make_signalfd) {
    return INT(0) >= 0                             ? IN_KERNEL
           : may_make_descriptor("signalfd", site) ? note_signal_descriptor((int)IN_KERNEL, site)
                                                   : -1;
}

PERFORMER(duplicate) {
    return may_make_descriptor("dup", site) ? note_duplicate(INT(0), (int)IN_KERNEL, site) : -1;
}

PERFORMER(replace) {
    hold_awaited_files((unsigned)with[1], (unsigned)with[1]);
    return note_replacement(INT(0), (int)IN_KERNEL, site);
}

PERFORMER(poll_under_mask) {
    return watch_poll(POINTER(0), SIZE(1), (wait_terms){POINTER(2), POINTER(3)}, site);
}

PERFORMER(select_under_mask) {
    const sigset_t *const *const mask_and_size = POINTER(5);
    return watch_select(INT(0), (fd_set *[]){POINTER(1), POINTER(2), POINTER(3)},
                        (wait_terms){POINTER(4), mask_and_size != NULL ? *mask_and_size : NULL},
                        site);
}

PERFORMER(await_epoll) {
    const sigset_t *const mask = number == SYS_epoll_pwait ? POINTER(4) : NULL;
    return watch_epoll(INT(0), POINTER(1), INT(2), (wait_terms){MILLISECONDS_OR_NONE(INT(3)), mask},
                       site);
}

PERFORMER(await_epoll_finely) {
    const struct timespec *const timeout = POINTER(3);
    struct timespec copy = timeout != NULL ? *timeout : (struct timespec){0};
    return watch_epoll(INT(0), POINTER(1), INT(2),
                       (wait_terms){timeout != NULL ? &copy : NULL, POINTER(4)}, site);
}

PERFORMER(control_epoll) { return change_epoll(INT(0), INT(1), INT(2), POINTER(3), site); }

PERFORMER(enter_ring) {
    enum { GETS_EVENTS = 1 };
    if ((with[3] & GETS_EVENTS) != 0 && (unsigned)with[2] > 0) {
        refuse_call("io_uring_enter to wait");
    }
    note_company();
    return pass_to_kernel(self, number, with, site);
}

PERFORMER(await_aio_under_mask) {
    const sigset_t *const *const mask_and_size = POINTER(5);
    if (mask_and_size != NULL && *mask_and_size != NULL) {
        refuse_call("io_pgetevents with a signal mask");
    }
    return await_kernel_aio(self, number, with, site);
}

PERFORMER(ask_for_notice) {
    note_company();
    return IN_KERNEL;
}

#ifdef SYS_poll
PERFORMER(open_here) {
    return open_file("open", AT_FDCWD, POINTER(0), INT(1), (mode_t)with[2], site);
}

PERFORMER(poll_plainly) {
    return watch_poll(POINTER(0), SIZE(1), (wait_terms){MILLISECONDS_OR_NONE(INT(2)), NULL}, site);
}

PERFORMER(select_plainly) {
    return watch_select_for(INT(0), (fd_set *[]){POINTER(1), POINTER(2), POINTER(3)}, POINTER(4),
                            site);
}
#endif

static const numbered_call calls[] = {
    [SYS_read] = {.perform = move_bytes},
    [SYS_write] = {.perform = move_bytes},
    [SYS_readv] = {.perform = move_buffers, .follows = AT(1)},
    [SYS_writev] = {.perform = move_buffers, .follows = AT(1)},
    [SYS_preadv2] = {.perform = move_buffers, .is_step = STEP_ALWAYS},
    [SYS_pwritev2] = {.perform = move_buffers, .is_step = STEP_ALWAYS},
    [SYS_pread64] = {.perform = move_at_offset},
    [SYS_pwrite64] = {.perform = move_at_offset},
    [SYS_recvfrom] = {.perform = receive},
    [SYS_sendto] = {.perform = send_bytes},
    [SYS_recvmsg] = {.perform = move_message, .follows = AT(1)},
    [SYS_sendmsg] = {.perform = move_message, .follows = AT(1)},
    [SYS_recvmmsg] = {.perform = move_messages},
    [SYS_sendmmsg] = {.perform = move_messages},
    [SYS_accept] = {.perform = accept_peer},
    [SYS_accept4] = {.perform = accept_peer},
    [SYS_connect] = {.perform = connect_peer},
    [SYS_shutdown] = {.perform = shut_socket},
    [SYS_openat] = {.perform = open_at},
    [SYS_close] = {.perform = close_one},
    [SYS_close_range] = {.perform = close_many},
    [SYS_fsync] = {.perform = sync_one},
    [SYS_fdatasync] = {.perform = sync_one},
    [SYS_renameat2] = {.perform = rename_file},
    [SYS_mknodat] = {.perform = make_node, .is_step = STEP_IN_LOOPS},
    [SYS_pipe2] = {.perform = make_pair},
    [SYS_socketpair] = {.perform = make_pair},
    [SYS_socket] = {.perform = make_socket},
    [SYS_eventfd2] = {.perform = make_eventfd},
    [SYS_epoll_create1] = {.perform = make_epoll},
    [SYS_signalfd4] = {.perform = make_signalfd},
    [SYS_dup] = {.perform = duplicate},
    [SYS_dup3] = {.perform = replace},
    [SYS_ppoll] = {.perform = poll_under_mask, .follows = AT(0) | AT(2) | AT(3)},
    [SYS_pselect6] = {.perform = select_under_mask,
                      .follows = AT(1) | AT(2) | AT(3) | AT(4) | AT(5)},
    [SYS_epoll_pwait] = {.perform = await_epoll},
    [SYS_epoll_pwait2] = {.perform = await_epoll_finely, .follows = AT(3)},
    [SYS_epoll_ctl] = {.perform = control_epoll},
    [SYS_flock] = {.perform = lock_whole_file, .is_step = STEP_ALWAYS},
    [SYS_fcntl] = {.perform = control_file},
    [SYS_mq_timedsend] = {.perform = use_posix_queue, .is_step = STEP_ALWAYS},
    [SYS_mq_timedreceive] = {.perform = use_posix_queue, .is_step = STEP_ALWAYS},
    [SYS_mq_notify] = {.perform = ask_for_notice},
    [SYS_msgsnd] = {.perform = use_system_v_queue, .is_step = STEP_ALWAYS},
    [SYS_msgrcv] = {.perform = use_system_v_queue, .is_step = STEP_ALWAYS},
    [SYS_semop] = {.perform = use_system_v_semaphores, .is_step = STEP_ALWAYS},
    [SYS_semctl] = {.perform = control_system_v_semaphores, .is_step = STEP_ALWAYS},
    [SYS_semtimedop] = {.perform = use_system_v_semaphores, .is_step = STEP_ALWAYS},
    [SYS_io_getevents] = {.perform = await_kernel_aio},
    [SYS_io_pgetevents] = {.perform = await_aio_under_mask},
    [SYS_io_uring_enter] = {.perform = enter_ring},
    [SYS_splice] = {.perform = move_between_files, .is_step = STEP_ALWAYS},
    [SYS_tee] = {.perform = move_between_files, .is_step = STEP_ALWAYS},
    [SYS_vmsplice] = {.perform = move_between_files, .is_step = STEP_ALWAYS},
    [SYS_sendfile] = {.perform = copy_bytes, .is_step = STEP_ALWAYS},
    [SYS_copy_file_range] = {.perform = copy_bytes, .is_step = STEP_IN_LOOPS},
    [SYS_pwritev] = {.perform = fill_file, .is_step = STEP_IN_LOOPS},
    [SYS_fallocate] = {.perform = fill_file, .is_step = STEP_IN_LOOPS},
    [SYS_bind] = {.perform = bind_address, .is_step = STEP_IN_LOOPS},
#ifdef SYS_poll
    [SYS_open] = {.perform = open_here},
    [SYS_rename] = {.perform = rename_file},
    [SYS_renameat] = {.perform = rename_file},
    [SYS_pipe] = {.perform = make_pair},
    [SYS_eventfd] = {.perform = make_eventfd},
    [SYS_epoll_create] = {.perform = make_epoll},
    [SYS_signalfd] = {.perform = make_signalfd},
    [SYS_dup2] = {.perform = replace},
    [SYS_poll] = {.perform = poll_plainly, .follows = AT(0)},
    [SYS_select] = {.perform = select_plainly, .follows = AT(1) | AT(2) | AT(3) | AT(4)},
    [SYS_epoll_wait] = {.perform = await_epoll},
#endif
};

const numbered_area descriptor_calls = {calls, COUNT_OF(calls)};
