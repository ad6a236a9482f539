// Replaces its output through a C++ stream. With FORGETS_CLOSE it lets the destructor flush.
// With STAMPED no two outputs are alike.
#include <lastcall/task.h>

#include <atomic>
#include <filesystem>
#include <fstream>

static std::atomic<bool> stop;

static bool write_records(const std::string &path) {
    std::ofstream file(path);
#ifdef STAMPED
    static int serial_number = 0;
    file << ++serial_number << '\n';
#endif
    for (int i = 0; i < 3; i++) {
        if (stop) {
            return false;
        }
        file << "record " << i << '\n';
    }
#ifndef FORGETS_CLOSE
    file.close();
#endif
    return file.good();
}

static lc_task_result run(void *) {
    const std::string temporary = std::string(lc_task_output()) + ".tmp";
    std::error_code error;
    if (write_records(temporary)) {
        std::filesystem::rename(temporary, lc_task_output(), error);
        if (!error) {
            return LC_TASK_DONE;
        }
    }
    std::filesystem::remove(temporary, error);
    return stop ? LC_TASK_CANCELLED : LC_TASK_FAILED;
}

LC_TASK_ADAPTER(.name = "ofstream", .promises = LC_ATOMIC_OUTPUT, .run = run,
                .flag = LC_FLAG(stop));
