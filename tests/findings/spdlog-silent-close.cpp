#include "kit/finding.h"

#include <spdlog/async.h>
#include <spdlog/sinks/basic_file_sink.h>
#include <spdlog/spdlog.h>

#include <atomic>

int main() {
    std::atomic<int> errors{0};
    auto logger = spdlog::basic_logger_mt<spdlog::async_factory>("full", "/dev/full");
    logger->set_error_handler([&errors](const std::string &) { errors++; });
    logger->info("this record has no room");
    logger.reset();
    spdlog::shutdown();
    conclude(errors == 0, "records still buffered at the close are lost with no error");
}
