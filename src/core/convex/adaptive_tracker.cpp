// The adaptive estimator on a stream: a few warm-started iterations at each refresh.
#include <algorithm>
#include <utility>

#include "core/convex/adaptive.h"
#include "core/moments/tracker.h"

namespace hiddengraph {
namespace {

constexpr Index kColdStartIterations = 60;

class AdaptiveTracker : public Tracker {
 public:
  explicit AdaptiveTracker(const Settings& settings) : settings_(settings) {}

  void refresh(const Moments& moments, double /*rows*/) override {
    auto iterations = static_cast<Index>(settings_.iterations);
    if (moments.active.size() < 2) {
      nodes_.clear();
      start_ = Matrix();
      estimate_ = Estimate();
      return;
    }
    if (nodes_.empty()) {
      iterations = std::max(iterations, kColdStartIterations);
    } else if (moments.active != nodes_) {
      carry_to(moments.active);
    }
    nodes_ = moments.active;
    ConvexSolver solver(adaptive_problem(moments, settings_, estimate_.weights), start_);
    estimate_ = solver.iterate(iterations);
    start_ = solver.warm_start();
    rescale_adaptive(submatrix(settings_.known, nodes_, nodes_), estimate_);
  }

  Result result(RunningMoments& /*moments*/, const LatestMoments& /*latest*/) override {
    Result result = empty_result(Method::kAdaptive);
    result.nodes = nodes_;
    result.estimate = estimate_;
    return result;
  }

  void visit(Archive& archive) override {
    archive.indices("nodes", nodes_, settings_.nodes());
    archive.resizable("start", start_);
    archive.resizable("weights", estimate_.weights);
    archive.resizable("influence", estimate_.influence);
    archive.field("objective", estimate_.objective);
    archive.field("gap", estimate_.gap);
    const auto size = static_cast<Index>(nodes_.size());
    archive.require(estimate_.weights.rows() == size && estimate_.weights.cols() == size &&
                    estimate_.influence.size() == size && start_.rows() == size);
  }

 private:
  // The start holds one square for the graph, and another if there are hidden nodes.
  void carry_to(const Indices& nodes) {
    const Index before = start_.rows();
    const auto after = static_cast<Index>(nodes.size());
    const Index squares = start_.cols() / before;
    Matrix start(after, squares * after);
    for (Index k = 0; k < squares; ++k) {
      start.middleCols(k * after, after) =
          carry_over(start_.middleCols(k * before, before), nodes_, nodes);
    }
    start_ = std::move(start);
    estimate_.weights = carry_over(estimate_.weights, nodes_, nodes);
  }

  const Settings& settings_;
  Indices nodes_;
  Matrix start_;
  Estimate estimate_;
};

}  // namespace

std::unique_ptr<Tracker> adaptive_tracker(const Settings& settings) {
  return std::make_unique<AdaptiveTracker>(settings);
}

}  // namespace hiddengraph
