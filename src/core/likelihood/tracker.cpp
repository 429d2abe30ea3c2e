// The likelihood estimator on a stream.
#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "core/convex/adaptive.h"
#include "core/likelihood/estimator.h"
#include "core/likelihood/gaussian.h"
#include "core/likelihood/identities.h"
#include "core/moments/tracker.h"

namespace hiddengraph {
namespace {

constexpr double kMisfitDeviations = 3.3;  // about the 0.1% level
constexpr double kSuddenRise = 2;          // of the deviance per degree of freedom
constexpr double kMarkovInterval = 0.5;    // between searches, in memories
// With more, the stand-in would cost more than the next thousand rows, and show only noise.
constexpr Index kMostNodesForStandIn = 200;

// Until then the adaptive estimate stands in.
double rows_needed(Index nodes) {
  return std::clamp(4.0 * static_cast<double>(nodes), 30.0, 100.0);
}

// NaN where there is no test.
double misfit_ratio(const Model& model) {
  return model.deviance / std::max(model.degrees_of_freedom, 1.0);
}

bool passes_test(const Model& model) {
  const double spread = std::sqrt(2 * model.degrees_of_freedom);
  return model.deviance <= model.degrees_of_freedom + kMisfitDeviations * spread;
}

// A model of the nodes `before`, as a start for those `after`, in which a newcomer stands alone.
// Empty if the model says too little about them.
Model carry_model(const Model& model, const Indices& before, const Indices& after,
                  const LikelihoodProblem& problem) {
  if (model.filter == Filter::kMarkov) return Model();
  Indices old_nodes = before;
  Indices new_nodes = after;
  for (Index k = 0; k < model.hidden(); ++k) {
    old_nodes.push_back(std::max(before.back(), after.back()) + 1 + k);
    new_nodes.push_back(old_nodes.back());
  }
  Model carried = model;
  carried.observed = static_cast<Index>(after.size());
  carried.weights = carry_over(model.weights, old_nodes, new_nodes);
  Indices newcomers;
  for (Index k = 0; k < carried.observed; ++k) {
    if (!std::binary_search(before.begin(), before.end(), after[k])) newcomers.push_back(k);
  }
  auto links = carried.weights.topRightCorner(carried.observed, model.hidden());
  if (2 * newcomers.size() > after.size() || model.hidden() < problem.min_hidden ||
      model.hidden() > problem.max_hidden || !(links.array() != 0).colwise().any().all()) {
    return Model();
  }
  return carried;
}

// A Markov graph depends on the moments alone, so it is fitted when it is asked for. Other fits
// only keep up with who the hidden nodes are.
class MarkovTracker : public Tracker {
 public:
  explicit MarkovTracker(const Settings& settings)
      : settings_(settings), identities_(settings.nodes(), settings.max_hidden) {}

  void follow(RunningMoments& /*moments*/) override { fitted_.reset(); }

  void take_stock(const LatestMoments& latest) override {
    if (!settings_.hidden()) return;
    const Moments moments = latest();
    if (!has_graph(moments, settings_)) return;
    fitted_ = markov_family().search(likelihood_problem(moments, settings_));
    identities_.recognise(moments.active, settings_.any_sign, *fitted_);
  }

  Result result(RunningMoments& /*moments*/, const LatestMoments& latest) override {
    const Moments moments = latest();
    if (!has_graph(moments, settings_)) return empty_result(Method::kLikelihood);
    const LikelihoodProblem problem = likelihood_problem(moments, settings_);
    Model model = fitted_ ? *std::exchange(fitted_, {}) : markov_family().search(problem);
    Indices labels =
        HiddenIdentities(identities_).recognise(moments.active, settings_.any_sign, model);
    Result result = likelihood_result(moments, problem, std::move(model));
    result.hidden_labels = std::move(labels);
    result.estimate.trace = Matrix();
    return result;
  }

  void visit(Archive& archive) override { archive.part("identities", identities_); }

 private:
  const Settings& settings_;
  HiddenIdentities identities_;
  // To this row's moments, which saves a record from fitting it again.
  std::optional<Model> fitted_;
};

// Where the polynomial filter is in the running: revises the current model at each refresh, and
// searches afresh from time to time.
class SearchTracker : public Tracker {
 public:
  explicit SearchTracker(const Settings& settings)
      : settings_(settings),
        stand_in_(adaptive_tracker(settings)),
        identities_(settings.nodes(), settings.max_hidden) {
    moments_.center.setZero(settings.nodes());
    moments_.scale.setOnes(settings.nodes());
  }

