// Which sessions there are, and which settings each end gets.
#include <algorithm>
#include <tuple>

#include "bgp/support/text.hpp"
#include "scenarios/layout.hpp"

namespace reconverge::scenarios {
namespace {

using bgp::Relationship;
using sim::EndId;
using sim::LinkId;
using sim::RouterId;
using topologies::Settings;

constexpr std::size_t kMostSessions = 25'000'000;
constexpr Duration kDefaultMraiIbgp = std::chrono::seconds(5);
constexpr Duration kDefaultLinkDelay = std::chrono::milliseconds(10);

using Session = std::tuple<RouterId, RouterId, LinkId>;  // The lower router first.

std::string place_of(const topologies::Router& router, std::string_view neighbor) {
  return concat("router ", quote(router.name), ", neighbor ", quote(neighbor));
}

RouterId neighbor_named(const Layout& layout, RouterId router, const std::string& name) {
  return at_place(place_of(*layout.routers[router], name), [&] {
    const RouterId neighbor = layout.blueprint.router(name);
    if (neighbor == router) throw InputError("a router cannot be its own neighbor");
    return neighbor;
  });
}

void add_internal_sessions(const Layout& layout, sim::DomainId id, std::vector<Session>& sessions) {
  const sim::Plan& plan = layout.blueprint.plan;
  const std::vector<RouterId>& members = plan.domains[id].routers;
  const Asn asn = plan.routers[members.front()].speaker.asn;
  const auto system = layout.network.ases.find(asn);
  if (system != layout.network.ases.end() &&
      system->second.ibgp == topologies::InternalSessions::kListed) {
    for (const RouterId router : members) {
      for (const auto& entry : layout.routers[router]->neighbors) {
        const RouterId neighbor = neighbor_named(layout, router, entry.first);
        if (plan.routers[neighbor].domain != id) continue;
        sessions.emplace_back(std::min(router, neighbor), std::max(router, neighbor),
                              kNone<LinkId>);
      }
    }
    return;
  }
  if (sessions.size() + (members.size() * (members.size() - 1) / 2) > kMostSessions) {
    throw InputError("a full mesh of the ", members.size(), " routers of AS", asn,
                     " is too large; use \"ibgp\": \"listed\" with route reflectors");
  }
  for (auto a = members.begin(); a != members.end(); ++a) {
    for (auto b = a + 1; b != members.end(); ++b) sessions.emplace_back(*a, *b, kNone<LinkId>);
  }
}

// Applies the settings of one router to its session ends and its sides of links.
class Configurer {
 public:
  Configurer(Layout& layout, RouterId id)
      : layout_(layout),
        plan_(layout.blueprint.plan),
        id_(id),
        router_(*layout.routers[id]),
        own_(router_.settings ? inherit(*router_.settings, layout.network.defaults)
                              : layout.network.defaults) {
    shared_configs_.fill(kNone<bgp::ConfigId>);
    if (router_.settings) check_policies(concat("router ", quote(router_.name)), *router_.settings);
    for (const auto& [name, settings] : router_.neighbors) {
      const RouterId neighbor = neighbor_named(layout, id, name);
      check_policies(place_of(router_, name), settings);
      at_place(place_of(router_, name),
               [&, &given = settings] { check_neighbor(neighbor, given); });
      neighbors_.emplace(neighbor, inherit(settings, own_));
    }
  }

  void check_policies(const std::string& place, const Settings& settings) const {
    for (const auto& choice : {settings.import_policy, settings.export_policy}) {
      if (!choice || choice->name.empty()) continue;
      at_place(place, [&] { layout_.blueprint.policy(choice->name); });
    }
  }

  void apply() {
    for (const LinkId id : plan_.routers[id_].links) {
      sim::LinkPlan& link = plan_.links[id];
      link.delays[link.side_of(id_)] = layout_.links[id]->delay.value_or(
          settings_for(link.across_from(id_))
              .link_delay.value_or(DurationRange{kDefaultLinkDelay, kDefaultLinkDelay}));
    }
    for (const EndId id : plan_.routers[id_].ends) {
      sim::EndPlan& end = plan_.ends[id];
      const bool internal = end.link == kNone<LinkId>;
      const RouterId neighbor =
          internal ? plan_.ends[end.far].router : plan_.links[end.link].across_from(id_);
      const Settings& settings = settings_for(neighbor);
      const Relationship relationship = relationship_on(end.link);
      end.processing_delay = settings.processing_delay.value_or(DurationRange{});
      if (&settings != &own_) {
        end.peer.session = make_config(settings, internal, relationship);
        continue;
      }
      bgp::ConfigId& shared = shared_configs_.at(internal ? 0 : 1U + raw(relationship));
      if (shared == kNone<bgp::ConfigId>) shared = make_config(own_, internal, relationship);
      end.peer.session = shared;
    }
  }

 private:
  void check_neighbor(RouterId neighbor, const Settings& given) const {
    const bool internal = plan_.routers[neighbor].speaker.asn == router_.asn;
    if (!internal || given.link_delay) layout_.blueprint.links_between(id_, neighbor);
    if (!internal && given.route_reflector_client.value_or(false)) {
      throw InputError("a route reflector's client must be in its own AS");
    }
    if (internal ? given.mrai && !given.mrai_ibgp : given.mrai_ibgp && !given.mrai) {
      throw InputError(internal ? "this session is internal, so its timer is \"mrai_ibgp\""
                                : "this session is external, so its timer is \"mrai\"");
    }
  }

