#ifndef HIDDENGRAPH_CORE_MOMENTS_CLUSTERS_H_
#define HIDDENGRAPH_CORE_MOMENTS_CLUSTERS_H_

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

// Tells whether volatility clusters: whether a row's size follows from the sizes just before it.
class ClusterTest {
 public:
  explicit ClusterTest(Index nodes) : last_scores_(Vector::Zero(nodes)) {}

  // `scores` are centred and scaled, with kMissing in any gap.
  void add(const VectorView& scores);
  bool clustered() const;
  void visit(Archive& archive);

 private:
  Vector last_scores_;
  double recent_size_ = 1;
  double carry_over_ = 0;  // the sum of the mean products with the last row
  Eigen::Matrix3d sums_ = Eigen::Matrix3d::Zero();  // of the products of (1, recent size, size)
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_CLUSTERS_H_
