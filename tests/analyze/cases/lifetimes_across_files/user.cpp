#include "names.h"
#include "store.h"

size_t moved_elsewhere(std::vector<std::string> &names, std::string name) {
    measure(std::move(name));
    add_name(names, std::move(name));
    return name.size(); // finding: use-after-move
}

size_t grown_elsewhere(std::vector<std::string> &names) {
    const std::string &first = names.front();
    add_name(names, "more");
    return first.size(); // finding: dangling-reference
}

void by_a_virtual_call(char *text) {
    FreeingSink freeing;
    Sink &sink = freeing;
    sink.consume(text);
    sink.consume(text); // finding: double-free
}

void by_a_reference() {
    char *text;
    spend(text);
    store_show(text); // finding: use-after-free
}
