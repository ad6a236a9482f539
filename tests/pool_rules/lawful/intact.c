/* The kit of the broken pools, with no step replaced. */
#include "broken/pool/kit/kit.h"

LC_POOL_ADAPTER(.name = "intact",
                .promises = LC_DESTROY_DRAINS | LC_DESTROY_JOINS | LC_RETURNS_DROPPED |
                            LC_REJECTS_AFTER_SHUTDOWN | LC_BOUNDED | LC_FIFO | LC_TASKS_MAY_SUBMIT,
                KIT_BASICS, .wait_idle = kit_wait_idle, .shutdown = kit_shutdown,
                .await_termination = kit_await_termination, .resize = kit_resize,
                .shutdown_now = kit_shutdown_now, KIT_INTERRUPTS, .when_full = LC_FULL_BLOCKS);
