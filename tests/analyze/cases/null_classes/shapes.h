#include <memory>
#include <string>

struct Shape {
    virtual ~Shape() = default;
    virtual int area() const = 0;
    int sides() const {
        return count;
    }
    int count = 0;
};

struct Square : Shape {
    int area() const override;
};

struct Source {
    virtual ~Source() = default;
    virtual Shape *next() = 0;
};

struct Empty : Source {
    Shape *next() override;
};

struct Endless : Source {
    Shape *next() override;
    Square square;
};

class Canvas {
  public:
    Canvas();
    explicit Canvas(Shape *first);
    void select(Shape *shape);
    void clear();
    bool has_selection() const;
    Shape *selection() const;
    int selected_area() const;
    int selected_sides() const;
    int area_or_zero() const;

  private:
    int scale = 1;
    Shape *selected;
};

Shape *make_shape(const std::string &kind);
Shape *parse_shape(int code);
[[noreturn]] void reject();
void fail(const char *why);
int measure(const Shape &shape);
void reset(Shape *&shape);
void replace(Shape *&shape);
std::unique_ptr<Shape> own_shape(int code);
