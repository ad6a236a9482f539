#include "harness/sched/model/stopping/addressee.h"

#include "harness/sched/model/signals/actions.h"
#include "harness/sched/model/signals/sending.h"
#include "harness/sched/turns/doors.h"

static sweep_run *this_run(void) { return &sched.record->sweep.run; }

static int stop_signal(void) { return sched.record->sweep.terms.stop_signal; }

static void in_process(member *host, void (*errand)(void *parcel), void *parcel, size_t size) {
    if (host == own_member) {
        errand(parcel);
    } else if (!host->is_stopped) {
        tree_visit(host, errand, parcel, size);
    }
}

void in_each_process(void (*errand)(void *parcel), void *parcel, size_t size) {
    if (own_member == NULL) {
        errand(parcel);
        return;
    }
    EACH_MEMBER(each) { in_process(each, errand, parcel, size); }
}

bool heeds_stop_signal(void) {
    bool is_blocked = false;
    for (unsigned i = 0; i < sched.live_count; i++) {
        is_blocked |= (signal_state_of(sched.live[i])->mask & bit_of(stop_signal())) != 0;
    }
    return is_blocked || fate_of_signal(stop_signal()) != SIGNAL_ACTS_ON_PROCESS;
}

static void ask_if_it_heeds(void *heeds) {
    *(bool *)heeds = heeds_stop_signal();
    publish_standing();
}

static member *oldest_member(void) {
    member *found = NULL;
    EACH_MEMBER(each) { found = found == NULL || each->id < found->id ? each : found; }
    return found;
}

/* Of a pipeline's children, any may be the one with a handler. */
static unsigned first_to_heed(member *from) {
    const unsigned id = from->id;
    bool heeds = false;
    in_process(from, ask_if_it_heeds, &heeds, sizeof heeds);
    unsigned found = heeds ? id : 0;
    EACH_MEMBER(each) {
        if (found == 0 && each->parent_id == id && from->stands.awaits_child) {
            found = first_to_heed(each);
        }
    }
    return found;
}

static unsigned pick_addressee(void) {
    if (own_member == NULL) {
        return ROOT_ID;
    }
    const unsigned heeder = first_to_heed(oldest_member());
    return heeder != 0 ? heeder : oldest_member()->id;
}

static void take_signal(void *unused) {
    (void)unused;
    signal_from_outside(NULL, stop_signal());
    publish_standing();
}

void send_to_addressee(const thread *self) {
    if (this_run()->addressee == 0) {
        this_run()->addressee = pick_addressee();
    }
    member *const addressee = own_member != NULL ? member_with_id(this_run()->addressee) : NULL;
    if (addressee == own_member) {
        signal_from_outside(self, stop_signal());
    } else if (addressee != NULL && addressee->is_stopped) {
        KERNEL(kill, addressee->pid, stop_signal());
    } else if (addressee != NULL) {
        tree_visit(addressee, take_signal, &(char){0}, 0);
    }
}

bool addressee_lives(void) {
    return this_run()->addressee != 0 &&
           (own_member == NULL || member_with_id(this_run()->addressee) != NULL);
}

bool takes_run_with_it(const member *gone, int status) {
    if (gone->id == ROOT_ID) {
        return false;
    }
    this_run()->status = status;
    return status != 0;
}

void end_wrapper(void) {
    this_run()->status = stop_signal();
    tree_end();
    KERNEL(exit_group, 0);
    __builtin_unreachable();
}
