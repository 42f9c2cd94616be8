// The models of the C++ library.
// flags: -std=c++20
#include "show.h"

#include <algorithm>
#include <array>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <span>
#include <string>
#include <thread>
#include <tuple>
#include <unordered_map>
#include <variant>
#include <vector>

static void sequences() {
    std::vector<int *> one{&a}, two;
    one.push_back(&b);
    two.emplace_back(&c);
    show(one[0]);       // points to: a, b
    show(*two.begin()); // points to: c
    std::vector<int *> copy = two;
    copy.insert(copy.end(), &d);
    show(copy.back()); // points to: c, d
    show(two.front()); // points to: c
    std::list<int *> list;
    std::copy(one.begin(), one.end(), std::back_inserter(list));
    for (int *item : list) {
        show(item); // points to: a, b
    }
    show(*std::find(two.rbegin(), two.rend(), &a)); // points to: c
    show(std::span<int *>(two)[0]);                 // points to: c
    std::vector<std::deque<int *>> nested(1);
    nested[0].push_front(&d);
    show(nested.at(0).at(0)); // points to: d
    std::array<int *, 2> array = {&a, &c};
    show(array[1]); // points to: a, c
    std::string text = "text";
    show(std::string_view(text).data()); // points to: (basic_string contents)
}

static void maps() {
    std::map<int *, int *> map;
    map[&a] = &b;
    map.insert({&c, &d});
    show(map.at(&a));          // points to: b, d
    show(map.find(&a)->first); // points to: a, c
    std::unordered_map<std::string, int *> names;
    names.emplace("name", &a);
    names.insert(std::make_pair("other", &b));
    for (auto &[name, value] : names) {
        show(value); // points to: a, b
    }
    std::set<int *> set;
    show(*set.insert(&c).first); // points to: c
}

static void parts() {
    auto pair = std::make_pair(&a, &b);
    show(pair.second); // points to: b
    std::tuple<int *, int, int *> tuple(&c, 0, &d);
    show(std::get<2>(tuple)); // points to: d
    int *first, *second;
    std::tie(first, second) = pair;
    show(first); // points to: a
    std::optional<int *> optional = &c;
    show(*optional); // points to: c
    std::variant<int, int *> variant = &d;
    show(std::get<int *>(variant)); // points to: d
    int *x = &a, *y = &b;
    std::swap(x, y);
    show(x); // points to: a, b
}

struct Base {
    virtual int *get() = 0;
    virtual ~Base() = default;
};

struct Pair : Base {
    int *first, *second;
    Pair(int *one, int *other) : first(one), second(other) {
    }
    int *get() override {
        return second;
    }
};

struct Single : Base {
    int *get() override {
        return &c;
    }
};

struct Shared : Single, std::enable_shared_from_this<Shared> {
    int *get() override {
        return &d;
    }
};

struct Stack : std::vector<int *> {
    void add() {
        push_back(&a);
    }
};

static void owners() {
    Stack stack;
    stack.add();
    show(stack.back()); // points to: a
    auto self = std::make_shared<Shared>();
    show(self->shared_from_this()->get()); // points to: d
    std::unique_ptr<Base> unique = std::make_unique<Pair>(&a, &b);
    show(unique->get()); // points to: b; calls: Pair::get
    std::shared_ptr<Base> shared(new Single);
    std::weak_ptr<Base> weak = shared;
    weak.lock()->get(); // calls: Single::get, Single::~Single
    std::vector<std::shared_ptr<Base>> all;
    all.push_back(std::make_shared<Single>());
    all[0]->get(); // calls: Single::get
    std::vector<Single> singles(2);
    Base &single = singles[0];
    single.get(); // calls: Single::get
}

static int *identity(int *const &pointer) {
    return pointer;
}

static bool before(int *left, int *) {
    show(left); // points to: a
    return false;
}

static void work(int *first, int *second) {
    show(first);  // points to: c
    show(second); // points to: d
}

static int *second_of(int, int *pointer) {
    return pointer;
}

struct Key {
    int *id;
    bool operator<(const Key &other) const {
        show(other.id); // points to: b
        return false;
    }
};

static void functions() {
    std::function<int *(int *)> function = [](int *) { return &a; };
    show(function(&b)); // points to: a; calls: functions::(lambda)::operator()
    std::vector<std::function<int *(int *)>> table;
    table.push_back(identity);
    show(table[0](&c)); // points to: c; calls: identity
    function = std::function<int *(int *)>();
    std::function<int *(int *)> bound = std::bind(second_of, 1, std::placeholders::_1);
    show(bound(&d)); // points to: d, ...; calls: second_of
    std::vector<int *> items{&a}, results(1);
    std::sort(items.begin(), items.end(), before); // calls: before
    std::transform(items.begin(), items.end(), results.begin(), [](int *item) {
        show(item); // points to: a, ...
        return &b;
    });
    show(results[0]);                 // points to: b, ...
    std::thread(work, &c, &d).join(); // calls: work
    std::set<Key> keys;
    keys.insert(Key{&b}); // calls: Key::operator<
}

int main() {
    sequences(), maps(), parts(), owners(), functions();
}
