#include <string>
#include <vector>

struct Sink {
    virtual ~Sink() = default;
    virtual void consume(char *text) = 0;
};

struct FreeingSink : Sink {
    void consume(char *text) override;
};

void add_name(std::vector<std::string> &names, std::string &&name);
size_t measure(std::string &&name);
void spend(char *&text);