  void refresh(const Moments& moments, double rows) override {
    const auto active = static_cast<Index>(moments.active.size());
    if (stand_in_ && rows < rows_needed(active > 0 ? active : settings_.nodes())) {
      if (active <= kMostNodesForStandIn) stand_in_->refresh(moments, rows);
      return;
    }
    stand_in_.reset();
    const Indices before = std::exchange(moments_, moments).active;
    if (!has_graph(moments, settings_)) {
      model_ = Model();
      labels_.clear();
      return;
    }
    const LikelihoodProblem problem = likelihood_problem(moments, settings_);
    const bool markov = model_.observed > 0 && model_.filter == Filter::kMarkov;
    if (model_.observed > 0 && moments.active != before) {
      model_ = carry_model(model_, before, moments.active, problem);
    }
    // A Markov model can imitate a polynomial one, and pass the test of fit.
    const bool due = model_.observed == 0 || (markov && rows >= next_search_);
    if (!due) model_ = family_of(model_.filter).revise(problem, model_);
    if (due || fits_badly(rows)) {
      Model found = search_families(problem, settings_);
      // A tie keeps a polynomial graph, so that it does not flicker.
      if (due || markov ||
          extended_bic(problem, found) + edge_cost(problem.n, found.observed) <
              extended_bic(problem, model_)) {
        model_ = std::move(found);
      }
      next_search_ = rows + moments.n * (model_.filter == Filter::kMarkov ? kMarkovInterval : 1);
      settled_misfit_ = misfit_ratio(model_);
    }
    settled_misfit_ = std::fmin(settled_misfit_, misfit_ratio(model_));
    const bool may_turn = model_.filter == Filter::kMarkov && settings_.any_sign;
    labels_ = identities_.recognise(moments_.active, may_turn, model_);
  }

  Result result(RunningMoments& moments, const LatestMoments& latest) override {
    if (stand_in_) return stand_in_->result(moments, latest);
    if (model_.observed == 0) return empty_result(Method::kLikelihood);
    Result result = likelihood_result(moments_, likelihood_problem(moments_, settings_), model_);
    result.estimate.trace = Matrix();
    result.hidden_labels = labels_;
    return result;
  }

  void visit(Archive& archive) override {
    bool early = stand_in_ != nullptr;
    archive.whole("early", early);
    if (early) {
      archive.part("stand_in", *stand_in_);
      return;
    }
    stand_in_.reset();
    archive.field("next_search", next_search_);
    archive.field("settled_misfit", settled_misfit_);
    archive.part("identities", identities_);
    archive.indices("labels", labels_, std::numeric_limits<int>::max());
    archive.group("moments", [this](Archive& inner) { visit_moments(inner); });
    archive.group("model", [this](Archive& inner) { visit_model(inner); });
  }

 private:
  // On real data the test always fails; then a search comes once in each memory's worth of rows.
  bool fits_badly(double rows) const {
    if (passes_test(model_)) return false;
    return rows >= next_search_ || misfit_ratio(model_) > kSuddenRise * settled_misfit_;
  }

  void visit_moments(Archive& archive) {
    archive.indices("active", moments_.active, settings_.nodes());
    archive.resizable("covariance", moments_.covariance);
    archive.field("center", moments_.center);
    archive.field("scale", moments_.scale);
    archive.resizable("presence", moments_.presence);
    archive.field("n", moments_.n);
    archive.field("evidence", moments_.evidence);
    const auto size = static_cast<Index>(moments_.active.size());
    archive.require(moments_.covariance.rows() == size && moments_.covariance.cols() == size &&
                    moments_.presence.size() == size);
  }

  void visit_model(Archive& archive) {
    archive.whole("filter", model_.filter);
    model_.laplacian = settings_.laplacian;
    archive.whole("observed", model_.observed);
    archive.resizable("weights", model_.weights);
    archive.resizable("coefficients", model_.coefficients);
    archive.resizable("probabilities", model_.probabilities);
    archive.resizable("faint", model_.faint);
    archive.whole("generous_size", model_.generous.size);
    archive.resizable("generous_ties", model_.generous.ties);
    archive.resizable("generous_coefficients", model_.generous.coefficients);
    archive.indices("close_counts", model_.close_counts, settings_.nodes());
    model_.factors = factors_among(moments_.active, settings_);
    archive.field("loss", model_.loss);
    archive.field("hidden_share", model_.hidden_share);
    archive.field("deviance", model_.deviance);
    archive.field("degrees_of_freedom", model_.degrees_of_freedom);
    archive.field("gap", model_.gap);
    archive.whole("converged", model_.converged);
    archive.require(model_.observed == 0 ||
                    (model_.well_formed() && model_.observed == moments_.covariance.rows() &&
                     model_.hidden() == static_cast<Index>(labels_.size()) &&
                     model_.hidden() <= settings_.max_hidden));
  }

  const Settings& settings_;
  std::unique_ptr<Tracker> stand_in_;
  HiddenIdentities identities_;
  Moments moments_;  // at the last refresh
  Model model_;
  Indices labels_;
  double next_search_ = 0;
  double settled_misfit_ = kMissing;  // the lowest ratio since the last search
};

}  // namespace

std::unique_ptr<Tracker> likelihood_tracker(const Settings& settings) {
  if (settings.markov_only()) return std::make_unique<MarkovTracker>(settings);
  return std::make_unique<SearchTracker>(settings);
}

}  // namespace hiddengraph
