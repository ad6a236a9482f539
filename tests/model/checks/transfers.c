/* What descriptors and streams do beyond blocking: whole and partial transfers, ends, and errors.
 */
#include "tests/model/kit/signals.h"

#include <locale.h>
#include <malloc.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/inotify.h>
#include <sys/msg.h>
#include <sys/socket.h>
#include <sys/uio.h>
#include <termios.h>
#include <wchar.h>

enum { LARGE = 300000 };

static int ends[2];
static char sent[LARGE], received[LARGE];

static void make_sockets(int type) { MUST(socketpair(AF_UNIX, type, 0, ends) == 0); }

static void *read_to_the_end(void *unused) {
    (void)unused;
    long total = 0;
    for (ssize_t got; (got = read(ends[0], received + total, LARGE - total)) > 0;) {
        total += got;
    }
    return (void *)total;
}

static void try_large_write(bool in_parts) {
    for (size_t i = 0; i < LARGE; i++) {
        sent[i] = (char)(i % 251);
    }
    const struct iovec parts[] = {{sent, 70001}, {sent, 0}, {sent + 70001, LARGE - 70001}};
    const pthread_t reader = start(read_to_the_end, NULL);
    SEE(in_parts ? writev(ends[1], parts, 3) : write(ends[1], sent, LARGE));
    close(ends[1]);
    SEE(finish(reader));
    HOLDS(memcmp(sent, received, LARGE) == 0);
}

MODEL_CHECK(a_large_write_to_a_pipe_is_whole) {
    MUST(pipe(ends) == 0);
    try_large_write(false);
}

MODEL_CHECK(a_large_gathered_write_to_a_socket_is_whole) {
    make_sockets(SOCK_STREAM);
    try_large_write(true);
}

static void *write_too_much(void *unused) {
    HOLDS(write(ends[1], sent, LARGE) == fcntl(ends[1], F_GETPIPE_SZ));
    return unused;
}

MODEL_CHECK(an_interrupted_write_tells_how_much_went) {
    MUST(pipe(ends) == 0);
    interrupt(write_too_much, SA_RESTART);
}

static void *write_records(void *letter) {
    char record[3000];
    memset(record, (int)(intptr_t)letter, sizeof record);
    for (int i = 0; i < 8; i++) {
        MUST(write(ends[1], record, sizeof record) == sizeof record);
    }
    return NULL;
}

MODEL_CHECK(small_writes_to_a_pipe_do_not_mix) {
    MUST(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, 4096) > 0);
    const pthread_t reader = start(read_to_the_end, NULL);
    const pthread_t other = start(write_records, (void *)'a');
    write_records((void *)'b');
    finish(other);
    close(ends[1]);
    const long total = SEE(finish(reader));
    for (long i = 0; i < total; i++) {
        MUST(received[i] == received[i - i % 3000]);
    }
}

MODEL_CHECK(a_pipe_that_polls_as_full_still_takes_a_small_write) {
    MUST(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, 4096) > 0);
    SEE(write(ends[1], "x", 1));
    SEE(poll(&(struct pollfd){ends[1], POLLOUT, 0}, 1, 0));
    SEE(write(ends[1], "y", 1));
}

MODEL_CHECK(a_socket_that_polls_as_full_still_takes_a_write) {
    make_sockets(SOCK_STREAM);
    while (poll(&(struct pollfd){ends[1], POLLOUT, 0}, 1, 0) == 1) {
        MUST(write(ends[1], sent, 4096) == 4096);
    }
    SEE(write(ends[1], "y", 1));
}

static void *send_slowly(void *unused) {
    for (int i = 0; i < 3; i++) {
        nap();
        MUST(send(ends[1], "ab", 2, 0) == 2);
    }
    return unused;
}

MODEL_CHECK(a_receiver_waits_for_all) {
    make_sockets(SOCK_STREAM);
    const pthread_t sender = start(send_slowly, NULL);
    SEE(recv(ends[0], received, 1, MSG_PEEK));
    SEE(recv(ends[0], received, 6, MSG_WAITALL));
    SEE(recv(ends[0], received, 1, MSG_DONTWAIT));
    finish(sender);
}

