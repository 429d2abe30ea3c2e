#ifndef HIDDENGRAPH_CORE_MOMENTS_RUNNING_MOMENTS_H_
#define HIDDENGRAPH_CORE_MOMENTS_RUNNING_MOMENTS_H_

#include <optional>
#include <vector>

#include "core/archive.h"
#include "core/moments/attendance.h"
#include "core/moments/clipping.h"
#include "core/moments/clusters.h"
#include "core/moments/moments.h"
#include "core/moments/reference.h"
#include "core/moments/running_sums.h"
#include "core/moments/volatility.h"
#include "core/settings.h"

namespace hiddengraph {

// A stream's moments, from past rows only: each row is tamed or clipped, completed and added to the
// sums. Under the volatility model the sums are of scores.
class RunningMoments {
 public:
  explicit RunningMoments(const Settings& settings);

  void add(const VectorView& raw);
  // Whether the covariance has moved enough since the last refresh to be worth another.
  bool due() const;
  Moments refresh();

  Moments current() const;
  // Of every node, with zeros for those not active; with `unit_mean`, divided by its mean
  // eigenvalue. Returns whether any node is active. Allocates nothing, and is not repaired.
  bool covariance(bool unit_mean, MatrixSlot out);
  bool active(Index i) const { return standing_[i] == Standing::kActive; }
  bool stopped(Index i) const { return attendance_.stopped(i); }
  double effective_rows() const { return sums_.effective_rows(); }
  double evidence() const;
  Index rows() const { return rows_; }
  double rows_with_prior() const { return static_cast<double>(rows_) + settings_.prior_rows; }
  const std::optional<Volatility>& volatility() const { return volatility_; }
  // As it came, or as scores under the volatility model. Only add() sets it.
  const Vector& last_row() const { return last_row_; }
  bool clustered() const { return clusters_.clustered(); }

  void visit(Archive& archive);

 private:
  // A series that has stopped is out of the graph, but its cells are still filled in until the
  // stream forgets it. So it shares all rows with the others if it comes back.
  enum class Standing : char { kOut, kStopped, kActive };

  bool update_standings();
  void add_later_row();
  void note_changes(const VectorView& raw);
  void replay_first_rows(const VectorView& raw);
  Imputation complete_row();
  bool clip_row();
  void learn_distance(double per_cell, double memory);
  double weigh_row(double distance, double cells);
  double tame_row(double distance, double cells, bool clipped);
  void test_for_clusters();
  Moments moments_of_sums() const;
  Moments for_estimators(Moments moments) const;
  // Scores have fixed bounds.
  bool needs_clipper() const { return std::isfinite(settings_.clip) && !volatility_; }

  const Settings& settings_;
  std::optional<Volatility> volatility_;
  ClusterTest clusters_;
  Attendance attendance_;
  RunningClipper clipper_;
  Bounds score_bounds_;
  RunningSums sums_;
  std::optional<RunningSums>
      untamed_;  // the level and the center, if rows in their units are tamed
  Reference reference_;

  Index rows_ = 0;
  double movement_ = 0;  // since the last refresh, in typical rows
  Vector last_value_;
  Vector quiet_rows_;  // since each column last changed
  Matrix first_rows_;
  double usual_distance_ = 1;  // of recent rows from the reference, per cell

  std::vector<Standing> standing_;
  Vector row_;
  Vector last_row_;
  Vector factor_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_RUNNING_MOMENTS_H_
