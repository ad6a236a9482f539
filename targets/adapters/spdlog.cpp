/*
 * @summary spdlog's asynchronous logger, on a thread pool of its own that blocks when full.
 * @pkg-config spdlog
 * @package libspdlog-dev
 */
#include <lastcall/logger.h>

#include <spdlog/async.h>
#include <spdlog/sinks/base_sink.h>
#include <spdlog/sinks/basic_file_sink.h>

#include <memory>
#include <mutex>

namespace {

// spdlog has no call that closes a sink: it destroys it.
class harness_sink final : public spdlog::sinks::base_sink<std::mutex> {
  public:
    explicit harness_sink(lc_sink *out) : sink_(out) {}
    ~harness_sink() override { lc_sink_close(sink_); }

  private:
    void sink_it_(const spdlog::details::log_msg &message) override {
        spdlog::memory_buf_t line;
        formatter_->format(message, line);
        if (int error = lc_sink_write(sink_, line.data(), line.size())) {
            spdlog::throw_spdlog_ex("Failed writing to the sink", error);
        }
    }
    void flush_() override {}

    lc_sink *sink_;
};

// The pool must outlive the logger, so there is no stop that a log call may overlap.
struct service {
    std::shared_ptr<spdlog::details::thread_pool> pool;
    std::shared_ptr<spdlog::async_logger> logger;
};

spdlog::sink_ptr make_sink(const lc_logger_config &config) {
    if (config.path != nullptr) {
        return std::make_shared<spdlog::sinks::basic_file_sink_mt>(config.path);
    }
    return std::make_shared<harness_sink>(config.sink);
}

void *create(const lc_logger_config *config) try {
    auto pool = std::make_shared<spdlog::details::thread_pool>(config->capacity, config->writers);
    auto logger = std::make_shared<spdlog::async_logger>("audit", make_sink(*config), pool,
                                                         spdlog::async_overflow_policy::block);
    logger->set_error_handler(
        [sink = config->sink](const std::string &) { lc_sink_report_loss(sink); });
    return new service{std::move(pool), std::move(logger)};
} catch (const std::exception &) {
    return nullptr;
}

bool log_text(void *handle, const char *text) {
    static_cast<service *>(handle)->logger->info(text);
    return true;
}

void destroy(void *handle) { delete static_cast<service *>(handle); }

} // namespace

LC_LOGGER_ADAPTER(.name = "spdlog",
                  .promises = LC_LOG_DRAINS | LC_LOG_KEEPS_ORDER | LC_LOG_REPORTS_LOSS |
                              LC_LOG_CLOSES_SINK,
                  .create = create, .log = log_text, .destroy = destroy, .create_on_sink = create);
