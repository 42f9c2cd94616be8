#include "shapes.h"

#include <map>
#include <memory>
#include <vector>

int virtual_method(const std::string &kind) {
    Shape *shape = make_shape(kind);
    return shape->area(); // finding: null-dereference
}

int plain_method(int code) {
    return parse_shape(code)->sides(); // finding: null-dereference
}

int as_a_reference(int code) {
    return measure(*parse_shape(code)); // finding: null-dereference
}

int from_an_override() {
    Empty empty;
    Endless endless;
    Source *none = &empty, *some = &endless;
    int sides = some->next()->sides();
    return sides + none->next()->sides(); // finding: null-dereference
}

int checked(int code) {
    if (Shape *shape = parse_shape(code)) {
        return shape->area();
    }
    return 0;
}

int checked_by_a_throw(int code) {
    Shape *one = parse_shape(code), *other = parse_shape(code + 1);
    if (one == nullptr) {
        throw 1;
    }
    try {
        if (!other) {
            fail("no shape");
        }
        return one->area() + other->area();
    } catch (...) {
        return one->area();
    }
}

int in_the_handler(int code) {
    Shape *shape = nullptr;
    try {
        fail("early");
        shape = new Square;
    } catch (...) {
    }
    return shape->area() + code; // finding: null-dereference
}

void deleted(const std::string &kind) {
    delete make_shape(kind);
    Square *none = nullptr;
    delete none;
    std::string *text = nullptr;
    delete text;
}

int fresh() {
    Square *square = new Square;
    return square->area();
}

// ---- Members

int nothing_selected() {
    Canvas canvas;
    return canvas.selected_area();
}

int by_a_getter(Canvas &canvas) {
    canvas.clear();
    return canvas.selection()->sides(); // finding: null-dereference
}

int selected(Shape *shape) {
    Canvas one, other(shape), third;
    one.select(shape);
    int sides = third.has_selection() ? third.selected_sides() : 0;
    return sides + one.selected_sides() + other.selected_sides() + Canvas().area_or_zero();
}

// ---- References, lambdas and templates

int by_reference(Shape *one) {
    Shape *other = nullptr;
    replace(other);
    reset(one);
    int sides = other->sides();
    return sides + one->sides(); // finding: null-dereference
}

int captured() {
    Shape *set = nullptr, *unset = nullptr;
    auto assign = [&] { set = new Square; };
    auto read = [&] {
        return unset->count; // finding: null-dereference
    };
    assign();
    int sides = set->sides();
    return sides + read();
}

template <typename T> T value_of(T *pointer) {
    return *pointer; // finding: null-dereference
}

int instantiated() {
    return value_of<int>(nullptr);
}

// ---- The library

int containers(Shape *shape) {
    std::vector<Shape *> shapes;
    shapes.push_back(shape);
    shapes.push_back(nullptr);
    std::map<int, Shape *> by_code;
    by_code[1] = shape;
    by_code[2] = nullptr;
    return shapes[0]->sides() + by_code[1]->sides();
}

int same_question(std::vector<int> &items, const std::string &kind) {
    int *first = items.empty() ? nullptr : &items[0];
    Square square;
    Shape *shape = kind.size() > 3 ? &square : nullptr;
    return (items.empty() ? 0 : *first) + (kind.size() > 3 ? shape->count : 0);
}

int emptied_in_a_loop(std::vector<int> &items) {
    int *none = nullptr;
    if (items.empty()) {
        return 0;
    }
    while (!items.empty()) {
        items.pop_back();
    }
    return *none; // finding: null-dereference
}

int failed_search(const std::vector<Shape *> &shapes) {
    Shape *found = nullptr;
    for (Shape *shape : shapes) {
        if (shape->count == 3) {
            found = shape;
        }
    }
    return found->area(); // finding: null-dereference
}

int owned() {
    std::unique_ptr<Shape> shape = nullptr;
    shape = std::make_unique<Square>();
    return shape->area();
}

int empty_owner() {
    std::unique_ptr<Shape> shape;
    return shape->area(); // finding: null-dereference
}

int after_reset(std::shared_ptr<Shape> shape) {
    shape.reset();
    return shape->area(); // finding: null-dereference
}

int returned_empty(int code) {
    auto shape = own_shape(code);
    return (*shape).count; // finding: null-dereference
}

int owners_checked(int code) {
    auto one = own_shape(code), other = own_shape(code), third = own_shape(code);
    if (!one || other == nullptr) {
        return 0;
    }
    if (!third) {
        third.reset(new Square);
    }
    return one->area() + other->area() + third->area();
}

int adopted_null(int code) {
    std::unique_ptr<Shape> shape(make_shape(std::to_string(code)));
    return shape->area(); // finding: null-dereference
}

std::size_t text_from_null(bool named) {
    const char *name = named ? "square" : nullptr;
    std::string text(name); // finding: null-dereference
    return text.size();
}

struct Counter {
    int count = 0;
    template <int step> int next() {
        return count += step;
    }
    int same() {
        return next<0>();
    }
};

struct Buffer {
    char *bytes = nullptr;
    Buffer &operator=(Buffer &&other) {
        if (this != &other) {
            bytes = other.bytes;
        }
        return *this;
    }
};

int after_an_assignment(Buffer &&full) {
    Buffer buffer;
    buffer = std::move(full);
    return buffer.bytes[0];
}