  const Settings& settings_for(RouterId neighbor) const {
    const auto found = neighbors_.find(neighbor);
    return found == neighbors_.end() ? own_ : found->second;
  }

  Relationship relationship_on(LinkId id) const {
    if (id == kNone<LinkId>) return Relationship::kUnspecified;
    const topologies::Link& link = *layout_.links[id];
    const bool first = layout_.router_ids[link.between[0]] == id_;
    return first ? link.relationship : reverse(link.relationship);
  }

  bgp::PolicyId policy_of(const std::optional<topologies::PolicyChoice>& choice) const {
    if (!choice || (choice->name.empty() && !choice->written)) return kNone<bgp::PolicyId>;
    if (!choice->written) return layout_.blueprint.policy(choice->name);
    const auto [known, added] = layout_.written_policies.try_emplace(choice->written.get());
    if (added) known->second = layout_.blueprint.tables.policies.add(choice->written);
    return known->second;
  }

  bgp::ConfigId make_config(const Settings& settings, bool internal, Relationship relationship) {
    bgp::SessionConfig config{.import_policy = policy_of(settings.import_policy),
                              .export_policy = policy_of(settings.export_policy),
                              .relationship = relationship,
                              .internal = internal};
    const auto take = [](auto& value, const auto& setting) { value = setting.value_or(value); };
    take(config.hold_time, settings.hold_time);
    take(config.connect_retry, settings.connect_retry);
    take(config.idle_hold_time, settings.idle_hold_time);
    take(config.mrai, settings.mrai);
    take(config.min_origination_interval, settings.min_origination_interval);
    take(config.mrai_mode, settings.mrai_mode);
    take(config.mrai_withdrawals, settings.mrai_withdrawals);
    take(config.jitter, settings.jitter);
    take(config.sender_loop_check, settings.sender_loop_check);
    take(config.next_hop_self, settings.next_hop_self);
    take(config.four_octet_asn, settings.four_octet_asn);
    if (internal) {
      config.mrai = settings.mrai_ibgp.value_or(kDefaultMraiIbgp);
      take(config.route_reflector_client, settings.route_reflector_client);
    }
    return layout_.blueprint.tables.configs.intern(config);
  }

  Layout& layout_;
  sim::Plan& plan_;
  RouterId id_;
  const topologies::Router& router_;
  Settings own_;
  std::map<RouterId, Settings> neighbors_;
  /// For sessions without settings of their own: internal, then one for each relationship.
  std::array<bgp::ConfigId, 1 + topologies::kRelationshipNames.size()> shared_configs_{};
};

std::vector<Session> list_sessions(const Layout& layout) {
  const sim::Plan& plan = layout.blueprint.plan;
  std::vector<Session> sessions;
  for (const LinkId id : plan.links.ids()) {
    const auto [a, b] = plan.links[id].routers;
    if (plan.routers[a].speaker.asn != plan.routers[b].speaker.asn) sessions.emplace_back(a, b, id);
  }
  if (plan.domains.empty()) return sessions;
  for (const sim::DomainId id : plan.domains.ids()) add_internal_sessions(layout, id, sessions);
  std::ranges::sort(sessions);
  sessions.erase(std::unique(sessions.begin(), sessions.end()), sessions.end());
  return sessions;
}

}  // namespace

void lay_out_sessions(Layout& layout) {
  sim::Plan& plan = layout.blueprint.plan;
  const std::vector<Session> sessions = list_sessions(layout);
  IdVector<RouterId, std::size_t> counts(plan.routers.size());
  for (const auto& [a, b, link] : sessions) {
    ++counts[a];
    ++counts[b];
  }
  std::size_t total = 0;
  for (const RouterId id : plan.routers.ids()) {
    plan.routers[id].ends = {make_id<EndId>(total), make_id<EndId>(total)};
    total += counts[id];
  }
  plan.ends.resize(total);

  for (const auto& [a, b, link] : sessions) {
    const std::array routers{&plan.routers[a], &plan.routers[b]};
    const std::array ends{routers[0]->ends.last, routers[1]->ends.last};
    std::array addresses{routers[0]->speaker.identifier, routers[1]->speaker.identifier};
    std::uint64_t key = combine(routers[0]->key, routers[1]->key);
    if (link != kNone<LinkId>) {
      plan.links[link].session = ends[0];
      addresses = plan.links[link].addresses;
      key = plan.links[link].key;
    }
    for (const std::size_t side : {0U, 1U}) {
      routers[side]->ends.last = make_id<EndId>(raw(ends[side]) + 1);
      plan.ends[ends[side]] = {.router = side == 0 ? a : b,
                               .far = ends[1 - side],
                               .link = link,
                               .peer = {.asn = routers[1 - side]->speaker.asn,
                                        .address = addresses[1 - side],
                                        .local_address = addresses[side]},
                               .key = combine(key, side)};
    }
  }
}

void apply_settings(Layout& layout) {
  for (const auto& [name, policy] : layout.network.policies) {
    layout.blueprint.policies.emplace(name, layout.blueprint.tables.policies.add(policy));
  }
  for (const RouterId id : layout.routers.ids()) {
    Configurer configurer(layout, id);
    if (id == RouterId{}) configurer.check_policies("defaults", layout.network.defaults);
    configurer.apply();
  }
}

}  // namespace reconverge::scenarios
