#include "kit/finding.h"

#include <Poco/ThreadPool.h>

int main() {
    allow_thread_starts(1);
    try {
        const Poco::ThreadPool pool(2, 2);
    } catch (const std::exception &) {
        let_others_block();
    }
    conclude(other_threads() > 0, "the constructor throws and leaves its first thread running");
}
