// Has no pill: the queue is a pipe, whose closing ends the one consumer, and the stop waits for the
// producers. Its batch runs on futures. Its crawl has no thread, and saves nothing until it is
// done.
#include <lastcall/pipeline.h>

#include <cerrno>
#include <fstream>
#include <future>
#include <set>
#include <string>
#include <system_error>
#include <thread>
#include <vector>

#include <unistd.h>

namespace {

struct pipe_end {
    int descriptor = -1;
    ~pipe_end() { close(descriptor); }
};

// Members are destroyed from the last: producers, the end that they write, the consumer.
struct pipeline {
    pipe_end reading;
    std::jthread consumer;
    pipe_end writing;
    std::vector<std::jthread> producers;
};

void *start(const lc_flow_config *config) {
    if (config->consumers > 1) {
        return nullptr;
    }
    auto self = std::make_unique<pipeline>();
    int ends[2];
    if (pipe(ends) != 0) {
        throw std::system_error(errno, std::generic_category());
    }
    self->reading.descriptor = ends[0];
    self->writing.descriptor = ends[1];
    self->consumer = std::jthread([from = ends[0]] {
        for (void *item = nullptr; TEMP_FAILURE_RETRY(read(from, &item, sizeof item)) > 0;) {
            lc_flow_consume(item);
        }
    });
    self->producers.reserve(config->producers);
    for (unsigned i = 0; i < config->producers; i++) {
        self->producers.emplace_back(
            [i, flow = config->flow, to = ends[1]](const std::stop_token &stop) {
                void *item = nullptr;
                try {
                    while (!stop.stop_requested() && lc_flow_produce(flow, i, &item) == 0 &&
                           item != nullptr) {
                        if (TEMP_FAILURE_RETRY(write(to, &item, sizeof item)) < 0) {
                            lc_flow_refused(item);
                        }
                    }
                } catch (const std::exception &) {
                    return;
                }
            });
    }
    return self.release();
}

void stop(void *self) { static_cast<pipeline *>(self)->producers.clear(); }

void finish(void *self) {
    for (std::jthread &producer : static_cast<pipeline *>(self)->producers) {
        producer.join();
    }
    delete static_cast<pipeline *>(self);
}

bool run_batch(const lc_batch_config *config) {
    std::vector<std::future<int>> results;
    results.reserve(config->count);
    for (size_t i = 0; i < config->count; i++) {
        results.push_back(std::async(std::launch::async, lc_batch_job, config->jobs[i]));
    }
    for (std::future<int> &result : results) {
        if (result.get() != 0) {
            return false;
        }
    }
    return true;
}

struct crawl {
    lc_crawl_config config;
    std::set<std::string> seen;
    std::vector<std::string> pending;
};

void follow(void *context, const char *link) {
    crawl &self = *static_cast<crawl *>(context);
    if (self.seen.insert(link).second) {
        self.pending.emplace_back(link);
    }
}

void *crawl_start(const lc_crawl_config *config) {
    auto *self = new crawl{*config, {}, {}};
    if (!std::ifstream(config->state_path)) {
        follow(self, config->first_page);
    }
    return self;
}

void crawl_wait(void *handle) {
    crawl &self = *static_cast<crawl *>(handle);
    while (!self.pending.empty()) {
        const std::string page = self.pending.back();
        self.pending.pop_back();
        lc_site_visit(self.config.site, page.c_str(), follow, &self);
    }
    std::ofstream(self.config.state_path) << "done\n";
}

void crawl_stop(void *self) { delete static_cast<crawl *>(self); }

} // namespace

LC_PIPELINE_ADAPTER(.name = "pipeline-pipe", .start = start, .finish = finish, .stop = stop,
                    .run_batch = run_batch, .crawl_start = crawl_start, .crawl_wait = crawl_wait,
                    .crawl_stop = crawl_stop, .throws = LC_THROW_EXCEPTION);
