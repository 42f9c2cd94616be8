// flags: -std=c++17
#include <array>
#include <cstdio>
#include <list>
#include <memory>
#include <set>
#include <string>
#include <utility>
#include <vector>

bool coin();

struct Shape {
    int sides = 0;
    std::string name;
    std::unique_ptr<Shape> next;
    virtual ~Shape() = default;
    virtual int area() const {
        return sides;
    }
};

int after_delete() {
    Shape *shape = new Shape; // trace: use-after-free
    delete shape;
    return shape->area(); // finding: use-after-free
}

void deleted_twice(Shape *shape, int *numbers) {
    delete shape;
    delete shape; // finding: double-free
    delete[] numbers;
    delete[] numbers; // finding: double-free
}

int after_reset() {
    auto owner = std::make_unique<Shape>();
    Shape *raw = owner.get();
    owner.reset();     // trace: use-after-free
    return raw->sides; // finding: use-after-free
}

int after_the_owner(Shape *raw) {
    {
        std::unique_ptr<Shape> owner(raw);
    }
    return raw->sides; // finding: use-after-free
}

int after_the_last_owner() {
    auto owner = std::make_shared<Shape>();
    Shape &shape = *owner;
    owner = nullptr;
    return shape.sides; // finding: use-after-free
}

int after_the_new_owner(std::unique_ptr<Shape> owner) {
    Shape *raw = owner.get();
    {
        auto taker = std::move(owner);
    }
    return raw->sides; // finding: use-after-free
}

void owned_and_deleted() {
    std::unique_ptr<Shape> owner(new Shape);
    delete owner.get();
} // finding: double-free

class Buffer {
    char *bytes_ = new char[8];

  public:
    ~Buffer() {
        delete[] bytes_;
    }
    char *data() {
        return bytes_;
    }
    void close() {
        delete[] bytes_;
    }
    char first() const {
        return bytes_[0];
    }
};

void shallow_copy() {
    Buffer one; // finding: double-free
    Buffer two = one;
}

char after_the_destructor() {
    char *bytes;
    {
        Buffer buffer;
        bytes = buffer.data();
    }
    return *bytes; // finding: use-after-free
}

char after_a_method(Buffer &buffer) {
    buffer.close();
    return buffer.first(); // finding: use-after-free
}

struct Task {
    int state = 0;
    void finish() {
        delete this;
    }
    void run() {
        finish();
        state = 1; // finding: use-after-free
    }
};

int captured(int *number) {
    auto get = [number] { return *number; };
    delete number;
    return get(); // finding: use-after-free
}

char deleted_by_a_lambda() {
    char *text = new char;
    auto drop = [&text] { delete text; };
    drop();
    return *text; // finding: use-after-free
}

int deleted_elements(std::vector<Shape *> &shapes) {
    for (auto it = shapes.begin(); it != shapes.end(); ++it) {
        delete *it;
        (*it)->sides = 0; // finding: use-after-free
    }
    delete shapes[0];
    return shapes[1]->sides + shapes[0]->sides; // finding: use-after-free
}

// ---- Moves

void elsewhere(std::string &&text);

size_t moved_to_unknown_code(std::string text) {
    elsewhere(std::move(text));
    return text.size(); // finding: use-after-move
}

static void keep(std::vector<std::string> &all, std::string &text) {
    all.push_back(std::move(text)); // trace: use-after-move
}

static void take(std::unique_ptr<Shape> shape) {
    shape->sides++;
}

size_t string_after_move(std::string text) {
    std::string other = std::move(text); // trace: use-after-move
    return text.size() + other.size();   // finding: use-after-move
}

int pointer_after_move(std::unique_ptr<Shape> shape) {
    take(std::move(shape));
    return shape->sides; // finding: use-after-move
}

void moved_in_each_turn(std::vector<std::string> &all, std::string text) {
    while (coin()) {
        all.push_back(std::move(text)); // finding: use-after-move
    }
}

void moved_by_a_callee(std::vector<std::string> &all) {
    std::string text = "text";
    keep(all, text);
    std::puts(text.c_str()); // finding: use-after-move
}

