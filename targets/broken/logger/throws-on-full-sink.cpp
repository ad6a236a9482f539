/*
 * @summary Promises to send errors to its handler, and lets that of a failed write out of log.
 * @breaks logger.never-throws
 */
#include <lastcall/logger.h>

#include <cstring>

namespace {

struct write_error {};

void *create(const lc_logger_config *config) { return config->sink; }

bool log_text(void *sink, const char *text) {
    if (lc_sink_write(sink, text, std::strlen(text)) != 0) {
        throw write_error{};
    }
    return true;
}

void destroy(void * /*sink*/) {}

} // namespace

LC_LOGGER_ADAPTER(.name = "broken/logger/throws-on-full-sink", .promises = LC_LOG_NEVER_THROWS,
                  .log = log_text, .destroy = destroy, .create_on_sink = create);
