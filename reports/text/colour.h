/* Terminal colours, as Select Graphic Rendition sequences. */
#ifndef REPORTS_TEXT_COLOUR_H
#define REPORTS_TEXT_COLOUR_H

#include <stdbool.h>

#define COLOUR_PLAIN "\x1b[0m"
#define COLOUR_BOLD "\x1b[1m"
#define COLOUR_FAINT "\x1b[2m"
#define COLOUR_RED "\x1b[1;31m"
#define COLOUR_GREEN "\x1b[1;32m"
#define COLOUR_YELLOW "\x1b[1;33m"
#define COLOUR_MAGENTA "\x1b[1;35m"

static inline const char *colour_if(bool wanted, const char *colour) {
    return wanted ? colour : "";
}

#endif
