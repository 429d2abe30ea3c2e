#include "core/likelihood/polynomial/search.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "core/likelihood/polynomial/annealing.h"
#include "core/likelihood/polynomial/selection.h"
#include "core/likelihood/polynomial/starts.h"

namespace hiddengraph::polynomial {
namespace {

constexpr double kPassingSurprise = 2.5;
// A model within this deviance per moment lacks a detail at most; it is not in the wrong basin.
constexpr double kNearMiss = 2;
constexpr double kSameScore = 1e-3;
constexpr double kNewLowLoss = 0.99;
constexpr double kFarBehind = 1.1;
constexpr Index kModestGains = 2;  // hidden nodes that a sketch may add before it is judged
// On real data a second order turns the graph into factor loadings, so ask it for a clear gain.
constexpr double kClearGain = 0.8;

// What to anneal towards: a power of the covariance, which is nearly a parabola in the graph if
// the filter keeps its sign (1/2) or is nearly linear (1). A filter that is negative on most of
// the spectrum is positive only at its ends, so then all but a few leading components are negated.
struct Target {
  double power;
  std::optional<Index> leading;
};
const std::array<Target, 6> kTargets = {
    {{0.5, {}}, {1, {}}, {0.5, 0}, {0.5, 2}, {0.5, 3}, {0.5, 4}}};

// In the order of their chances. The list is run several times, with new noise.
struct Recipe {
  std::size_t target;
  double slope;
};
constexpr std::array<Recipe, 28> kRecipes = {
    {{0, 0.6},  {0, 0.2},  {0, 1.1}, {1, 0.5},  {0, 0.1},  {1, -0.5}, {0, 0.4},
     {0, -0.3}, {1, 1.2},  {0, 0},   {0, -1},   {1, 0},    {3, 0.7},  {3, -0.5},
     {4, 0.3},  {2, 0.3},  {3, 0.2}, {4, -0.8}, {5, 0.7},  {0, 0.2},  {2, -0.5},
     {4, 1.2},  {5, -0.3}, {3, 1.3}, {0, 0.1},  {4, -0.1}, {5, 0.2},  {3, -1.2}}};
constexpr std::uint32_t kAttempts = 3 * kRecipes.size();
constexpr std::uint32_t kAttemptsAfterNearMiss = 4;
constexpr std::uint32_t kAttemptsBetweenShelved = 28;
constexpr std::uint32_t kFirstShelved = 6;

// In a small graph, hidden nodes distort most moments and a dense model can pass the test. But
// there a restart is cheap, so restart until a sparse model passes or the best keeps recurring.
constexpr double kRestartFlops = 1e10;
constexpr std::uint32_t kRestarts = 48;
constexpr std::uint32_t kRestartRecipes = 7;  // the likeliest
constexpr double kSparseShare = 0.25;         // edges for each pair of observed nodes
constexpr int kRediscoveries = 2;
constexpr Index kMostAnnealedHidden = 4;

// A few seconds' work, or the least that gives a large graph a fair number of steps.
double work_limit(Index nodes) { return std::max(2e11, 1e4 * std::pow(nodes, 3)); }

class Search {
 public:
  explicit Search(const LikelihoodProblem& problem)
      : problem_(problem),
        selection_(problem),
        spectrum_(symmetric_eigen(problem.covariance)),
        root_(matrix_of(kTargets[0])) {}

  Model run();

 private:
  bool done() const { return passes_ || selection_.exhausted(); }
  bool near_miss(const Candidate& candidate) const {
    return selection_.deviance_per_moment(candidate) < kNearMiss;
  }
  bool passes(const Candidate& candidate) const {
    return selection_.surprise(candidate.graph) < kPassingSurprise;
  }
  Matrix matrix_of(const Target& target) const;
  Candidate sketch(const Matrix& affinity);
  void keep_if_best(Candidate candidate);
  void develop(Candidate grown);
  void develop_shelved();
  void pursue(Candidate sketch);
  Matrix allowed_edges(Index hidden) const;
  void anneal();
  bool convincing() const;
  void restart();
  Candidate first_order();

