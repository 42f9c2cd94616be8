#include "helpers.h"

int *same(int *pointer) {
    return pointer;
}
void set(struct box *box, int *pointer) {
    box->second = pointer;
}
int *get(const struct box *box) {
    return box->second;
}
