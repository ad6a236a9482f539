#include "harness/rules/io/line.h"

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

/* A write is larger than the buffer, so it blocks even where poll has found room. */
enum { READ_SIZE = 8, BUFFER_SIZE = 4096, WRITE_SIZE = 1 << 17 };

static const char payload[WRITE_SIZE];

static bool offers(io_call call) {
    const lc_io_adapter *io = io_adapter();
    const bool offered[] = {[IO_READ] = io->read != NULL,
                            [IO_WRITE] = io->write != NULL,
                            [IO_ACCEPT] = io->accept != NULL,
                            [IO_CONNECT] = io->connect != NULL};
    return offered[call];
}

static const char *const call_names[] = {"read", "write", "accept", "connect"};

/* A shape over the calls that the adapter has. */
static io_call pick_call(void) {
    io_call calls[COUNT_OF(call_names)] = {IO_READ};
    size_t count = 0;
    char *labels = lc_new(sizeof "|read|write|accept|connect");
    char *end = labels;
    for (io_call call = IO_READ; call <= IO_CONNECT; call++) {
        if (offers(call)) {
            calls[count++] = call;
            end = stpcpy(stpcpy(end, "|"), call_names[call]);
        }
    }
    return calls[lc_variant("call", labels + 1)];
}

static int new_socket(int flags) { return socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC | flags, 0); }

/* With no backlog, one waiting client fills it. The kernel picks an unused abstract address. */
static int new_listener(line *wire) {
    const int listener = new_socket(0);
    struct sockaddr *address = (struct sockaddr *)&wire->address;
    wire->address.sun_family = AF_UNIX;
    wire->address_length = sizeof wire->address;
    if (bind(listener, address, sizeof(sa_family_t)) != 0 || listen(listener, 0) != 0 ||
        getsockname(listener, address, &wire->address_length) != 0) {
        close(listener);
        return -1;
    }
    return listener;
}

static bool add_client(line *wire) {
    wire->client = new_socket(SOCK_NONBLOCK);
    return connect(wire->client, (struct sockaddr *)&wire->address, wire->address_length) == 0;
}

static void fill(int descriptor) {
    const int flags = fcntl(descriptor, F_GETFL);
    fcntl(descriptor, F_SETFL, flags | O_NONBLOCK);
    while (write(descriptor, payload, BUFFER_SIZE) > 0) {
    }
    fcntl(descriptor, F_SETFL, flags);
}

static bool make_stream(line *wire) {
    const bool is_pipe = lc_promises(LC_TAKES_PIPES) && lc_variant("over", "socket|pipe") == 1;
    const bool writes = wire->call == IO_WRITE;
    int ends[2];
    if ((is_pipe ? pipe2(ends, O_CLOEXEC)
                 : socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends)) != 0) {
        return false;
    }
    wire->descriptor = ends[writes ? 1 : 0];
    wire->peer = ends[writes ? 0 : 1];
    if (writes && is_pipe) {
        fcntl(wire->descriptor, F_SETPIPE_SZ, BUFFER_SIZE);
    } else if (writes) {
        setsockopt(wire->descriptor, SOL_SOCKET, SO_SNDBUF, &(int){BUFFER_SIZE}, sizeof(int));
    }
    if (writes && lc_variant("buffer", "full|empty") == 0) {
        fill(wire->descriptor);
    }
    return true;
}

static bool make_descriptors(line *wire) {
    if (wire->call == IO_ACCEPT) {
        wire->descriptor = new_listener(wire);
    } else if (wire->call == IO_CONNECT) {
        wire->peer = new_listener(wire);
        wire->descriptor = wire->peer >= 0 && add_client(wire) ? new_socket(0) : -1;
    } else {
        return make_stream(wire);
    }
    return wire->descriptor >= 0;
}

static void close_once(int *descriptor) {
    if (*descriptor >= 0) {
        close(*descriptor);
        *descriptor = -1;
    }
}

static void call_open(void *argument) {
    line *wire = argument;
    wire->channel = io_adapter()->open(wire->descriptor);
}

line *line_open(void) {
    line *wire = lc_new(sizeof *wire);
    *wire = (line){.call = pick_call(), .descriptor = -1, .peer = -1, .client = -1};
    signal(SIGPIPE, SIG_IGN);
    const bool made = make_descriptors(wire);
    lc_aside(true);
    if (made) {
        lc_try(call_open, wire);
    }
    lc_aside(false);
    if (wire->channel == NULL) {
        lc_not_applicable(made ? "open always failed" : "this system gives no AF_UNIX sockets");
        close_once(&wire->descriptor);
        close_once(&wire->peer);
        close_once(&wire->client);
        return NULL;
    }
    return wire;
}

lc_io_result line_call(const line *wire) {
    const lc_io_adapter *io = io_adapter();
    if (wire->call == IO_READ) {
        char buffer[READ_SIZE];
        return io->read(wire->channel, buffer, sizeof buffer);
    }
    if (wire->call == IO_WRITE) {
        return io->write(wire->channel, payload, sizeof payload);
    }
    if (wire->call == IO_CONNECT) {
        return io->connect(wire->channel, (const struct sockaddr *)&wire->address,
                           wire->address_length);
    }
    int accepted = -1;
    const lc_io_result result = io->accept(wire->channel, &accepted);
    if (result == LC_IO_DONE) {
        close_once(&accepted);
    }
    return result;
}

void line_answer(line *wire) {
    if (wire->call == IO_READ) {
        (void)!write(wire->peer, payload, READ_SIZE);
    } else if (wire->call == IO_ACCEPT) {
        add_client(wire);
    } else if (wire->call == IO_CONNECT) {
        close(accept(wire->peer, NULL, NULL));
    }
}

void line_hang_up(line *wire) {
    if (wire->call == IO_ACCEPT && wire->client < 0) {
        add_client(wire); /* a listener has no peer to lose */
    }
    close_once(&wire->peer);
}

void line_destroy(line *wire) {
    lc_faults_enabled(false);
    close_once(&wire->peer);
    close_once(&wire->client);
    lc_aside(true);
    lc_expect("destroy returns");
    io_adapter()->destroy(wire->channel);
    lc_expect(NULL);
}

const char *line_call_name(const line *wire) { return call_names[wire->call]; }

const char *io_result_name(lc_io_result result) {
    static const char *const names[] = {"LC_IO_DONE", "LC_IO_CANCELLED", "LC_IO_CLOSED",
                                        "LC_IO_FAILED"};
    return (size_t)result < COUNT_OF(names) ? names[result] : "an unknown result";
}
