// A plug-in can set what the program exports, and nothing else.
#include <dlfcn.h>

void (*exported_hook)(void);
static void (*private_hook)(void);

int main(void) {
    dlopen("plug_in.so", RTLD_NOW);
    exported_hook();
    private_hook(); // finding: null-dereference
}