MODEL_CHECK(a_receiver_waits_for_its_low_water_mark) {
    make_sockets(SOCK_STREAM);
    setsockopt(ends[0], SOL_SOCKET, SO_RCVLOWAT, &(int){6}, sizeof(int));
    const pthread_t sender = start(send_slowly, NULL);
    SEE(recv(ends[0], received, 100, 0));
    finish(sender);
}

MODEL_CHECK(a_receiver_waits_for_several_messages) {
    struct iovec part = {received, 8};
    struct mmsghdr messages[3];
    for (size_t i = 0; i < COUNT_OF(messages); i++) {
        messages[i] = (struct mmsghdr){.msg_hdr = {.msg_iov = &part, .msg_iovlen = 1}};
    }
    make_sockets(SOCK_DGRAM);
    const pthread_t sender = start(send_slowly, NULL);
    SEE(recvmmsg(ends[0], messages, 3, 0, NULL));
    finish(sender);
    send(ends[1], "x", 1, 0);
    SEE(recvmmsg(ends[0], messages, 3, MSG_WAITFORONE, NULL));
}

MODEL_CHECK(a_shutdown_wakes_a_reader) {
    make_sockets(SOCK_STREAM);
    const pthread_t reader = start(read_to_the_end, NULL);
    nap();
    shutdown(ends[0], SHUT_RD);
    SEE(finish(reader));
}

MODEL_CHECK(calls_that_cannot_work_do_not_wait) {
    MUST(pipe(ends) == 0);
    SEE(read(ends[0], received, 0));
    SEE(read(ends[1], received, 1));
    SEE(write(ends[0], "x", 1));
    SEE(recv(ends[0], received, 1, 0));
    SEE(pread(ends[0], received, 1, 0));
    SEE(accept(ends[0], NULL, NULL));
    SEE(read(eventfd(0, 0), received, 4));
    SEE(read(epoll_create1(0), received, 8));
    SEE(accept(socket(AF_UNIX, SOCK_STREAM, 0), NULL, NULL));
    SEE(read(socket(AF_UNIX, SOCK_STREAM, 0), received, 1));
    SEE(epoll_wait(ends[0], &(struct epoll_event){0}, 1, -1));
    struct pollfd closed = {ends[1], POLLIN, 0};
    close(ends[1]);
    SEE(poll(&closed, 1, -1));
    SEE(closed.revents);
}

static void *add_five(void *counter) {
    SEE(eventfd_write(*(int *)counter, 5));
    return NULL;
}

MODEL_CHECK(a_counter_that_would_overflow_blocks_its_writer) {
    eventfd_t value = 0;
    int counter = eventfd(0, 0);
    eventfd_write(counter, UINT64_MAX - 3);
    const pthread_t writer = start(add_five, &counter);
    nap();
    eventfd_read(counter, &value);
    finish(writer);
    SEE(UINT64_MAX - value);
}

static void *wait_for_an_event(void *poller) {
    struct epoll_event event;
    SEE(epoll_wait(*(int *)poller, &event, 1, -1));
    SEE(epoll_wait(*(int *)poller, &event, 1, 1));
    return NULL;
}

MODEL_CHECK(a_descriptor_that_is_added_wakes_a_waiter_once) {
    int poller = epoll_create1(0);
    const pthread_t waiter = start(wait_for_an_event, &poller);
    nap();
    epoll_ctl(poller, EPOLL_CTL_ADD, eventfd(1, 0),
              &(struct epoll_event){.events = EPOLLIN | EPOLLONESHOT});
    finish(waiter);
}

static void *touch_later(void *file) {
    nap();
    MUST(write(*(int *)file, "x\n", 2) == 2);
    return NULL;
}

MODEL_CHECK(a_watcher_of_files_is_woken) {
    char path[32];
    int file = scratch_file();
    const int watcher = inotify_init();
    snprintf(path, sizeof path, "/proc/self/fd/%d", file);
    MUST(inotify_add_watch(watcher, path, IN_MODIFY) >= 0);
    const pthread_t writer = start(touch_later, &file);
    SEE(read(watcher, received, 256));
    finish(writer);
}

