#include "../show.h"

#include <vector>

static int x, y;

struct Holder {
    explicit Holder(int *pointer) {
        set(pointer);
    }
    virtual void set(int *pointer) {
        held = pointer;
    }
    virtual int *get() const {
        return held;
    }
    int *held;
};

struct Fixed : Holder {
    Fixed() : Holder(nullptr) {
    }
    int *get() const override {
        return &y;
    }
};

static Holder &itself(Holder &holder) {
    return holder;
}
static int *ask(const Holder &holder) {
    return holder.get();
}
static std::vector<int *> listed(int *pointer) {
    return {pointer};
}

extern "C" void classes() {
    Holder one(&x), other(&y);
    Fixed fixed;
    show(ask(one));      // points to: x
    show(ask(other));    // points to: y
    itself(one).get();   // calls: Holder::get
    itself(fixed).get(); // calls: Fixed::get
    auto pass = [](int *pointer) { return pointer; };
    show(pass(&x)); // points to: x
    show(pass(&y)); // points to: y
    std::vector<int *> first = listed(&x), second = listed(&y);
    show(first[0]);  // points to: x
    show(second[0]); // points to: y
}
