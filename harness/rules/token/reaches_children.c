#include "harness/rules/token/fixture/fixture.h"

static void check_live(void *token, const char *which) {
    LC_CHECK(!token_adapter()->is_cancelled(token), "a cancel goes down the tree, and only down",
             "it reached the token's %s", which);
}

static void down_only(void) {
    const lc_token_adapter *const target = token_adapter();
    void *const parent = token_create(NULL);
    void *const token = token_create(parent);
    void *const sibling = token_create(parent);
    void *const child = token_create(token);
    void *const gone = token_create(token);
    void *const other_child = token_create(token);
    void *const grandchild = token_create(child);
    target->destroy(gone);

    target->cancel(token, 1);
    token_await_cancel(child, "a cancel reaches each child");
    token_await_cancel(other_child, "a cancel reaches each child");
    token_await_cancel(grandchild, "a cancel reaches a grandchild");
    void *const late = token_create(token);
    token_await_cancel(late, "the child of a cancelled token is cancelled");
    lc_settle();
    check_live(parent, "parent");
    check_live(sibling, "sibling");

    target->cancel(parent, 2);
    token_await_cancel(sibling, "a cancel reaches each child");
    LC_CHECK(target->reason == NULL || !target->is_cancelled(token) || target->reason(token) == 1,
             "a cancelled child keeps its own reason", "its parent's cancel replaced it");
    lc_exercised();
    void *const leaves_first[] = {late, grandchild, other_child, child, sibling, token, parent};
    for (size_t i = 0; i < COUNT_OF(leaves_first); i++) {
        target->destroy(leaves_first[i]);
    }
}

typedef struct birth {
    void *parent;
    void *doomed; /* an older child to destroy first, or NULL */
    void *child;
} birth;

static lc_call_result make_child(void *argument) {
    birth *const self = argument;
    if (self->doomed != NULL) {
        token_adapter()->destroy(self->doomed);
    }
    self->child = token_create(self->parent);
    return LC_CALL_DONE;
}

static void born_during_cancel(void) {
    const lc_token_adapter *const target = token_adapter();
    void *const root = token_create(NULL);
    birth *const born = lc_new(sizeof *born);
    born->parent = lc_shape("depth", 1, 2) == 2 ? token_create(root) : root;
    born->doomed = lc_shape("destroyed", 0, 1) == 1 ? token_create(born->parent) : NULL;
    caller *const maker = token_hold(make_child, born);
    caller_allow(maker);
    target->cancel(root, 1);
    caller_await(maker, "a child can be made while its parent is cancelled");
    caller_finish(maker);
    token_await_cancel(born->child, "a child made during its parent's cancel is cancelled");
    lc_exercised();
    target->destroy(born->child);
    if (born->parent != root) {
        target->destroy(born->parent);
    }
    target->destroy(root);
}

static void generated(void) { token_check_history("create_child destroy"); }

LC_RULE(.id = "token.reaches-children", .level = LC_PROMISED,
        .statement =
            "A cancel reaches all descendants, also those made meanwhile, and no parent or "
            "sibling.",
        .source = "Ops",
        .reason = "A subtask that starts just as its request is cancelled would run on unowned.",
        .mend = "Link the child and read the parent's state under the lock that cancel holds.",
        .needs = {.operations = "create_child", .no_limits = LC_ONE_PER_PROCESS},
        .scenarios = {
            {"down-only", down_only, .effort = 10},
            {"born-during-cancel", born_during_cancel, .needs = {.no_limits = LC_OWNER_THREAD_ONLY},
             .effort = 200},
            LC_GENERATED(generated, .needs = {.no_limits = LC_OWNER_THREAD_ONLY}, .effort = 100)});
