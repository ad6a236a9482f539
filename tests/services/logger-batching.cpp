// Never blocks a producer. Writes JSON in batches on a timer, rests for two seconds after an error,
// and reports losses only at the end.
#include <lastcall/logger.h>

#include <chrono>
#include <fstream>
#include <mutex>
#include <string>
#include <thread>
#include <utility>

namespace {

using namespace std::chrono_literals;

class logger {
  public:
    explicit logger(const lc_logger_config &config) : sink_(config.sink) {
        if (config.path != nullptr) {
            file_.open(config.path, std::ios::app);
            if (!file_) {
                throw std::runtime_error("cannot open the log");
            }
        }
        writer_ = std::thread([this] { write_batches(); });
    }

    ~logger() {
        stop();
        writer_.join();
        if (file_.is_open()) {
            file_.close();
            lost_ |= file_.fail();
        } else {
            lc_sink_close(sink_);
        }
        if (lost_) {
            lc_sink_report_loss(sink_);
        }
    }

    bool log(const std::string &text) {
        const std::lock_guard lock(mutex_);
        if (stopped_ || batch_.size() > 400) {
            return false;
        }
        batch_ += R"({"message": ")" + text + "\"}\n";
        return true;
    }

    void stop() {
        const std::lock_guard lock(mutex_);
        stopped_ = true;
    }

  private:
    bool write(const std::string &batch) {
        if (!file_.is_open()) {
            return lc_sink_write(sink_, batch.data(), batch.size()) == 0;
        }
        file_.clear();
        return static_cast<bool>(file_ << batch << std::flush);
    }

    void write_batches() {
        std::chrono::steady_clock::time_point rests_until;
        for (bool last = false; !last;) {
            std::this_thread::sleep_for(20ms);
            std::unique_lock lock(mutex_);
            const std::string batch = std::exchange(batch_, {});
            last = stopped_;
            lock.unlock();
            const auto now = std::chrono::steady_clock::now();
            if (batch.empty()) {
                continue;
            }
            if (now < rests_until) {
                lost_ = true;
            } else if (!write(batch)) {
                lost_ = true;
                rests_until = now + 2s;
            }
        }
    }

    lc_sink *sink_;
    std::ofstream file_; // the writer's, like lost_
    bool lost_ = false;
    std::mutex mutex_;
    std::string batch_;    // guarded by mutex_
    bool stopped_ = false; // guarded by mutex_
    std::thread writer_;
};

// Failures come out as exceptions.
void *create(const lc_logger_config *config) { return new logger(*config); }
bool log_text(void *self, const char *text) { return static_cast<logger *>(self)->log(text); }
void stop(void *self) { static_cast<logger *>(self)->stop(); }
void destroy(void *self) { delete static_cast<logger *>(self); }

} // namespace

LC_LOGGER_ADAPTER(.name = "logger-batching",
                  .promises = LC_LOG_DRAINS | LC_LOG_KEEPS_ORDER | LC_LOG_REFUSES_AFTER_STOP |
                              LC_LOG_REPORTS_LOSS | LC_LOG_RESUMES | LC_LOG_CLOSES_SINK,
                  .create = create, .log = log_text, .destroy = destroy, .create_on_sink = create,
                  .stop = stop);
