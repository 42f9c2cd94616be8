// Constructors, destructors, lambdas, exceptions and static initializers.
// flags: -std=c++20
#include "show.h"

#include <new>
#include <stdexcept>

struct Guard {
    int *held;
    explicit Guard(int *given) : held(given) {
    }
    Guard(const Guard &other) : held(other.held) {
    }
    ~Guard() {
        show(held); // points to: a, b, c, d
    }
};

struct Outer {
    int number;
    Guard guard{&a};
};

static Guard global(&b);

struct Named {
    int *name;
    Named *self = this;
    Named(int *given) : name(given) {
    }
    Named() : Named(&c) {
    }
};

static Named make() {
    return Named();
}

struct Aggregate {
    Named named;
    int *other = &d;
};

static void objects() {
    Outer outer, copy = outer;
    show(copy.guard.held); // points to: a, ...
    Guard{&c};
    delete new Guard(&d);
    Named made = make();
    show(made.self); // points to: made, ...
    Aggregate aggregate = {&a};
    show(aggregate.named.name); // points to: a, ...
    show(aggregate.other);      // points to: d
    alignas(Named) char buffer[sizeof(Named)];
    show(new (buffer) Named); // points to: buffer
    int **array = new int *[2]{&a, &b};
    show(array[1]); // points to: a, b
    delete[] array;
    delete &made; // finding: free-non-heap
}

struct Counter {
    int *count = &a;
    int *read() {
        return [this] { return count; }();
    }
};

static void lambdas() {
    int *copied = &a, *shared = &b;
    auto lambda = [copied, &shared, made = &c] {
        show(copied); // points to: a
        show(made);   // points to: c
        shared = &d;
    };
    copied = &b;
    lambda();
    show(shared); // points to: b, d
    auto generic = [=](auto other) { return maybe ? copied : [&] { return other; }(); };
    show(generic(&c)); // points to: b, c
    int *(*pointer)(int *) = [](int *given) { return given; };
    show(pointer(&d));      // points to: d; calls: lambdas::(lambda)::operator()
    show(Counter().read()); // points to: a
}

struct Failure : std::runtime_error {
    int *cause;
    Failure() : std::runtime_error("failed"), cause(&a) {
    }
    const char *what() const noexcept override {
        return "failure";
    }
};

struct Unrelated {
    int *cause;
};

static void fail() {
    if (maybe) {
        throw Failure();
    }
    if (maybe) {
        throw Unrelated{&b};
    }
    throw &c;
}

static void exceptions() {
    int *progress = &a;
    try {
        progress = &b;
        fail();
        progress = &c;
    } catch (const Failure &failure) {
        show(failure.cause); // points to: a
        show(progress);      // points to: b, ...
    } catch (const std::exception &exception) {
        exception.what(); // calls: Failure::what, std::exception::what
    } catch (Unrelated unrelated) {
        show(unrelated.cause); // points to: b
    } catch (int *pointer) {
        show(pointer); // points to: c
    }
}

struct Range {
    struct Iterator {
        int **at;
        int *&operator*() {
            return *at;
        }
        void operator++() {
            show(*at); // points to: d
        }
        bool operator!=(const Iterator &) const {
            return maybe;
        }
    };
    int *items[2];
    Iterator begin() {
        return {items};
    }
    Iterator end() {
        return {items + 2};
    }
};

static void ranges() {
    int *array[] = {&a, &b};
    for (int *item : array) {
        show(item); // points to: a, b
    }
    for (int *item : Range{{&d}}) {
        show(item); // points to: d
    }
}

int main() {
    objects(), lambdas(), exceptions(), ranges();
}
