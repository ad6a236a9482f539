#include "harness/rules/io/fixture/line.h"

static const char *validate(void) {
    const lc_io_adapter *io = io_adapter();
    const bool blocks =
        io->read != NULL || io->write != NULL || io->accept != NULL || io->connect != NULL;
    const bool some_channel = blocks || io->open != NULL || io->cancel != NULL || io->close != NULL;
    const bool some_selector = io->create_selector != NULL || io->select != NULL ||
                               io->wakeup != NULL || io->close_selector != NULL;
    if (some_channel && (io->open == NULL || io->destroy == NULL || !blocks)) {
        return "a channel needs .open, .destroy and one of .read, .write, .accept and .connect";
    }
    if (some_selector && (io->create_selector == NULL || io->destroy_selector == NULL ||
                          io->select == NULL || io->wakeup == NULL)) {
        return "a selector needs .create_selector, .destroy_selector, .select and .wakeup";
    }
    return some_channel || some_selector
               ? NULL
               : "it has no operations: give a channel's .open and others, or a selector's";
}

#define OPERATION(field) LC_OPTIONAL(lc_io_adapter, field)

static const lc_operation operations[] = {OPERATION(open),
                                          OPERATION(destroy),
                                          OPERATION(read),
                                          OPERATION(write),
                                          OPERATION(accept),
                                          OPERATION(connect),
                                          OPERATION(cancel),
                                          OPERATION(current_thread),
                                          OPERATION(close),
                                          OPERATION(create_selector),
                                          OPERATION(destroy_selector),
                                          OPERATION(select),
                                          OPERATION(wakeup),
                                          OPERATION(close_selector),
                                          {0}};

static const lc_flag_name promises[] = {
    LC_FLAG_NAME(LC_TAKES_PIPES), LC_FLAG_NAME(LC_CANCEL_IS_KEPT),   LC_FLAG_NAME(LC_CANCEL_CLOSES),
    LC_FLAG_NAME(LC_TAKES_TCP),   LC_FLAG_NAME(LC_REPORTS_SHORTAGE), {0}};

LC_KIND(.name = "io",
        .summary = "blocking socket and pipe I/O that can be cancelled, and selectors",
        .adapter_size = sizeof(lc_io_adapter), .operations = operations, .promises = promises,
        .validate = validate);
