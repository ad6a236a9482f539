// Brings the C++ runtime into a C program, in a scope of its own.
#include <memory>
#include <stdexcept>
#include <string>

extern "C" int plugin_works() {
    static const auto text = std::make_unique<std::string>(100, 'x');
    try {
        throw std::runtime_error(*text);
    } catch (const std::exception &error) {
        return *text == error.what();
    }
}
