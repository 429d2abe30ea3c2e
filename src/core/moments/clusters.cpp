#include "core/moments/clusters.h"

#include <algorithm>
#include <cmath>

namespace hiddengraph {
namespace {

constexpr double kRecentRows = 10;
// A correlation is plain when it is both this large and this many standard errors from zero.
constexpr double kPlainCorrelation = 0.15;
constexpr double kPlainErrors = 4.5;
// Series that follow their own last values have runs of large ones at any volatility. Below this
// autocorrelation, that adds less than kPlainCorrelation to the sizes'.
constexpr double kMostCarryOver = 0.35;

}  // namespace

void ClusterTest::add(const VectorView& scores) {
  double squares = 0;
  double products = 0;
  double cells = 0;
  for (Index i = 0; i < scores.size(); ++i) {
    const bool present = !std::isnan(scores[i]);
    const double score = present ? scores[i] : 0;
    squares += score * score;
    products += score * last_scores_[i];
    cells += present ? 1 : 0;
    last_scores_[i] = score;
  }
  if (cells == 0) return;
  const double size = std::sqrt(squares / cells);
  const Eigen::Vector3d terms(1, recent_size_, size);
  sums_ += terms.lazyProduct(terms.transpose());
  carry_over_ += products / cells;
  recent_size_ += (size - recent_size_) / kRecentRows;
}

bool ClusterTest::clustered() const {
  const double rows = sums_(0, 0);
  const auto scatter = [&](Index i, Index j) {
    return sums_(i, j) - sums_(0, i) * sums_(0, j) / rows;
  };
  const double correlation = scatter(1, 2) / std::sqrt(scatter(1, 1) * scatter(2, 2));
  return correlation > std::max(kPlainCorrelation, kPlainErrors / std::sqrt(rows)) &&
         std::abs(carry_over_) < kMostCarryOver * sums_(2, 2);
}

void ClusterTest::visit(Archive& archive) {
  archive.field("last_scores", last_scores_);
  archive.field("recent_size", recent_size_);
  archive.field("carry_over", carry_over_);
  archive.field("sums", sums_);
}

}  // namespace hiddengraph
