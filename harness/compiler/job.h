/* What a command line asks of gcc or clang. */
#ifndef HARNESS_COMPILER_JOB_H
#define HARNESS_COMPILER_JOB_H

#include "harness/runner/common/words.h"

/* Neither holds for a question such as --version. */
typedef struct compiler_job {
    bool compiles; /* C or C++ */
    bool links;    /* a program or a shared library */
} compiler_job;

/* `arguments` are those after the compiler's name. It looks into @FILE. */
compiler_job job_of(const words *arguments);
/* Whether the name is that of a source, an object or a library. */
bool is_input_name(const char *word);

#endif
