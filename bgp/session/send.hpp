// The messages of the FSM, in the version that a connection speaks.
#pragma once

#include "bgp/state.hpp"
#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {

void send_open(const Context& speaker, ConnectionId id);
void send_open_confirm(const Context& speaker, ConnectionId id);
void send_keepalive(const Context& speaker, ConnectionId id);
/// For each family of a session that has agreed on it.
void send_route_refresh(const Context& speaker, PeerId id);
/// `given` takes the place of a plain Cease, and is required for a message error.
void send_notification(const Context& speaker, ConnectionId id, Notify notify,
                       const Notification* given);

}  // namespace reconverge::bgp
