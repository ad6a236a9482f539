// The stack is unwound up to the noexcept function before the process ends.
#include <stdexcept>
#include <thread>
#include <vector>

namespace {

template <class Items>
void take_first(const Items &items) {
    if (items.empty()) {
        throw std::out_of_range("no items");
    }
}

void work() noexcept { // NOLINT(bugprone-exception-escape): that is the mistake
    const std::vector<int> none;
    take_first(none);
}

} // namespace

int main() { std::thread(work).join(); }
