"""C++ across units and languages, and the calls that its compiler adds."""

import unittest

from project import ProjectTest

SHAPE = """\
#pragma once
namespace ns {
struct Part { Part(); Part(const Part &); ~Part(); };
struct Base { virtual int *get() = 0; virtual ~Base() {} };
template <class T> struct Holder : Base {
    T item;
    Part part;
    int *get() override { return item; }
    ~Holder();
};
extern template struct Holder<int *>;
}
"""


class Cxx(ProjectTest):
    def edges(self):
        return {row[2:] for row in self.relation("call_edge")}

    def test_classes_and_templates_across_units(self):
        self.write_project({
            "shape.h": SHAPE,
            "shape.cpp": '#include "shape.h"\n'
                         "template <class T> ns::Holder<T>::~Holder() {}\n"
                         "template struct ns::Holder<int *>;\n"
                         "int *use(ns::Base &base) { return base.get(); }",
            "main.cpp": '#include "shape.h"\nint x; int *use(ns::Base &);\n'
                        "int main() { ns::Holder<int *> h; h.item = &x; int *got = use(h); }",
        })
        self.assertLessEqual({
            ("use", "ns::Holder::get", "virtual"),
            ("main", "ns::Holder::~Holder", "direct"),
            ("ns::Holder::~Holder", "ns::Part::~Part", "direct"),
            ("ns::Holder::Holder", "ns::Part::Part", "direct"),
        }, self.edges())
        self.assertIn(("main", "got", "x"), self.relation("points_to"))

    def test_implicit_members_and_static_initializers(self):
        self.write_project({"shape.h": SHAPE, "a.cpp": """\
            #include "shape.h"
            struct Whole { ns::Part parts[2]; } global;
            void copy(const Whole &from) { Whole to = from; }
            int main() { delete new Whole; }"""})
        self.assertEqual(self.edges(), {
            ("(static initializer)", "Whole::Whole", "direct"),
            ("(static initializer)", "Whole::~Whole", "callback"),
            ("Whole::Whole", "ns::Part::Part", "direct"),
            ("Whole::~Whole", "ns::Part::~Part", "direct"),
            ("copy", "Whole::Whole", "direct"),
            ("copy", "Whole::~Whole", "direct"),
            ("main", "operator new", "direct"),
            ("main", "Whole::Whole", "direct"),
            ("main", "Whole::~Whole", "direct"),
            ("main", "operator delete", "direct"),
        })

    def test_c_and_cxx_share_functions_and_structs(self):
        hooks = "struct hooks { int id; void (*run)(int *); };"
        self.write_project({
            "a.c": hooks + "int x; void start(struct hooks *h) { h->run(&x); }",
            "b.cpp": hooks + """
                namespace ns { extern "C" void start(hooks *); }
                static void run(int *given) {}
                int main() { hooks h{0, run}; ns::start(&h); }""",
        })
        self.assertEqual(self.edges(), {("main", "start", "direct"), ("start", "run", "indirect")})
        self.assertIn(("run", "given", "x"), self.relation("points_to"))

    def test_classes_in_unnamed_namespaces_stay_apart(self):
        unit = """struct Base {{ virtual int *get() = 0; }};
            extern int {0};
            namespace {{ struct Own : Base {{ int *get() override {{ return &{0}; }} }}; }}
            void use_{0}() {{ Own own; Base &base = own; int *got_{0} = base.get(); }}"""
        self.write_project({"a.cpp": unit.format("x"), "b.cpp": unit.format("y")})
        self.assertEqual({row[1:] for row in self.relation("points_to") if "got" in row[1]},
                         {("got_x", "x"), ("got_y", "y")})

    def test_a_construct_that_is_not_lowered_is_shown(self):
        self.write_project({"a.cpp": """\
            #include <coroutine>
            struct Task { struct promise_type {
                Task get_return_object() { return {}; }
                std::suspend_never initial_suspend() { return {}; }
                std::suspend_never final_suspend() noexcept { return {}; }
                void return_void() {}
                void unhandled_exception() {}
            }; };
            Task task() { co_await std::suspend_never{}; }"""}, flags=["-std=c++20"])
        self.assertIn(9, [entry["line"] for entry in self.report()["unlowered_constructs"]])
        self.assertIn("Constructs whose effects were not analysed", self.run_analyzer().stdout)


if __name__ == "__main__":
    unittest.main()
