/* Making, connecting and closing descriptors. */
#include "harness/sched/model/io/descriptors.h"
#include "harness/sched/entry/entry.h"
#include "harness/sched/model/io/making.h"
#include "harness/sched/model/io/sockets.h"

#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <unistd.h>

/* Makes the real call unless a fault refuses it, and shows `note` what that returned. */
#define MADE(name, arguments, note, ...)                               \
    (may_make_descriptor(#name, CALLER)                                \
         ? note(OWN_CALL(REAL(name) arguments), ##__VA_ARGS__, CALLER) \
         : -1)

INTERPOSE int pipe(int ends[2]) { return MADE(pipe, (ends), note_pair, ends); }

INTERPOSE int pipe2(int ends[2], int flags) { return MADE(pipe2, (ends, flags), note_pair, ends); }

INTERPOSE int socketpair(int domain, int type, int protocol, int ends[2]) {
    return MADE(socketpair, (domain, type, protocol, ends), note_pair, ends);
}

INTERPOSE int socket(int domain, int type, int protocol) {
    return MADE(socket, (domain, type, protocol), note_socket, domain);
}

INTERPOSE int eventfd(unsigned count, int flags) {
    return MADE(eventfd, (count, flags), note_descriptor);
}

INTERPOSE int epoll_create(int size) { return MADE(epoll_create, (size), note_descriptor); }

INTERPOSE int epoll_create1(int flags) { return MADE(epoll_create1, (flags), note_descriptor); }

INTERPOSE int signalfd(int descriptor, const sigset_t *set, int flags) {
    return descriptor >= 0 ? OWN_CALL(REAL(signalfd)(descriptor, set, flags))
                           : MADE(signalfd, (descriptor, set, flags), note_signal_descriptor);
}

INTERPOSE int dup(int descriptor) {
    return may_make_descriptor("dup", CALLER)
               ? note_duplicate(descriptor, OWN_CALL(REAL(dup)(descriptor)), CALLER)
               : -1;
}

INTERPOSE int close(int descriptor) { return close_descriptor(descriptor, CALLER); }

INTERPOSE int shutdown(int descriptor, int how) { return shut_down(descriptor, how, CALLER); }

INTERPOSE int accept(int listener, __SOCKADDR_ARG from, socklen_t *from_size) {
    return accept_on(listener, from.__sockaddr__, from_size, 0, CALLER);
}

INTERPOSE int accept4(int listener, __SOCKADDR_ARG from, socklen_t *from_size, int flags) {
    return accept_on(listener, from.__sockaddr__, from_size, flags, CALLER);
}

INTERPOSE int connect(int descriptor, __CONST_SOCKADDR_ARG to, socklen_t to_size) {
    return connect_to(descriptor, to.__sockaddr__, to_size, CALLER);
}
