#include "server.h"

#include <libgen.h>
#include <stdlib.h>

static void configured(void) {
    char packet[64];
    const char *path = next_request()->path;
    spawn_shell("/", path); // finding: tainted-command
    spawn_shell(path, "ls");
    spawn_shell("/", quote(path));
    system(dirname(getenv("X")));
    log_line(path); // finding: tainted-format
    log_line("%s", path);
    read_packet(0, packet);
    system(packet); // finding: tainted-command
    scrub(packet);
    system(packet);
    char *line = next_line();
    spawn_shell("/", line); // finding: tainted-command
    scrub(line);
    spawn_shell("/", line);
}

int main(int count, char **arguments) { // trace: tainted-command, tainted-format
    system(settings.editor);
    load_settings();
    system(settings.pager);  // finding: tainted-command
    system(settings.editor); // finding: tainted-command
    system(settings.lister);
    handle(arguments[1], arguments[count - 1]); // trace: tainted-command, tainted-format
    configured();
}
