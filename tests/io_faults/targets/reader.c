/*
 * Cancels a read with the nudge that $NUDGE names. Unless $AWAITS_SILENCE is set it reads only
 * what has arrived, so that nothing but stuck-io can block it.
 */
#include "../nudges.h"

#include <lastcall/io.h>

#include <stdlib.h>
#include <sys/ioctl.h>

static int socket_in_use;

static void *open_channel(int descriptor) {
    socket_in_use = descriptor;
    return &socket_in_use;
}

static void destroy(void *channel) { close(*(const int *)channel); }
static void *current_thread(void) { return (void *)pthread_self(); }

static lc_io_result read_some(void *channel, void *buffer, size_t size) {
    int waiting = 0;
    ioctl(*(const int *)channel, FIONREAD, &waiting);
    if (waiting == 0 && getenv("AWAITS_SILENCE") == NULL) {
        return LC_IO_FAILED;
    }
    return read(*(const int *)channel, buffer, size) < 0 ? LC_IO_FAILED : LC_IO_DONE;
}

static void cancel(void *channel, void *thread) {
    const char *chosen = getenv("NUDGE");
    apply_nudge(chosen != NULL ? (nudge)(*chosen - '0') : SHUT_DOWN, *(const int *)channel,
                (pthread_t)thread);
}

LC_IO_ADAPTER(.name = "reader", .open = open_channel, .destroy = destroy, .read = read_some,
              .cancel = cancel, .current_thread = current_thread);
