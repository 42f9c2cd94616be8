// Input in the classes of the C++ library, and in the program's own.
// flags: -std=c++17
#include <cstdio>
#include <cstdlib>
#include <fstream>
#include <functional>
#include <iostream>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <vector>

void strings(const std::string &fixed) {
    std::string name = std::getenv("NAME"); // trace: tainted-command
    std::string joined = "cat " + name + " | wc", plain = "ls", grown = plain;
    std::system(joined.c_str()); // finding: tainted-command
    grown += name;
    std::system(grown.data()); // finding: tainted-command
    std::system(plain.c_str());
    std::system((plain + fixed).c_str());
    std::printf(name.substr(1).c_str()); // finding: tainted-format
    std::printf("%s", name.c_str());
    std::system(("sleep " + std::to_string(std::stoi(name))).c_str());
    std::string_view view = name;
    std::system(std::string(view).c_str()); // finding: tainted-command
    std::string letters;
    for (char letter : name) {
        letters.push_back(letter);
    }
    std::system(letters.c_str()); // finding: tainted-command
    std::string moved = std::move(letters);
    std::system(moved.c_str()); // finding: tainted-command
    name = "ls";
    std::system(name.c_str());
    std::string sum = plain + std::getenv("NAME");
    std::system(sum.c_str()); // finding: tainted-command
    std::system(plain.c_str());
}

void streams() {
    std::string line, word, other;
    int count = 0;
    std::getline(std::cin, line);
    std::system(line.c_str()); // finding: tainted-command
    std::ifstream file("commands");
    file >> count >> word;
    std::system(word.c_str()); // finding: tainted-command
    std::ostringstream command, harmless;
    command << "cat " << count << " " << line;
    harmless << "sleep " << count;
    std::system(command.str().c_str()); // finding: tainted-command
    std::system(harmless.str().c_str());
    std::istringstream fixed("ls -l");
    fixed >> other;
    std::system(other.c_str());
    std::stringstream all;
    all << file.rdbuf();
    std::system(all.str().c_str()); // finding: tainted-command
    char buffer[32];
    std::cin.getline(buffer, sizeof buffer);
    std::printf(buffer); // finding: tainted-format
    std::string whole((std::istreambuf_iterator<char>(file)), std::istreambuf_iterator<char>());
    std::system(whole.c_str()); // finding: tainted-command
}

static void run_third(std::vector<char *> commands) {
    std::system(commands[2]); // finding: tainted-command
}

void containers(char *input) {
    char fixed[] = "ls";
    std::fgets(input, 32, stdin);
    std::vector<char *> pointers;
    pointers.insert(pointers.end(), 1, input);
    pointers.push_back(fixed);
    run_third(pointers);
    std::vector<std::string> pushed, placed, clean;
    pushed.push_back(input);
    placed.emplace_back(input);
    clean.push_back(fixed);
    for (const auto &command : pushed) {
        std::system(command.c_str()); // finding: tainted-command
    }
    std::system(placed.back().c_str()); // finding: tainted-command
    std::system(clean[0].c_str());
    std::list<char *> list{input};
    std::system(list.back()); // finding: tainted-command
    std::map<std::string, std::string> values, keys;
    values["command"] = input;
    values["other"] = "ls";
    keys[input] = "ls";
    std::system(values["command"].c_str()); // finding: tainted-command
    std::system(keys[input].c_str());
    std::optional<std::string> maybe = input;
    std::system(maybe->c_str()); // finding: tainted-command
}

void more_strings() {
    std::string input = std::getenv("X"), other = "ls", letters;
    if (input == "ls") {
        std::system(input.c_str());
    }
    std::vector<std::string> listed{"ls", input};
    std::system(listed[1].c_str()); // finding: tainted-command
    std::map<std::string, std::string> by_input;
    by_input.emplace(std::getenv("X"), "ls");
    std::system(by_input["a"].c_str());
    other.swap(input);
    std::system(other.c_str()); // finding: tainted-command
    for (char letter = 0; std::cin.get(letter);) {
        letters += letter;
    }
    std::system(letters.c_str()); // finding: tainted-command
    std::string gotten;
    for (int next; (next = std::cin.get()) != EOF;) {
        gotten.push_back(static_cast<char>(next));
    }
    std::system(gotten.c_str()); // finding: tainted-command
    try {
        throw std::runtime_error(other);
    } catch (const std::exception &error) {
        std::printf(error.what()); // finding: tainted-format
    }
}

class Job {
  public:
    Job(std::string name, const std::string &command) : name_(std::move(name)), command_(command) {
    }
    void add(const char *word) {
        command_.append(" ").append(word);
    }
    const std::string &name() const {
        return name_;
    }
    std::string command() const {
        return command_;
    }

  private:
    std::string name_;
    std::string command_;
};

void classes() {
    Job named(std::getenv("X"), "ls"), extended("list", "ls");
    extended.add(std::getenv("X"));
    std::system(named.name().c_str()); // finding: tainted-command
    std::system(named.command().c_str());
    std::system(extended.name().c_str());
    std::system(extended.command().c_str()); // finding: tainted-command
    Job copy = extended;
    std::system(copy.command().c_str()); // finding: tainted-command
    auto owned = std::make_unique<Job>("list", std::string(std::getenv("X")));
    std::system(owned->command().c_str()); // finding: tainted-command
    std::system(owned->name().c_str());
}

struct Action {
    virtual void run(const char *text) = 0;
};

struct Shell : Action {
    void run(const char *text) override {
        std::system(text); // finding: tainted-command
    }
};

struct Fixed : Action {
    void run(const char *text) override {
        std::system(text);
    }
};

struct Deferred {
    char text[32];
    Deferred() {
        std::fgets(text, sizeof text, stdin);
    }
    ~Deferred() {
        std::printf(text); // finding: tainted-format
    }
};

static void fetch(const char *&text) {
    text = std::getenv("X");
}

void dispatch() {
    Shell shell;
    Fixed fixed;
    Action &one = shell, &other = fixed;
    const char *input = "ls";
    other.run(input);
    fetch(input);
    one.run(input);
    Deferred deferred;

    std::string line;
    auto read = [&] { std::cin >> line; };
    auto run = [input] { std::system(input); }; // finding: tainted-command
    std::function<void(const std::string &)> print = [](const std::string &text) {
        std::printf(text.c_str()); // finding: tainted-format
    };
    read();
    run();
    print(line);
}

static const std::string editor = std::getenv("EDITOR");

int main(int count, char **arguments) {
    std::vector<std::string> words(arguments + 1, arguments + count);
    std::system(words[0].c_str()); // finding: tainted-command
    std::system(editor.c_str());   // finding: tainted-command
}
