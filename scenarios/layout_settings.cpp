// Which settings each session end gets, and whether those of the two ends go together.
#include <algorithm>

#include "bgp/support/text.hpp"
#include "scenarios/layout.hpp"

namespace reconverge::scenarios {
namespace {

using bgp::Relationship;
using sim::EndId;
using sim::LinkId;
using sim::Obstruction;
using sim::RouterId;
using topologies::Settings;

constexpr Duration kDefaultMraiIbgp = std::chrono::seconds(5);
constexpr Duration kDefaultLinkDelay = std::chrono::milliseconds(10);

// How a session joins its routers.
struct Joint {
  Relationship relationship = Relationship::kUnspecified;
  bool internal = false;
  bool multihop = false;
  std::uint8_t subnet_length = 32;
};

void check_old_versions(const bgp::SessionConfig& config, Asn own) {
  if (own > kLargestTwoOctetAsn) {
    throw InputError("versions before BGP-4 have no AS numbers above 65535");
  }
  if (config.hold_time == Duration{}) throw InputError("versions before BGP-4 need a hold_time");
  if (config.versions.has(1) && config.delay_open != Duration{}) {
    throw InputError("BGP-1 has no delay_open");
  }
}

Obstruction obstruction_between(const bgp::SessionConfig& a, const bgp::SessionConfig& b) {
  if (a.refuses_peer() || b.refuses_peer()) return Obstruction::kUnconfigured;
  if (a.only_listens() && b.only_listens()) return Obstruction::kBothPassive;
  return a.versions.overlaps(b.versions) ? Obstruction::kNone : Obstruction::kVersions;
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
      const RouterId neighbor = layout.neighbor_named(id, name);
      check_policies(layout.place_of(id, name), settings);
      at_place(layout.place_of(id, name),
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
      const RouterId neighbor = end.link == kNone<LinkId> ? plan_.ends[end.far].router
                                                          : plan_.links[end.link].across_from(id_);
      const Settings& settings = settings_for(neighbor);
      const Joint joint = joint_with(neighbor, end.link);
      end.processing_delay = settings.processing_delay.value_or(DurationRange{});
      if (settings.md5_key) end.md5_key = index_of_key(*settings.md5_key);
      if (&settings != &own_ || joint.multihop || joint.subnet_length != 32) {
        end.peer.session = make_config(settings, joint, neighbor);
        continue;
      }
      bgp::ConfigId& shared = shared_configs_.at(joint.internal ? 0 : 1U + raw(joint.relationship));
      if (shared == kNone<bgp::ConfigId>) shared = make_config(own_, joint, neighbor);
      end.peer.session = shared;
    }
  }

 private:
  void check_neighbor(RouterId neighbor, const Settings& given) const {
    const bool internal = plan_.routers[neighbor].speaker.asn == router_.asn;
    if (!internal) layout_.blueprint.sessions_between(id_, neighbor);
    if (given.link_delay) layout_.blueprint.links_between(id_, neighbor);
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

  Joint joint_with(RouterId neighbor, LinkId id) const {
    if (id == kNone<LinkId>) {
      const auto found = layout_.multihop.find({id_, neighbor});
      return found == layout_.multihop.end()
                 ? Joint{.internal = true}
                 : Joint{.relationship = found->second, .multihop = true};
    }
    const topologies::Link& link = *layout_.links[id];
    const bool first = layout_.router_ids[link.between[0]] == id_;
    return {.relationship = first ? link.relationship : reverse(link.relationship),
            .subnet_length = link.subnet_length};
  }

  std::uint32_t index_of_key(const std::string& key) {
    const auto [known, added] = layout_.md5_keys.try_emplace(key, plan_.md5_keys.size());
    if (added) plan_.md5_keys.push_back(key);
    return known->second;
  }

  bgp::PolicyId policy_of(const std::optional<topologies::PolicyChoice>& choice) const {
    if (!choice || (choice->name.empty() && !choice->written)) return kNone<bgp::PolicyId>;
    if (!choice->written) return layout_.blueprint.policy(choice->name);
    const auto [known, added] = layout_.written_policies.try_emplace(choice->written.get());
    if (added) known->second = layout_.blueprint.tables.policies.add(choice->written);
    return known->second;
  }

  bgp::ConfigId make_config(const Settings& settings, Joint joint, RouterId neighbor) {
    bgp::SessionConfig config{.import_policy = policy_of(settings.import_policy),
                              .export_policy = policy_of(settings.export_policy),
                              .relationship = joint.relationship,
                              .internal = joint.internal,
                              .subnet_length = joint.subnet_length,
                              .multihop = joint.multihop};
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
    take(config.delay_open, settings.delay_open);
    take(config.max_prefixes, settings.max_prefixes);
    take(config.enforce_first_as, settings.enforce_first_as);
    take(config.third_party_next_hop, settings.third_party_next_hop);
    take(config.next_hop_unchanged, settings.next_hop_unchanged);
    take(config.passive, settings.passive);
    take(config.configured, settings.configured);
    take(config.accept_unconfigured_peers, settings.accept_unconfigured_peers);
    take(config.allow_automatic_start, settings.allow_automatic_start);
    take(config.allow_automatic_stop, settings.allow_automatic_stop);
    take(config.damp_peer_oscillations, settings.damp_peer_oscillations);
    take(config.track_tcp_state, settings.track_tcp_state);
    take(config.send_notification_without_open, settings.send_notification_without_open);
    take(config.collision_detect_established, settings.collision_detect_established);
    take(config.versions, settings.bgp_versions);
    if (joint.internal) {
      config.mrai = settings.mrai_ibgp.value_or(kDefaultMraiIbgp);
      take(config.route_reflector_client, settings.route_reflector_client);
    }
    if (config.versions.has_legacy()) {
      at_place(layout_.place_of(id_, layout_.blueprint.name(neighbor)),
               [&] { check_old_versions(config, router_.asn); });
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

}  // namespace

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

void find_obstructions(Layout& layout) {
  sim::Plan& plan = layout.blueprint.plan;
  const bgp::ConfigTable& configs = layout.blueprint.tables.configs;
  // Only an end with an unusual setting needs a look at the other, which costs a cache miss.
  for (sim::EndPlan& end : plan.ends) {
    const bgp::SessionConfig& config = configs[end.peer.session];
    if (end.md5_key == 0 && !config.only_listens() && !config.versions.has_legacy()) continue;
    sim::EndPlan& far = plan.ends[end.far];
    end.obstruction = far.obstruction =
        end.md5_key != far.md5_key ? Obstruction::kKeys
                                   : obstruction_between(config, configs[far.peer.session]);
  }
}

}  // namespace reconverge::scenarios
