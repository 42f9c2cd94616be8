// The tests read what the argument of each call of show() points to.
static inline void show(const volatile void *pointer) {
    (void)pointer;
}

// A condition that cannot be folded.
static volatile int maybe;

static int a, b, c, d;
