/* Two broken pools that replace different steps of the kit link into one pool with two defects. */
#include "tests/defects/support.h"

static const struct {
    const char *target;
    const char *rule;
} mistakes[] = {
    {"pool/lost-wakeup", "pool.runs-accepted"},
    {"pool/newest-first", "pool.respects-size"},
    {"pool/wakes-one-waiter", "pool.wait-idle"},
    {"pool/waits-once", "pool.wait-idle"},
    {"pool/ignores-failed-start", "pool.no-thread"},
    {"pool/quits-with-backlog", "pool.destroy-drains"},
    {"process/destroys-locked-mutex", "pool.destroy-drains"},
};

static const char adapter[] =
    "#include \"broken/pool/kit/kit.h\"\n"
    "LC_POOL_ADAPTER(.name = \"pair\", .promises = LC_FIFO | LC_DESTROY_DRAINS, KIT_BASICS,\n"
    "                .wait_idle = kit_wait_idle);\n";

static const char *without_its_adapter(const char *folder, size_t mistake) {
    return put_file(folder, text_of("mistake-%zu.c", mistake),
                    text_of("#define lastcall_adapter unused_%zu\n#include \"broken/%s.c\"\n",
                            mistake, mistakes[mistake].target));
}

TEST(each_pair_of_mistakes_gives_the_two_defects_that_they_give_alone) {
    const char *folder = temp_folder();
    const char *pool = put_file(folder, "pair.c", adapter);
    const char *sources[COUNT_OF(mistakes)];
    const char *alone[COUNT_OF(mistakes)];
    for (size_t i = 0; i < COUNT_OF(mistakes); i++) {
        sources[i] = without_its_adapter(folder, i);
        alone[i] = defect_ids(
            AUDIT("run", BRIEFLY, "--rule", mistakes[i].rule, pool, sources[i], WITH_KIT), 1);
        for (size_t j = 0; j < i; j++) {
            const char *rules = text_of("%s,%s", mistakes[i].rule, mistakes[j].rule);
            const char *both = defect_ids(
                AUDIT("run", BRIEFLY, "--rule", rules, pool, sources[i], sources[j], WITH_KIT), 2);
            CHECK_CONTAINS(both, alone[i]);
            CHECK_CONTAINS(both, alone[j]);
        }
    }
}
