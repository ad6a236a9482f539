#include "harness/runner/common/message.h"

#include "reports/text/ci_log.h"
#include "reports/text/text.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

enum { DEFAULT_COLUMNS = 80 };

static verbosity chosen_level = NORMAL;
static bool progress_visible;

void set_verbosity(verbosity level) { chosen_level = level; }

PRINTF_LIKE(1, 0) static void write_line(const char *format, va_list arguments) {
    char *text = NULL;
    const bool formatted = vasprintf(&text, format, arguments) >= 0;
    progress_clear();
    fflush(stdout);
    char *shown = text_visible(formatted ? text : format, true);
    text_replace(&shown, text_for_log(shown, SPELT_AS_TEXT));
    fprintf(stderr, "lastcall: %s\n", shown);
    free(shown);
    if (formatted) {
        free(text);
    }
}

void say(verbosity level, const char *format, ...) {
    if (chosen_level >= level) {
        va_list arguments;
        va_start(arguments, format);
        write_line(format, arguments);
        va_end(arguments);
    }
}

void die(exit_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    write_line(format, arguments);
    va_end(arguments);
    exit((int)status);
}

static bool progress_wanted(void) {
    const char *terminal = getenv("TERM");
    return chosen_level > QUIET && isatty(STDERR_FILENO) &&
           (terminal == NULL || strcmp(terminal, "dumb") != 0);
}

void progress_show(const char *format, ...) {
    if (!progress_wanted()) {
        return;
    }
    char line[256];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    for (char *at = line; *at != '\0'; at++) {
        if (*at < ' ' || *at > '~') {
            *at = '?';
        }
    }
    struct winsize window;
    const bool sized = ioctl(STDERR_FILENO, TIOCGWINSZ, &window) == 0 && window.ws_col > 0;
    fprintf(stderr, "\r%.*s\033[K", (sized ? window.ws_col : DEFAULT_COLUMNS) - 1, line);
    fflush(stderr);
    progress_visible = true;
}

void progress_clear(void) {
    if (progress_visible) {
        fputs("\r\033[K", stderr);
        fflush(stderr);
        progress_visible = false;
    }
}
