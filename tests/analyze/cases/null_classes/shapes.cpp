#include "shapes.h"

#include <stdexcept>

int Square::area() const {
    return 4;
}

Shape *Empty::next() {
    return nullptr;
}

Shape *Endless::next() {
    return &square;
}

Canvas::Canvas() : selected(nullptr) { // trace: null-dereference
}

Canvas::Canvas(Shape *first) : selected(first) {
}

void Canvas::select(Shape *shape) {
    selected = shape;
}

void Canvas::clear() {
    selected = nullptr;
}

bool Canvas::has_selection() const {
    return selected != nullptr;
}

Shape *Canvas::selection() const {
    return selected;
}

int Canvas::selected_area() const {
    return scale * selected->area(); // finding: null-dereference
}

int Canvas::selected_sides() const {
    return selected->sides();
}

int Canvas::area_or_zero() const {
    return selected ? selected->area() : 0;
}

Shape *make_shape(const std::string &kind) {
    if (kind == "square") {
        return new Square;
    }
    return nullptr;
}

Shape *parse_shape(int code) {
    static Square square;
    return code == 4 ? &square : nullptr;
}

void fail(const char *why) {
    throw std::runtime_error(why);
}

int measure(const Shape &shape) {
    return shape.count;
}

void reset(Shape *&shape) {
    shape = nullptr;
}

void replace(Shape *&shape) {
    shape = new Square;
}

std::unique_ptr<Shape> own_shape(int code) {
    if (code != 4) {
        return nullptr; // trace: null-dereference
    }
    return std::make_unique<Square>();
}
