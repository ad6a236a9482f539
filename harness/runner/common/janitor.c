#include "harness/runner/common/janitor.h"

#include "base/memory.h"
#include "harness/runner/common/clock.h"
#include "harness/runner/common/files.h"
#include "harness/runner/common/message.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum { GRACE_MS = 2000, POLL_US = 5000 };

typedef struct greeting {
    int error; /* why there is no folder, or 0 */
    char folder[PATH_MAX];
} greeting;

typedef struct child_list {
    pid_t *ids;
    size_t count;
} child_list;

static greeting scratch;
static int channel = -1; /* carries the id of a new child, or the negated id of one that ended */
static pid_t janitor;

static child_list listen_until_hangup(int socket) {
    child_list children = {0};
    pid_t id = 0;
    while (recv(socket, &id, sizeof id, 0) == (ssize_t)sizeof id) {
        if (id > 0) {
            children.ids = xreallocarray(children.ids, children.count + 1, sizeof id);
            children.ids[children.count++] = id;
        }
        for (size_t i = 0; id < 0 && i < children.count; i++) {
            if (children.ids[i] == -id) {
                children.ids[i] = children.ids[--children.count];
            }
        }
    }
    return children;
}

void kill_session(pid_t leader) {
    DIR *all = opendir("/proc");
    if (all == NULL) {
        return;
    }
    for (const struct dirent *entry = readdir(all); entry != NULL; entry = readdir(all)) {
        const pid_t id = (pid_t)strtol(entry->d_name, NULL, 10);
        if (id > 0 && getsid(id) == leader) {
            kill(id, SIGKILL);
        }
    }
    closedir(all);
}

/* Signals each child's group, or the child if it leads none. Drops those that are gone. */
static void signal_children(child_list *children, int number) {
    size_t kept = 0;
    for (size_t i = 0; i < children->count; i++) {
        if (kill(-children->ids[i], number) == 0 || kill(children->ids[i], number) == 0) {
            children->ids[kept++] = children->ids[i];
        }
    }
    children->count = kept;
}

static void end_children(child_list *children) {
    signal_children(children, SIGTERM);
    signal_children(children, SIGCONT);
    const uint64_t deadline = monotonic_ms() + GRACE_MS;
    while (children->count > 0 && monotonic_ms() < deadline) {
        usleep(POLL_US);
        signal_children(children, 0);
    }
    for (size_t i = 0; i < children->count; i++) {
        kill_session(children->ids[i]);
    }
    signal_children(children, SIGKILL);
}

/* Whoever reads lastcall's output must not have to wait for the janitor too. */
static void detach(int socket) {
    sigset_t all;
    sigfillset(&all);
    sigprocmask(SIG_SETMASK, &all, NULL);
    setsid();
    prctl(PR_SET_NAME, "lc-janitor");
    dup2(socket, STDIN_FILENO);
    closefrom(STDOUT_FILENO);
}

static _Noreturn void serve(int socket, const char *parent_folder) {
    detach(socket);
    snprintf(scratch.folder, sizeof scratch.folder, "%s/lastcall-XXXXXX", parent_folder);
    scratch.error = mkdtemp(scratch.folder) != NULL ? 0 : errno;
    send(STDIN_FILENO, &scratch, sizeof scratch, MSG_NOSIGNAL);
    if (scratch.error == 0) {
        child_list children = listen_until_hangup(STDIN_FILENO);
        end_children(&children);
        remove_tree(scratch.folder);
    }
    _exit(0);
}

static void dismiss_janitor(void) {
    close(channel);
    while (waitpid(janitor, NULL, 0) < 0 && errno == EINTR) {
    }
}

static void start_janitor(void) {
    const char *chosen = getenv("TMPDIR");
    char *parent_folder = absolute_path(chosen != NULL && chosen[0] != '\0' ? chosen : "/tmp");
    int ends[2];
    if (socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends) != 0) {
        die(STATUS_NO_VERDICT, "cannot make a socket: %s", strerror(errno));
    }
    janitor = fork();
    if (janitor < 0) {
        die(STATUS_NO_VERDICT, "cannot start a process: %s", strerror(errno));
    }
    if (janitor == 0) {
        close(ends[0]);
        serve(ends[1], parent_folder);
    }
    close(ends[1]);
    channel = ends[0];
    atexit(dismiss_janitor);
    if (recv(channel, &scratch, sizeof scratch, 0) != (ssize_t)sizeof scratch) {
        scratch.error = ECHILD;
    }
    if (scratch.error != 0) {
        die(STATUS_NO_VERDICT,
            "cannot make a temporary folder in %s: %s. Set TMPDIR to a folder that you can write.",
            parent_folder, strerror(scratch.error));
    }
    free(parent_folder);
}

const char *scratch_folder(void) {
    if (channel < 0) {
        start_janitor();
    }
    return scratch.folder;
}

char *scratch_path(const char *suffix) {
    static unsigned made;
    return xasprintf("%s/%06u%s", scratch_folder(), made++, suffix);
}

void janitor_watch(pid_t child) { send(channel, &child, sizeof child, MSG_NOSIGNAL); }

void janitor_forget(pid_t child) { janitor_watch(-child); }
