#include "bgp/wire/repair.hpp"

#include <bitset>

#include "bgp/wire/attribute_kinds.hpp"

namespace reconverge::bgp {
namespace {

using enum AttributeType;
using enum Repair::Approach;

// Sections 3 and 7
Repair::Approach approach_to(AttributeType type, Error error, bool revised, bool external) {
  if (type == kLargeCommunities || type == kOnlyToCustomer) return kTreatAsWithdraw;
  if (!revised || error == Error::kUnrecognizedWellKnownAttribute) return kResetSession;
  if (external && (type == kLocalPref || type == kOriginatorId || type == kClusterList)) {
    return kDiscardAttribute;
  }
  if (type == kAs4Path || type == kAs4Aggregator) return kDiscardAttribute;
  const bool dispensable = type == kAtomicAggregate || type == kAggregator;
  return dispensable && error != Error::kAttributeFlagsError ? kDiscardAttribute : kTreatAsWithdraw;
}

}  // namespace

Repair repair_attributes(Bytes field, Encoding encoding, bool revised, bool external) {
  Repair repair;
  const auto note = [&](Repair::Approach approach, Error error) {
    if (approach <= repair.approach) return;
    repair.approach = approach;
    repair.error = error;
  };
  std::bitset<UINT8_MAX + 1> seen;
  Reader reader(field);
  while (has_attribute(reader)) {
    const RawAttribute attribute = take_attribute(reader);
    if (seen[attribute.type]) {
      note(revised ? kDiscardAttribute : kResetSession, Error::kMalformedAttributeList);
      continue;
    }
    seen[attribute.type] = true;
    try {
      decode_attributes(attribute.whole, encoding, false);
      put_bytes(repair.kept, attribute.whole);
    } catch (const ProtocolError& fault) {
      const Error error = fault.notification().error;
      note(approach_to(AttributeType{attribute.type}, error, revised, external), error);
    }
  }
  if (!reader.done()) {  // Section 4
    note(revised ? kTreatAsWithdraw : kResetSession, Error::kMalformedAttributeList);
  }
  return repair;
}

}  // namespace reconverge::bgp
