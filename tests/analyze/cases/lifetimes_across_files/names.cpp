#include "names.h"

#include "store.h"

void FreeingSink::consume(char *text) {
    store_release(text);
}

void add_name(std::vector<std::string> &names, std::string &&name) {
    names.push_back(std::move(name)); // trace: use-after-move, dangling-reference
}

size_t measure(std::string &&name) {
    return name.size();
}

void spend(char *&text) {
    text = new char[4];
    delete[] text;
}
