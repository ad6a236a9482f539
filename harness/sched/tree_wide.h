/*
 * Marks a variable that all processes of a program share once it has started a second. It may hold
 * no pointer that another process would follow, and only the holder of the turn touches it.
 */
#ifndef HARNESS_SCHED_TREE_WIDE_H
#define HARNESS_SCHED_TREE_WIDE_H

#define TREE_WIDE __attribute__((section("lc_tree")))

/* Each file's part ends on a page, so shared memory can take the section's place. */
__asm__(".pushsection lc_tree, \"aw\"\n.subsection 1\n.balign 4096\n.popsection\n");

#endif