struct Record {
    std::string name;
    std::vector<int> numbers;
    size_t count() const {
        return numbers.size();
    }
};

size_t object_after_move(Record one, Record two) {
    Record first = std::move(one);
    size_t count = one.count(); // finding: use-after-move
    first = std::move(two);
    return count + two.name.size(); // finding: use-after-move
}

struct Named {
    std::string name;
    size_t length;
    explicit Named(std::string text) : name(std::move(text)) {
        length = text.size(); // finding: use-after-move
    }
};

// ---- Clean

int released_or_shared(std::unique_ptr<Shape> owner, std::shared_ptr<Shape> &kept) {
    Shape *raw = owner.release();
    owner.reset();
    int sides = raw->sides;
    delete raw;
    auto shared = std::make_shared<Shape>();
    kept = shared;
    raw = shared.get();
    shared.reset();
    return sides + raw->sides;
}

int moved_to_a_container(std::vector<std::unique_ptr<Shape>> &all) {
    Shape *raw;
    {
        auto owner = std::make_unique<Shape>();
        raw = owner.get();
        all.push_back(std::move(owner));
    }
    return raw->sides;
}

void unlinks(std::unique_ptr<Shape> head) {
    while (head) {
        head = std::move(head->next);
    }
}

void deletes_each(std::vector<Shape *> &list, std::array<Shape *, 2> &pair, std::set<Shape *> &set,
                  Shape *key) {
    for (size_t i = 0; i < list.size(); i++) {
        delete list[i];
    }
    for (size_t i = 0; i < 2; i++) {
        delete pair[i];
    }
    delete key;
    set.erase(key);
    for (Shape *shape : set) {
        delete shape;
    }
    Shape *both[] = {new Shape, new Shape};
    for (Shape *shape : both) {
        delete shape;
    }
}

void drains(std::list<Shape *> &list, std::vector<Shape *> &stack) {
    while (!list.empty()) {
        delete list.front();
        list.erase(list.begin());
    }
    while (!stack.empty()) {
        delete stack.back();
        stack.pop_back();
    }
    std::unique_ptr<Shape> pending;
    while (coin()) {
        if (!pending) {
            pending = std::make_unique<Shape>();
        }
        pending->sides++;
        if (coin()) {
            take(std::move(pending));
        }
    }
}

class Movable {
    char *bytes_ = new char[8];

  public:
    Movable() = default;
    Movable(Movable &&other) noexcept : bytes_(other.bytes_) {
        other.bytes_ = nullptr;
    }
    Movable &operator=(Movable &&other) noexcept {
        delete[] bytes_;
        bytes_ = std::exchange(other.bytes_, nullptr);
        return *this;
    }
    ~Movable() {
        delete[] bytes_;
    }
};

void moves_properly() {
    Movable one;
    Movable two = std::move(one);
    one = std::move(two);
}

static size_t only_looks(std::string &&text) {
    return text.size();
}

size_t refilled(std::vector<std::string> &all, std::string text, std::unique_ptr<Shape> shape) {
    while (coin()) {
        text += "more";
        all.push_back(std::move(text));
        text.clear();
    }
    all.push_back(std::move(text));
    text = "again";
    only_looks(std::move(text));
    take(std::move(shape));
    return shape ? 0 : text.size();
}

size_t other_members(Record record, bool moves) {
    std::string name;
    if (moves) {
        name = std::move(record.name);
    }
    size_t count = record.numbers.size() + record.count();
    return moves ? count : record.name.size();
}

struct Logged {
    std::string text;
    Logged() = default;
    Logged(Logged &&) = default;
    ~Logged() {
        std::puts(text.c_str());
    }
};

static void store(Logged &&logged) {
    Logged kept(std::move(logged));
}

void destroyed_after_move() {
    store(Logged());
}

struct Labelled : Record {
    std::string label;
    Labelled(Labelled &&other) noexcept : Record(std::move(other)), label(std::move(other.label)) {
    }
};
