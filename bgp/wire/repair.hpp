// Faults in path attributes that need not end the session (RFC 7606).
#pragma once

#include "bgp/wire/attributes.hpp"
#include "bgp/wire/notification.hpp"

namespace reconverge::bgp {

struct Repair {
  /// From the mildest to the strongest (section 2).
  enum class Approach : std::uint8_t { kNone, kDiscardAttribute, kTreatAsWithdraw, kResetSession };

  Approach approach = Approach::kNone;
  Error error = Error::kMalformedAttributeList;  // The one that calls for it.
  Buffer kept;
};

/// Without `revised`, only attributes whose own RFCs say so are spared a reset.
Repair repair_attributes(Bytes field, Encoding encoding, bool revised, bool external);

}  // namespace reconverge::bgp
