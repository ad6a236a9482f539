#include "tests/model/sequences/sequence.h"

#include <sys/signalfd.h>

enum { SIGNALS = 6 };

static int signal_at(int index) {
    const int numbers[SIGNALS] = {SIGUSR1, SIGALRM, SIGPIPE, SIGSEGV, SIGRTMIN, SIGRTMAX - 2};
    return numbers[index];
}

int draw_signal(void) { return signal_at(draw(SIGNALS)); }

static sigset_t draw_set(void) {
    sigset_t set = set_of(0);
    const int bits = draw(1 << SIGNALS);
    for (int i = 0; i < SIGNALS; i++) {
        if (bits >> i & 1) {
            sigaddset(&set, signal_at(i));
        }
    }
    return set;
}

/* The dealer blocks them all, and so does each new player. */
void prepare_signals(void) {
    for (int i = 0; i < SIGNALS; i++) {
        record(signal_at(i), 0);
        block(signal_at(i));
    }
}

bool has_one_taker(int number) {
    int takers = 0;
    for (int i = 0; i < PLAYERS; i++) {
        takers += !(players[i].blocked >> (number - 1) & 1);
    }
    return takers <= 1;
}

MOVE(change_mask) {
    const sigset_t set = draw_set();
    SEE(pthread_sigmask(draw(3), &set, NULL));
}

MOVE(unblock_one) { SEE(sigrelse(draw_signal())); }

MOVE(change_action) {
    const int number = draw_signal();
    struct sigaction action = {.sa_sigaction = record_signal, .sa_mask = draw_set()};
    action.sa_flags = SA_SIGINFO | (draw(2) ? SA_NODEFER : 0);
    action.sa_flags |= draw(2) ? SA_RESTART : 0;
    if (draw(4) == 0) {
        action.sa_handler = SIG_IGN;
    }
    struct sigaction old;
    SEE(sigaction(number, &action, &old));
    note("was ignored %d, flags %x, mask %lx", old.sa_handler == SIG_IGN, old.sa_flags,
         bits_of(&old.sa_mask));
}

MOVE(raise_one) { SEE(raise(draw_signal())); }

MOVE(signal_a_player) {
    const player *const to = &players[draw(PLAYERS)];
    const int number = draw_signal();
    SEE(draw(2) ? pthread_kill(to->thread, number) : tgkill(getpid(), to->id, number));
}

MOVE(queue_for_a_player) {
    const player *const to = &players[draw(PLAYERS)];
    const int number = draw_signal();
    SEE(pthread_sigqueue(to->thread, number, VALUE(draw(100))));
}

MOVE(signal_the_process) {
    const int number = draw_signal();
    if (has_one_taker(number)) {
        SEE(draw(2) ? kill(getpid(), number) : sigqueue(getpid(), number, VALUE(draw(100))));
    }
}

MOVE(take_a_signal) {
    siginfo_t info;
    const sigset_t set = draw_set();
    if (SEE(sigtimedwait(&set, &info, SPAN(50 * MICROSECOND * draw(2)))) > 0) {
        see_info(&info);
    }
}

MOVE(read_signals) {
    struct signalfd_siginfo records[2];
    const sigset_t set = draw_set();
    const int source = signalfd(-1, &set, SFD_NONBLOCK);
    const long size = SEE(read(source, records, sizeof records));
    for (long i = 0; i < size / (long)sizeof records[0]; i++) {
        note("signal %u, code %d, value %d", records[i].ssi_signo, records[i].ssi_code,
             records[i].ssi_int);
    }
    close(source);
}

MOVE(wait_under_a_mask) {
    const sigset_t set = draw_set();
    const struct timespec limit = span(50 * MICROSECOND * draw(2));
    SEE(draw(2) ? ppoll(NULL, 0, &limit, &set) : pselect(0, NULL, NULL, NULL, &limit, &set));
}