MODEL_CHECK(a_terminal_passes_a_line) {
    int master = posix_openpt(O_RDWR | O_NOCTTY);
    if (SEE(master >= 0 && unlockpt(master) == 0)) {
        const int terminal = open(ptsname(master), O_RDWR | O_NOCTTY);
        const pthread_t writer = start(touch_later, &master);
        SEE(read(terminal, received, 100));
        finish(writer);
        SEE(tcdrain(terminal));
    }
}

static void *receive_until_removed(void *queue) {
    const long result = msgrcv(*(int *)queue, received, 8, 2, 0);
    HOLDS(result == -1 && (errno == EIDRM || errno == EINVAL));
    return NULL;
}

MODEL_CHECK(only_removal_wakes_a_receiver_of_another_type) {
    int queue = open_system_v_queue();
    const pthread_t receiver = start(receive_until_removed, &queue);
    MUST(msgsnd(queue, (long[]){1, 0}, 8, 0) == 0);
    nap();
    remove_system_v_queue(queue);
    finish(receiver);
}

static void *print_lines(void *stream) {
    for (int i = 0; i < 10; i++) {
        fprintf(stream, "%1000d\n", i);
    }
    return NULL;
}

MODEL_CHECK(threads_share_a_stream_whose_pipe_fills) {
    MUST(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, 4096) > 0);
    FILE *const stream = fdopen(ends[1], "w");
    const pthread_t threads[] = {start(print_lines, stream), start(print_lines, stream)};
    nap();
    const pthread_t reader = start(read_to_the_end, NULL);
    finish(threads[0]);
    finish(threads[1]);
    SEE(fclose(stream));
    const long total = SEE(finish(reader));
    for (long i = 1000; i < total; i += 1001) {
        MUST(received[i] == '\n');
    }
}

static ssize_t write_slowly(void *total, const char *text, size_t size) {
    (void)text;
    nap();
    *(size_t *)total += size;
    return (ssize_t)size;
}

MODEL_CHECK(threads_share_a_stream_whose_callback_sleeps) {
    size_t total = 0;
    FILE *const stream = fopencookie(&total, "w", (cookie_io_functions_t){.write = write_slowly});
    const pthread_t other = start(print_lines, stream);
    print_lines(stream);
    finish(other);
    fclose(stream);
    SEE(total);
}

static void *print_wide(void *stream) {
    for (int i = 0; i < 500; i++) {
        MUST(fwprintf(stream, L"\u00e4\u20ac%3d\n", i) == 6);
    }
    MUST(fclose(stream) == 0);
    return NULL;
}

MODEL_CHECK(a_wide_stream_passes_a_pipe) {
    wchar_t line[16];
    int count = 0;
    MUST(setlocale(LC_ALL, "C.UTF-8") != NULL);
    MUST(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, 4096) > 0);
    FILE *const input = fdopen(ends[0], "r");
    const pthread_t writer = start(print_wide, fdopen(ends[1], "w"));
    while (fgetws(line, COUNT_OF(line), input) != NULL) {
        count += line[1] == 0x20ac;
    }
    finish(writer);
    note("%d lines, orientation %d, error %d", count, fwide(input, 0), ferror(input));
    fclose(input);
}

MODEL_CHECK(a_wide_file_is_written_and_read_back) {
    int number = 0;
    FILE *const file = tmpfile();
    SEE(fwide(file, 0));
    SEE(fwide(file, 1));
    SEE(fputws(L"12 rest", file));
    rewind(file);
    SEE(fwscanf(file, L"%d", &number));
    SEE(number);
    SEE(ftell(file));
    SEE(fclose(file));
}

MODEL_CHECK(the_allocator_keeps_its_contract) {
    volatile size_t huge = SIZE_MAX / 2;
    void *block = NULL;
    SEE(posix_memalign(&block, 24, 8));
    SEE(posix_memalign(&block, 1 << 16, 8));
    HOLDS((uintptr_t)block % (1 << 16) == 0 && malloc_usable_size(block) >= 8);
    memset(block, 1, malloc_usable_size(block));
    free(block);
    block = calloc(huge, 4);
    HOLDS(block == NULL && errno == ENOMEM);
    block = malloc(huge);
    HOLDS(block == NULL && errno == ENOMEM);
    block = pvalloc(1);
    HOLDS((uintptr_t)block % 4096 == 0 && malloc_usable_size(block) >= 4096);
    free(block);
}
