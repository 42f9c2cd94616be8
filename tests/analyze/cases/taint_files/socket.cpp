#include "server.h"

#include <string>

namespace net {
struct Socket {
    std::string receive();
    std::string name();
};
} // namespace net

void serve(net::Socket &socket) {
    spawn_shell("/", prefixed("cat ", socket.receive().c_str())); // finding: tainted-command
    spawn_shell("/", socket.name().c_str());
}
