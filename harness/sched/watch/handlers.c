#include "harness/sched/watch/handlers.h"

#include "base/macros.h"
#include "base/random.h"
#include "harness/sched/real.h"

#ifdef __x86_64__
enum { HAS_RESTORER = 0x04000000 };

/* Unwinders know a signal frame by these very bytes, where no table covers them, and gdb by the
 * name. */
__asm__(".pushsection .text\n"
        "nop\n"
        ".globl __restore_rt\n"
        ".hidden __restore_rt\n"
        "__restore_rt:\n"
        "movq $15, %rax\n"
        "syscall\n"
        ".popsection\n");
#endif

static kernel_action with_restorer(kernel_action action) {
#ifdef __x86_64__
    action.flags |= HAS_RESTORER;
    action.restorer = return_from_handler;
#endif
    return action;
}

kernel_action action_from_libc(const struct sigaction *action) {
    return with_restorer((kernel_action){.handler = action->sa_handler,
                                         .flags = (unsigned)action->sa_flags,
                                         .mask = *(const uint64_t *)&action->sa_mask});
}

struct sigaction action_for_libc(const kernel_action *action) {
    struct sigaction shown = {.sa_handler = action->handler, .sa_flags = (int)action->flags};
    *(uint64_t *)&shown.sa_mask = action->mask;
    return shown;
}

long install_handler(int number, void (*handler)(int, siginfo_t *, void *), unsigned long flags,
                     uint64_t mask) {
    const kernel_action action = with_restorer(
        (kernel_action){.informed_handler = handler, .flags = flags | SA_SIGINFO, .mask = mask});
    return KERNEL(rt_sigaction, number, &action, NULL, sizeof mask);
}

const void *program_counter_of(const ucontext_t *context) {
#if defined(__x86_64__)
    return (const void *)context->uc_mcontext.gregs[REG_RIP];
#elif defined(__aarch64__)
    return (const void *)context->uc_mcontext.pc;
#else
    (void)context;
    return NULL;
#endif
}

uint64_t hash_of_registers(const ucontext_t *context) {
    uint64_t hash = 0;
#if defined(__x86_64__)
    for (int i = 0; i < REG_RIP; i++) {
        hash = hash_mix(hash, (uint64_t)context->uc_mcontext.gregs[i]);
    }
#elif defined(__aarch64__)
    for (size_t i = 0; i < COUNT_OF(context->uc_mcontext.regs); i++) {
        hash = hash_mix(hash, context->uc_mcontext.regs[i]);
    }
#else
    (void)context;
#endif
    return hash;
}
