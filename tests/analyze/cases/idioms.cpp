// Templates and library classes as real programs combine them.
// flags: -std=c++20
#include "show.h"

#include <algorithm>
#include <any>
#include <atomic>
#include <bit>
#include <functional>
#include <future>
#include <map>
#include <memory>
#include <mutex>
#include <numeric>
#include <queue>
#include <ranges>
#include <string>
#include <utility>
#include <vector>

struct Node {
    virtual int *get() const = 0;
    virtual std::unique_ptr<Node> clone() const = 0;
    virtual ~Node() = default;
};

template <class Self> struct Cloneable : Node {
    std::unique_ptr<Node> clone() const override {
        return std::make_unique<Self>(static_cast<const Self &>(*this));
    }
};

struct Leaf : Cloneable<Leaf> {
    int *value = &a;
    int *get() const override {
        return value;
    }
};

struct Branch : Cloneable<Branch> {
    int *get() const override {
        return &b;
    }
};

using Factory = std::function<std::unique_ptr<Node>()>;

static std::map<std::string, Factory> &registry() {
    static std::map<std::string, Factory> factories;
    return factories;
}

static const bool registered =
    registry().emplace("leaf", [] { return std::make_unique<Leaf>(); }).second;

static void factories() {
    std::unique_ptr<Node> node = registry()["leaf"]();
    show(node->clone()->get()); // points to: a
}

static void one() {
}

static void two() {
}

struct Job {
    std::string name;
    std::function<void()> run;
};

static void overloaded(int *) {
}

static void overloaded(char *) {
}

template <class T> static void instantiated(T *) {
}

static void tables() {
    void (*const handlers[])(int *) = {&overloaded, instantiated<int>};
    handlers[maybe](&a); // calls: overloaded, instantiated
    static const std::map<std::string, void (*)()> table = {{"one", one}, {"two", &two}};
    table.find("one")->second(); // calls: one, two
    std::vector<Job> jobs = {{"one", one}};
    jobs.push_back({"two", two});
    for (const Job &job : jobs) {
        job.run(); // calls: one, two
    }
    std::queue<std::function<void()>> queue;
    queue.push(two);
    auto next = std::move(queue.front());
    next(); // calls: two
    const std::pair<const char *, void (*)()> pairs[] = {{"one", one}};
    pairs[0].second(); // calls: one
}

template <class... Arguments> static void each(Arguments... arguments) {
    (show(arguments), ...); // points to: a, b
}

template <class Function> static int *apply_to(Function &&function, int *argument) {
    return std::invoke(std::forward<Function>(function), argument);
}

struct Widget {
    int *held = &c;
    int *get(int *) {
        return held;
    }
};

static void generic_code() {
    each(&a, &b);
    show(apply_to([](int *given) { return given; }, &d)); // points to: d
    Widget widget;
    auto bound = std::bind(&Widget::get, &widget, std::placeholders::_1);
    show(bound(nullptr)); // points to: c, ...
    std::any any = &a;
    show(std::any_cast<int *>(any)); // points to: a, ...
    std::atomic<int *> atomic{&a};
    atomic.store(&b);
    show(atomic.load()); // points to: a, b
    int *slot = &c;
    show(std::exchange(slot, &d));             // points to: c, ...
    show(std::async([] { return &b; }).get()); // points to: b, ...
    std::once_flag flag;
    std::call_once(flag, one); // calls: one
}

static void algorithms() {
    std::vector<std::unique_ptr<Node>> nodes;
    nodes.emplace_back(new Branch);
    std::for_each(nodes.begin(), nodes.end(), [](const auto &node) {
        node->get(); // calls: Branch::get
    });
    std::vector<int *> items{&c};
    for (int *item : items | std::views::filter([](int *given) { return given != nullptr; })) {
        show(item); // points to: c, ...
    }
    std::ranges::for_each(items, [](int *item) {
        show(item); // points to: c
    });
    show(*std::ranges::find(items, nullptr)); // points to: c
    std::vector<int *> copied;
    std::ranges::copy(items, std::back_inserter(copied));
    show(copied[0]); // points to: c
}

static void places() {
    int *first = &a, *second = &b;
    (first = second) = &c;
    show(first); // points to: c, ...
    int *&last = (maybe = 0, second);
    last = &d;
    show(second); // points to: b, d
    static int *lasting;
    [=] { lasting = &a; }();
    show(lasting); // points to: a
}

static void elements() {
    std::vector<std::function<int *()>> jobs;
    jobs.push_back([] { return &a; });
    for (auto &job : jobs) {
        show(job()); // points to: a
    }
    std::map<int, std::vector<int *>> groups;
    groups.try_emplace(1).first->second.push_back(&b);
    show(groups[1][0]); // points to: b
    std::map<int, int *> named{{1, &d}};
    for (int *item : named | std::views::values) {
        show(item); // points to: d, ...
    }
    std::bind(
        [](int *bound) {
            show(bound); // points to: b, ...
        },
        &b)();
    std::vector<int> numbers(1);
    for (int *item : numbers | std::views::transform([](int) { return &c; })) {
        show(item); // points to: c, ...
    }
}

static void raw_memory() {
    std::allocator<long *> allocator;
    using Traits = std::allocator_traits<std::allocator<long *>>;
    static long number;
    long **block = Traits::allocate(allocator, 1);
    Traits::construct(allocator, block, &number);
    show(*block);                                        // points to: number
    show(std::bit_cast<int *>(std::bit_cast<long>(&a))); // points to: a
    std::atomic<int *> shared{&b};
    int *expected = nullptr;
    shared.compare_exchange_strong(expected, nullptr);
    show(expected); // points to: b
}

int main() {
    factories(), tables(), generic_code(), algorithms(), places(), elements(), raw_memory();
}
