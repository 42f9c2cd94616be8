// Local pointers follow the flow of control.
#include "show.h"

#include <setjmp.h>
#include <stdlib.h>

#define EACH(start, test, step) for (start; test; step)
#define UNTIL_NULL(p) for (; p;)

static void branches(void) {
    int *p = &a;
    show(p); // points to: a
    p = &b;
    if (maybe) {
        p = &c;
    } else if (maybe) {
        p = &d;
        return;
    }
    show(p); // points to: b, c
    p = &a;
    if (maybe && (p = &b)) {
        show(p); // points to: b
    }
    p = &a;
    if (!(maybe || (p = &b, maybe))) {
        show(p); // points to: b
    }
    show(maybe ? &c : &d); // points to: c, d
    p = maybe ? &a : 0;
    show(p ?: &b); // points to: a, b
}

static void loops(void) {
    int *p = &a, *q = &b;
    while (maybe) {
        show(p); // points to: a, b, c
        p = q;
        q = &c;
    }
    p = &a;
    do {
        p = &b;
    } while (0);
    show(p); // points to: b
    for (;;) {
        if (maybe) {
            p = &c;
            break;
        }
        p = &d;
        continue;
    }
    show(p); // points to: c
}

static void omitted_clauses(void) {
    int *p = &a;
    for (p = &b;;) {
        show(p); // points to: b, c
        p = &c;
        if (maybe) {
            break;
        }
    }
    p = &a;
    for (; /* ; */ maybe != ';'; p = &d) {
        show(p); // points to: a, d
    }
    p = &a;
    UNTIL_NULL(p) {
        p = maybe ? &b : 0;
    }
    show(p); // points to: a, b
    EACH(p = &c, , ) {
        show(p); // points to: c, d, ...
        p = &d;
    }
}

static void switches(void) {
    int *p = &a;
    switch (maybe) {
    case 1:
        p = &b;
        __attribute__((fallthrough));
    case 2 ... 4:
        show(p); // points to: a, b
        p = &c;
        break;
    default:
        p = &d;
    }
    show(p); // points to: c, d
    p = &a;
    switch (maybe) {
    case 0:
        do {
            p = &b;
        case 1:
            show(p); // points to: a, b
        } while (maybe);
    }
}

static void jumps(void) {
    static void *const labels[] = {&&first, &&second};
    int *p = &a;
    goto *labels[maybe];
first:
    p = &b;
second:
    show(p); // points to: a, b
    p = &c;
again:
    show(p); // points to: c, d
    p = &d;
    if (maybe) {
        goto again;
    }
}

static void jumps_in_assembly(void) {
    int *p = &a;
    __asm__ goto("" : : : : out);
    p = &b;
out:
    show(p); // points to: a, b
}

_Noreturn void stop(void);

static void dead_code(void) {
    int *p = &a;
    if (maybe) {
        p = &b;
        abort();
    }
    if (maybe) {
        p = &c;
        stop();
    }
    if (sizeof(int) > 100) {
        show(p); // points to: a
        p = &d;
    }
    if ((unsigned char)256 || (unsigned)-1 < 1) {
        p = &d;
    }
    show(p); // points to: a
}

static jmp_buf back;

static void long_jumps(void) {
    int *volatile p = &a;
    if (setjmp(back)) {
        show(p); // points to: a, b
        return;
    }
    p = &b;
    longjmp(back, 1);
}

static void release(int **variable) {
    show(*variable); // points to: a, b
}

static void cleanups(void) {
    __attribute__((cleanup(release))) int *p = &a;
    for (;;) {
        __attribute__((__cleanup__(release))) int *q = &b;
        goto done;
    }
done:;
}

int main(void) {
    branches(), loops(), omitted_clauses(), switches(), jumps();
    jumps_in_assembly(), dead_code(), long_jumps(), cleanups();
}
