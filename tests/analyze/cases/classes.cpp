// References, methods, inheritance and virtual calls.
// flags: -std=c++20
#include "show.h"

namespace shapes {
struct Shape {
    int *tag = &a;
    virtual int *area() = 0;
    virtual int *name() {
        return &a;
    }
    virtual ~Shape() {
    }
};

struct Square : Shape {
    int *side = &b;
    int *area() override {
        show(this); // points to: square
        return side;
    }
};

struct Circle : Shape {
    int *area() override {
        return Shape::name();
    }
    int *name() override {
        return &c;
    }
};
} // namespace shapes

static void virtual_calls() {
    shapes::Square square;
    shapes::Shape *circle = new shapes::Circle; // object: C
    shapes::Shape &either = maybe ? square : *circle;
    show(circle->name()); // points to: c; calls: shapes::Circle::name
    either.area();        // calls: shapes::Square::area, shapes::Circle::area
    either.name();        // calls: shapes::Shape::name, shapes::Circle::name
    show(circle);         // points to: C
    show(circle->tag);    // points to: a
    delete circle;        // calls: shapes::Circle::~Circle
}

struct Left {
    int *left;
};

struct Right {
    int *right;
    virtual int *get() {
        return right;
    }
};

struct Plain {
    int *plain;
};

struct Both : Left, Plain, Right {
    int *own;
    int *get() override {
        return own;
    }
};

static void multiple_inheritance() {
    Both both;
    both.left = &a;
    Plain *plain = &both;
    plain->plain = &b;
    Right &right = both;
    right.right = &c;
    both.own = &d;
    show(both.left);                          // points to: a
    show(both.plain);                         // points to: b
    show(right.get());                        // points to: d; calls: Both::get
    show(static_cast<Both *>(plain)->right);  // points to: c
    show(dynamic_cast<Left *>(&right)->left); // points to: a
}

struct Top {
    int *shared;
    virtual void run() {
    }
};

struct West : virtual Top {
    void set() {
        shared = &a;
    }
};

struct East : virtual Top {
    void run() override {
        show(shared); // points to: a
    }
};

struct Bottom : West, East {};

static void virtual_inheritance() {
    Bottom bottom;
    bottom.set();
    West &west = bottom;
    west.run(); // calls: East::run
}

struct Early {
    Early() {
        start();
    }
    void start() {
        hook(); // calls: Early::hook, Late::hook
    }
    virtual void hook() {
    }
};

struct Late : Early {
    void hook() override {
    }
};

static int *&pick(int *&one, int *&other) {
    return maybe ? one : other;
}

static int *fallback(int *given = &d) {
    return given;
}

static int *overloaded(int *) {
    return &a;
}

static int *overloaded(char *) {
    return &b;
}

struct Holder {
    int *first, *second;
    int *&reference = first;
    int *operator[](int) const {
        return second;
    }
    void method() {
    }
    static inline int *everyones = &c;
};

static void references() {
    int *p = &a, *q = &b;
    pick(p, q) = &c;
    show(p); // points to: a, c
    int *const &temporary = &d;
    show(temporary);             // points to: d
    show(fallback());            // points to: d
    show(overloaded((char *)0)); // points to: b
    show(overloaded(&a));        // points to: a
    Holder holder{&a, &b};
    show(holder.reference); // points to: a
    show(holder[0]);        // points to: b
    show(holder.everyones); // points to: c
    auto &[first, second, third] = holder;
    show(second); // points to: b
    int *Holder::*member = &Holder::second;
    show(holder.*member); // points to: b, ...
    void (Holder::*method)() = &Holder::method;
    (holder.*method)(); // calls: Holder::method
    Late late;
    void (Early::*hook)() = &Early::hook;
    (late.*hook)(); // calls: Late::hook
    if (int *r = &c; int *s = r) {
        show(s); // points to: c
    }
}

template <class T> struct Box : shapes::Shape {
    T item;
    explicit Box(T given) : item(given) {
    }
    int *area() override {
        return (int *)item;
    }
};

template <class T> struct Crate : Box<T> {
    using Box<T>::Box;
};

template <int *Target> int *fixed() {
    return Target;
}

static void templates() {
    Crate<int *> crate(&c);
    shapes::Shape &shape = crate;
    show(shape.area()); // points to: c; calls: Box::area
    show(fixed<&a>());  // points to: a
    show(fixed<&b>());  // points to: b
}

int main() {
    virtual_calls(), multiple_inheritance(), virtual_inheritance(), references(), templates();
}
