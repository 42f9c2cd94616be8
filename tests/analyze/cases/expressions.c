// Expressions that libclang hides, and GNU's extensions.
#include "show.h"

#include <stdarg.h>
#include <stdatomic.h>
#include <stdint.h>

struct pair {
    int *first, *second;
};

static void selections(void) {
    int *p = &a;
    char *text = "text";
    show(_Generic(maybe, int: p, default: text)); // points to: a
    show(__builtin_choose_expr(0, &a, &b));       // points to: b
    int *q = ({
        int *inner = &c;
        inner;
    });
    show(q);                                  // points to: c
    show((maybe, &d));                        // points to: d
    show(&*p);                                // points to: a
    show(&0 [p]);                             // points to: a
    show(__builtin_assume_aligned(p, 4));     // points to: a
    show((int *[]){&a, &b}[1]);               // points to: a, b
    show((struct pair){.second = &b}.second); // points to: b
    show(__func__);                           // points to: "selections"
    __typeof__(p = &b) unevaluated = &c;
    show(sizeof(p = &b) ? p : unevaluated); // points to: a
}

static void integers(void) {
    uintptr_t word = (uintptr_t)&a;
    show((void *)word);                         // points to: a
    show((void *)((word | 1) & ~(uintptr_t)1)); // points to: a
    show((void *)((word + 7) / 8 * 8));         // points to: a
    show((void *)(word >> 3 << 3));             // points to: a
    show((void *)(word ^ (uintptr_t)&b));       // points to: a, b
    show((char *)&c + (&a - &b));               // points to: c
    show((char *)&c + word);                    // points to: c
    show((void *)-1);                           // points to: nothing
    show((void *)0x40000000);                   // points to: (unknown)
    union {
        int *pointer;
        uintptr_t bits;
    } pun = {&d};
    show((void *)pun.bits); // points to: d
    int *out;
    __asm__("" : "=r"(out) : "0"(&b));
    show(out); // points to: b, (unknown)
}

static void atomics(void) {
    _Atomic(int *) standard = &a;
    atomic_store(&standard, &b);
    show(atomic_load(&standard)); // points to: a, b
    int *plain = &a, *expected = 0;
    __atomic_compare_exchange_n(&plain, &expected, &c, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST);
    show(plain);    // points to: a, c
    show(expected); // points to: a, c
    int *old = &a;
    show(__sync_val_compare_and_swap(&old, 0, &d)); // points to: a, d
    int *source = &b, *target = 0;
    __atomic_load(&source, &target, __ATOMIC_RELAXED);
    show(target); // points to: b
    __atomic_thread_fence(__ATOMIC_SEQ_CST);
}

static void from_list(va_list list) {
    show(va_arg(list, int *)); // points to: a, b
}

static void variadic(int count, ...) {
    va_list list, copy;
    va_start(list, count);
    va_copy(copy, list);
    from_list(copy);
    va_end(list);
}

static void variadic_record(int count, ...) {
    va_list list;
    va_start(list, count);
    show(va_arg(list, struct pair).second); // points to: d
    va_end(list);
}

static void array_parameters(int *list[], int length, int *grid[][length]) {
    show(list[1]);    // points to: a
    show(*++list);    // points to: a
    show(grid[1][2]); // points to: b
    show(list);       // points to: row
}

static int *old_style(p, n)
int *p;
{
    return n ? p : 0;
}

int main(void) {
    selections(), integers(), atomics();
    variadic(2, &a, &b);
    variadic_record(1, (struct pair){&c, &d});
    int *row[3] = {&a}, *grid[maybe][maybe];
    grid[0][0] = &b;
    array_parameters(row, maybe, grid);
    show(old_style(&c, 1)); // points to: c
}
