/* Calls that the model leaves to the kernel, and that pools make so often that a trap would show.
 */
#include "harness/sched/entry/entry.h"

#include <stdarg.h>
#include <sys/prctl.h>

INTERPOSE int pthread_setname_np(pthread_t handle, const char *name) {
    return OWN_CALL(REAL(pthread_setname_np)(handle, name));
}

INTERPOSE int prctl(int option, ...) {
    unsigned long with[4];
    va_list arguments;
    va_start(arguments, option);
    for (size_t i = 0; i < COUNT_OF(with); i++) {
        with[i] = va_arg(arguments, unsigned long);
    }
    va_end(arguments);
    if (option == PR_SET_SYSCALL_USER_DISPATCH && controlled_thread() != NULL) {
        refuse_call("prctl, to trap its own system calls");
    }
    return OWN_CALL(REAL(prctl)(option, with[0], with[1], with[2], with[3]));
}
