/* accept, connect and shutdown. */
#ifndef HARNESS_SCHED_MODEL_IO_SOCKETS_H
#define HARNESS_SCHED_MODEL_IO_SOCKETS_H

#include <sys/socket.h>

int accept_on(int listener, struct sockaddr *from, socklen_t *from_size, int flags,
              const void *site);
int connect_to(int descriptor, const struct sockaddr *to, socklen_t to_size, const void *site);
int shut_down(int descriptor, int how, const void *site);

#endif
