#include "tests/model/kit/check.h"

#include "tests/model/kit/agenda.h"
#include "tests/model/kit/helpers.h"
#include "tests/model/sequences/sequence.h"

REGISTRY(model_checks, check);

static char observation[1 << 16];
static size_t length;
static const char *wanted_observation;

void note(const char *format, ...) {
    const int saved = errno;
    va_list arguments;
    va_start(arguments, format);
    /* NOLINTNEXTLINE(clang-analyzer-valist.Uninitialized): misfires if given several files */
    length += vsnprintf(observation + length, sizeof observation - length, format, arguments);
    va_end(arguments);
    MUST(length + 2 < sizeof observation);
    observation[length++] = '\n';
    errno = saved;
}

long see(const char *what, long value) {
    if (value == -1) {
        note("%s = -1 %s", what, errno != 0 ? strerrorname_np(errno) : "");
    } else {
        note("%s = %ld", what, value);
    }
    errno = 0;
    return value;
}

static char complaint[1024];

static void complain(void) {
    keep_complaint(complaint);
    dprintf(STDERR_FILENO, "%s", complaint);
}

static _Noreturn void fail(void) {
    signal(SIGABRT, SIG_DFL);
    abort();
}

void give_up(const char *file, int line, const char *what) {
    const int error = errno;
    pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, NULL);
    snprintf(complaint, sizeof complaint, "differs: %s:%d: not so: %s (errno %d)\n", basename(file),
             line, what, error);
    complain();
    fail();
}

static const char *full_name(const check *entry) {
    static char name[128];
    const char *const area = basename(entry->file);
    snprintf(name, sizeof name, "%.*s/%s", (int)strcspn(area, "."), area, entry->name);
    return name;
}

void list_checks(void) {
    for (size_t i = 0; i < REGISTERED(model_checks); i++) {
        const check *const entry = __start_model_checks[i];
        printf("%s %s %d %s\n", full_name(entry), entry->needs_program ? "program" : "anywhere",
               entry->fatal_signal, entry->symbols != NULL ? entry->symbols : "");
    }
}

static void show_differences(const char *wanted, const char *got) {
    for (int shown = 0; (*wanted != '\0' || *got != '\0') && shown < 4;) {
        const int left = (int)strcspn(wanted, "\n");
        const int right = (int)strcspn(got, "\n");
        if (left != right || memcmp(wanted, got, left) != 0) {
            snprintf(complaint, sizeof complaint,
                     "differs: natively  %.*s\ndiffers: here      %.*s\n", left, wanted, right,
                     got);
            complain();
            shown++;
        }
        wanted += left + (wanted[left] != '\0');
        got += right + (got[right] != '\0');
    }
}

void conclude(void) {
    MUST(length > 0);
    observation[--length] = '\0'; /* as a shell's $(...) would */
    if (wanted_observation == NULL) {
        dprintf(STDOUT_FILENO, "%s", observation);
    } else if (strcmp(observation, wanted_observation) != 0) {
        show_differences(wanted_observation, observation);
        fail();
    }
    advance_agenda();
}

static const check *check_named(const char *name) {
    for (size_t i = 0; i < REGISTERED(model_checks); i++) {
        if (strcmp(full_name(__start_model_checks[i]), name) == 0) {
            return __start_model_checks[i];
        }
    }
    give_up(__FILE__, __LINE__, "a check has that name");
}

void run_check(const char *name, const char *wanted) {
    static const char prefix[] = "sequence/";
    wanted_observation = wanted;
    prepare_helpers();
    errno = 0;
    if (strncmp(name, prefix, strlen(prefix)) == 0) {
        run_sequence(strtoull(name + strlen(prefix), NULL, 10));
    } else {
        const check *const entry = check_named(name);
        entry->run(entry->detail);
    }
    conclude();
}
