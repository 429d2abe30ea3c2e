#ifndef HIDDENGRAPH_CORE_CONVEX_PADDED_STORE_H_
#define HIDDENGRAPH_CORE_CONVEX_PADDED_STORE_H_

#include <memory>
#include <vector>

#include "core/types.h"
#include "kernels/kernels.h"

namespace hiddengraph {

// The padded matrices of kernels.h, each starting on a cache line and filled with zeros.
template <class Real>
class PaddedStore {
 public:
  PaddedStore(Index nodes, Index slots)
      // Staggered, so that slots do not share cache sets.
      : stride_(kernels::padded(nodes) * kernels::padded(nodes) + 5 * kLine),
        values_(stride_ * slots + kLine) {
    void* start = values_.data();
    std::size_t room = values_.size() * sizeof(Real);
    aligned_ = static_cast<Real*>(std::align(kLine * sizeof(Real), 1, start, room));
  }
  PaddedStore(const PaddedStore&) = delete;
  PaddedStore& operator=(const PaddedStore&) = delete;

  Real* operator[](Index slot) { return aligned_ + slot * stride_; }

 private:
  static constexpr Index kLine = 64 / sizeof(Real);

  Index stride_;
  std::vector<Real> values_;
  Real* aligned_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_CONVEX_PADDED_STORE_H_
