#include "kit/finding.h"

#include <utility> // Asio 1.22 uses std::exchange without it

#include <asio/thread_pool.hpp>

int main() {
    const char *const defect = "the constructor hangs when the second thread cannot start";
    allow_thread_starts(1);
    hang_shows(defect);
    try {
        const asio::thread_pool pool(2);
    } catch (const std::exception &) {
        conclude(false, defect);
    }
    conclude(false, "the thread start did not fail");
}
