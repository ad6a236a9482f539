/* Plain blocking calls, which pthread_cancel ends. The channel is the descriptor plus one. */
#include <lastcall/io.h>

#include <pthread.h>
#include <unistd.h>

static void *open_channel(int descriptor) { return (void *)(intptr_t)(descriptor + 1); }
static int descriptor_of(void *channel) { return (int)(intptr_t)channel - 1; }
static void destroy(void *channel) { close(descriptor_of(channel)); }
static void *current_thread(void) { return (void *)pthread_self(); }

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    return read(descriptor_of(channel), buffer, size) < 0 ? LC_IO_FAILED : LC_IO_DONE;
}

static lc_io_result write_some(void *channel, const void *bytes, size_t size) {
    return write(descriptor_of(channel), bytes, size) < 0 ? LC_IO_FAILED : LC_IO_DONE;
}

static void cancel(void *channel, void *thread) {
    (void)channel;
    pthread_cancel((pthread_t)thread);
}

LC_IO_ADAPTER(.name = "pthread-cancel", .promises = LC_TAKES_PIPES | LC_CANCEL_IS_KEPT,
              .open = open_channel, .destroy = destroy, .read = read_some, .write = write_some,
              .cancel = cancel, .current_thread = current_thread);
