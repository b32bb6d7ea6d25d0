#include "bgp/wire/repair.hpp"

#include <bitset>

#include "bgp/wire/attribute_kinds.hpp"

namespace reconverge::bgp {
namespace {

// Sections 3 and 7
Repair::Approach approach_to(std::uint8_t type, Error error, bool revised, bool external) {
  using enum Repair::Approach;
  const AttributeKind* kind = find_kind(type);
  const OnFault on_fault = kind == nullptr ? OnFault::kWithdraw : kind->on_fault;
  if (on_fault == OnFault::kAlwaysWithdraw) return kTreatAsWithdraw;
  if (!revised || error == Error::kUnrecognizedWellKnownAttribute) return kResetSession;
  const bool discards =
      on_fault == OnFault::kDiscard || (on_fault == OnFault::kDiscardIfExternal && external) ||
      (on_fault == OnFault::kDiscardUnlessFlagsAreWrong && error != Error::kAttributeFlagsError);
  return discards ? kDiscardAttribute : kTreatAsWithdraw;
}

}  // namespace

Repair repair_attributes(Bytes field, Encoding encoding, bool revised, bool external) {
  using enum Repair::Approach;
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
      note(approach_to(attribute.type, error, revised, external), error);
    }
  }
  if (!reader.done()) {  // Section 4
    note(revised ? kTreatAsWithdraw : kResetSession, Error::kMalformedAttributeList);
  }
  return repair;
}

}  // namespace reconverge::bgp
