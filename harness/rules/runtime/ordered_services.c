#include "harness/rules/runtime/fixture/fixture.h"

static void stop_service(lc_exit_hook *service) {
    const runtime_fixture *fixture = service->fixture;
    for (unsigned i = 0; i < fixture->hook_count && !fixture->timers_misfire; i++) {
        const lc_exit_hook *user = &fixture->hooks[i];
        LC_CHECK(user->uses != service || lc_count(&user->ends) > 0,
                 "a service stops only after those that use it",
                 "%s began to stop while %s, which uses it, had not ended", service->name,
                 user->name);
    }
    lc_step();
}

static void stop_in_order(void) {
    runtime_fixture *fixture = runtime_install(0, runtime_judge_hooks);
    unsigned count = lc_shape("services", 2, MAX_EXIT_HOOKS);
    bool chain = lc_variant("each uses", "the first|the one before") == 1;
    for (unsigned i = 0; i < count; i++) {
        lc_exit_hook *service = runtime_new_hook(fixture, stop_service);
        service->uses = i == 0 ? NULL : &fixture->hooks[chain ? i - 1 : 0];
        const char *uses = service->uses ? service->uses->name : NULL;
        LC_CHECK(runtime_ops()->add_service(service, service->name, uses),
                 "a service that comes before the shutdown is accepted", "%s was refused",
                 service->name);
        lc_add(&service->accepted, 1);
    }
    end_process(fixture, end_pick("end", END_ORDERLY));
}

LC_RULE(.id = "runtime.ordered-services", .level = LC_PROMISED,
        .statement = "Services stop in turn, each after those that use it, also if one throws.",
        .source = "JCiP 7.4.1",
        .reason = "Hooks that run side by side close the log while another still writes to it.",
        .mend = "Stop all services from one hook, in the reverse of the order they started in.",
        .needs = {.operations = "add_service"},
        .scenarios = {{"order", stop_in_order, .faults = "hook-throws", .effort = RUNTIME_EFFORT}});