  const LikelihoodProblem& problem_;
  Selection selection_;
  Spectrum spectrum_;
  Matrix root_;
  Candidate best_;
  bool passes_ = false;
  int rediscoveries_ = 0;  // of the best model
  Candidate shelved_;      // the best sketch that was too far off to develop at once
  double lowest_developed_ = kInfinity;
  std::vector<double> sketch_scores_;
};

Matrix Search::matrix_of(const Target& target) const {
  Vector values = spectrum_.values.cwiseMax(0).array().pow(target.power);
  if (target.leading) {
    values.head(std::max<Index>(values.size() - *target.leading, 0)) *= -1;
    // The graph's own leading component has one sign throughout, but need not lead here.
    Index evenest = 0;
    spectrum_.vectors.colwise().sum().cwiseAbs().maxCoeff(&evenest);
    values[evenest] = std::abs(values[evenest]);
  }
  return compose(spectrum_.vectors, values);
}

Candidate Search::sketch(const Matrix& affinity) {
  FilteredGraph start{problem_.laplacian, strongest_pairs(affinity), Vector()};
  start.filter = closest_filter(problem_.covariance, start.shift());
  return selection_.sketch(std::move(start));
}

void Search::keep_if_best(Candidate candidate) {
  const bool same = std::abs(candidate.score - best_.score) < kSameScore * candidate.score;
  if (same) ++rediscoveries_;
  if (candidate.score >= best_.score) return;
  if (!same) rediscoveries_ = 0;
  best_ = std::move(candidate);
  passes_ = passes(best_);
}

void Search::develop(Candidate grown) {
  lowest_developed_ = std::min(lowest_developed_, grown.score);
  keep_if_best(selection_.develop(std::move(grown)));
}

void Search::develop_shelved() {
  if (!passes_ && shelved_.score < lowest_developed_) develop(shelved_);
}

// Developing a sketch in the wrong basin is dear, since any number of hidden nodes help a little.
void Search::pursue(Candidate sketch) {
  if (sketch.score == kInfinity) return;
  for (const double seen : sketch_scores_) {
    if (std::abs(sketch.score - seen) < kSameScore * seen || sketch.score > kFarBehind * seen)
      return;
  }
  sketch_scores_.push_back(sketch.score);
  Candidate grown = selection_.grow(std::move(sketch), kModestGains);
  if (near_miss(grown)) {
    develop(std::move(grown));
  } else if (grown.score < shelved_.score) {
    shelved_ = std::move(grown);
  }
}

Matrix Search::allowed_edges(Index hidden) const {
  const Index observed = root_.rows();
  Matrix allowed = Matrix::Ones(observed + hidden, observed + hidden);
  allowed.topLeftCorner(observed, observed) = (problem_.known.array() != 0).cast<double>();
  allowed.bottomRightCorner(hidden, hidden).setZero();
  return allowed;
}

void Search::anneal() {
  const Matrix allowed = allowed_edges(0);
  std::array<double, kTargets.size()> lowest_loss{};
  lowest_loss.fill(kInfinity);
  for (std::uint32_t attempt = 0; attempt < kAttempts; ++attempt) {
    if (attempt % kAttemptsBetweenShelved == kFirstShelved) develop_shelved();
    if (attempt >= kAttemptsAfterNearMiss && near_miss(best_)) return;
    selection_.charge(annealing_flops(root_.rows()));
    if (done()) return;
    const Recipe recipe = kRecipes[attempt % kRecipes.size()];
    const GraphRoot root =
        anneal_root(matrix_of(kTargets[recipe.target]), allowed, recipe.slope, attempt);
    if (root.loss > kNewLowLoss * lowest_loss[recipe.target]) continue;
    lowest_loss[recipe.target] = root.loss;
    pursue(sketch(root.weights));
  }
}

bool Search::convincing() const {
  const auto entries = static_cast<double>((best_.graph.weights.array() > 0).count());
  const bool sparse = entries <= kSparseShare * static_cast<double>(root_.size() - root_.rows());
  return passes_ && (sparse || rediscoveries_ >= kRediscoveries);
}

void Search::restart() {
  const Index most_hidden = std::min(problem_.max_hidden, kMostAnnealedHidden);
  for (std::uint32_t attempt = 0; attempt < kRestarts && !convincing(); ++attempt) {
    const Index hidden = most_hidden > 0 ? 1 + attempt % most_hidden : 0;
    selection_.charge(annealing_flops(root_.rows() + hidden));
    if (selection_.exhausted()) return;
    const Recipe recipe = kRecipes[attempt % kRestartRecipes];
    const GraphRoot root = anneal_root(matrix_of(kTargets[recipe.target]), allowed_edges(hidden),
                                       recipe.slope, kAttempts + attempt);
    Candidate start = sketch(root.weights);
    if (start.score == kInfinity) continue;
    // Where no model fits, the lowest score of many tries is no truer than the first.
    Candidate developed = selection_.develop(std::move(start));
    if (passes(developed)) keep_if_best(std::move(developed));
  }
}

Candidate Search::first_order() {
  Candidate start = selection_.sketch(direct_start(root_, problem_.laplacian));
  if (problem_.max_hidden > 0 && !problem_.laplacian) {
    Candidate hub = selection_.sketch(hub_start(spectrum_));
    if (hub.score < start.score) start = std::move(hub);
  }
  return selection_.develop(std::move(start));
}

Model Search::run() {
  const double limit = work_limit(root_.rows());
  selection_.allow(limit);
  keep_if_best(selection_.without_edges());
  // Neighbours move together or apart, by the sign of the filter's linear term.
  Candidate likelier = sketch(root_);
  Candidate other = sketch(-root_);
  if (other.score < likelier.score) std::swap(likelier, other);
  pursue(std::move(likelier));
  if (!done()) pursue(std::move(other));
  anneal();
  selection_.allow(limit / 4);
  develop_shelved();
  selection_.allow(kRestartFlops);
  if (selection_.has_test()) restart();

  if (!passes_) {
    selection_.allow(limit / 4);
    Candidate linear = first_order();
    const bool second_order_is_doubtful = best_.graph.filter.size() > 2 && !near_miss(best_) &&
                                          best_.misfit > kClearGain * linear.misfit;
    if (linear.score < best_.score || second_order_is_doubtful) best_ = std::move(linear);
  }
  selection_.allow(limit);
  return selection_.finish(selection_.simplify(std::move(best_)));
}

}  // namespace

Model search_from_scratch(const LikelihoodProblem& problem) { return Search(problem).run(); }

}  // namespace hiddengraph::polynomial
