#include "tests/model/kit/signals.h"

enum { MOST_RECORDS = 256 };

_Thread_local const char *thread_role __attribute__((tls_model("initial-exec"))) = "main";

static struct {
    siginfo_t info;
    unsigned long mask;
    const char *role;
} records[MOST_RECORDS];
static atomic_int begun, recorded;
static int seen;

sigset_t set_of(int number) {
    sigset_t set;
    sigemptyset(&set);
    MUST(number == 0 || sigaddset(&set, number) == 0);
    return set;
}

void block(int number) { MUST(pthread_sigmask(SIG_BLOCK, ONLY(number), NULL) == 0); }

void unblock(int number) { MUST(pthread_sigmask(SIG_UNBLOCK, ONLY(number), NULL) == 0); }

unsigned long bits_of(const sigset_t *set) {
    unsigned long bits = 0;
    memcpy(&bits, set, sizeof bits);
    return bits;
}

unsigned long blocked_now(void) {
    sigset_t set = set_of(0);
    MUST(pthread_sigmask(SIG_BLOCK, NULL, &set) == 0);
    return bits_of(&set);
}

unsigned long pending_now(void) {
    sigset_t set = set_of(0);
    MUST(sigpending(&set) == 0);
    return bits_of(&set);
}

void see_masks(void) { note("blocked %lx, pending %lx", blocked_now(), pending_now()); }

void see_info(const siginfo_t *info) {
    const int code = info->si_code;
    const bool is_child = info->si_signo == SIGCHLD && code > 0;
    const bool has_sender = is_child || (code <= 0 && code != SI_TIMER);
    const bool has_value = code < 0 && code != SI_TKILL;
    const char *const sender = info->si_pid == getpid() ? "this process" : "another process";
    note("signal %d, code %d, errno %d, from %s, value %d", info->si_signo, code, info->si_errno,
         !has_sender                                     ? "the kernel"
         : info->si_pid == 0 || info->si_uid != getuid() ? "a stranger"
                                                         : sender,
         is_child    ? info->si_status
         : has_value ? info->si_value.sival_int
                     : 0);
}

void see_taken(int number) {
    siginfo_t info;
    MUST(TEMP_FAILURE_RETRY(sigwaitinfo(ONLY(number), &info)) == number);
    see_info(&info);
}

void handle(int number, void (*handler)(int), int flags) {
    MUST(sigaction(number, &(struct sigaction){.sa_handler = handler, .sa_flags = flags}, NULL) ==
         0);
}

void record_signal(int number, siginfo_t *info, void *context) {
    MUST(number == info->si_signo && context != NULL);
    const int slot = begun++ % MOST_RECORDS;
    records[slot].info = *info;
    records[slot].mask = blocked_now();
    records[slot].role = thread_role;
    recorded++;
}

void record(int number, int flags) {
    const struct sigaction action = {.sa_sigaction = record_signal, .sa_flags = SA_SIGINFO | flags};
    MUST(sigaction(number, &action, NULL) == 0);
}

int recorded_count(void) { return recorded; }

void await_recorded(int count) {
    while (recorded < count) {
        nap();
    }
}

void see_recorded(void) {
    note("%d caught", recorded - seen);
    for (; seen < recorded; seen++) {
        note("on %s under mask %lx:", records[seen % MOST_RECORDS].role,
             records[seen % MOST_RECORDS].mask);
        see_info(&records[seen % MOST_RECORDS].info);
    }
}

static thread_body *interrupted_body;
static atomic_bool has_returned;

static void *call_body(void *unused) {
    interrupted_body(NULL);
    has_returned = true;
    return unused;
}

void interrupt(thread_body *body, int flags) {
    record(SIGUSR1, flags);
    interrupted_body = body;
    has_returned = false;
    const pthread_t thread = start(call_body, NULL);
    for (nap(); !has_returned; nap()) {
        pthread_kill(thread, SIGUSR1);
    }
    finish(thread);
}
