#include "../show.h"

struct box {
    int *first;
    int *second;
};

int *same(int *pointer);
void set(struct box *box, int *pointer);
int *get(const struct box *box);
