// The Markov family as the likelihood estimator sees it.
#include "core/likelihood/family.h"

#include <utility>

#include "core/algebra/dense.h"
#include "core/likelihood/markov/errors.h"
#include "core/likelihood/markov/frame.h"
#include "core/likelihood/markov/search.h"
#include "core/likelihood/markov/tuning.h"
#include "core/runtime.h"

namespace hiddengraph {
namespace markov {
namespace {

// The reported gap is in squares of this many standard errors. So the tolerance that suits the
// polynomial family ends the fit at steps of a hundredth of one.
constexpr double kGapUnit = 10 * 10;

Model finish(const LikelihoodProblem& problem, const Frame& frame, Fit& fit) {
  Penalty& penalty = fit.penalty;
  const Vector tuning = Eigen::Vector3d(penalty.inflation, penalty.price, penalty.sharpness);
  add_shrinkage(frame.sample(), fit);
  penalty.price *= problem.sparsity;
  Runtime::enter("fitting the weights");
  minimise(frame.sample(), {kGapUnit * problem.tolerance, problem.max_iterations}, fit);
  Model model = frame.model_of(fit);
  model.tuning = tuning;
  model.gap_trace = fit.gap_trace / kGapUnit;
  model.gap = model.gap_trace[model.gap_trace.size() - 1];
  model.converged = model.gap <= problem.tolerance;
  return model;
}

Model search(const LikelihoodProblem& problem) {
  const Frame frame(problem);
  Runtime::enter("choosing the hidden nodes and the penalty");
  const Index most = std::min(problem.max_hidden, frame.sample().nodes() - 1);
  Choice choice =
      search_counts(frame.sample(), {std::min(problem.min_hidden, most), most, problem.incumbent});
  Model model = finish(problem, frame, choice.fit);
  model.close_counts = std::move(choice.close_counts);
  return model;
}

// Keeps the count and the tuning, so the weights move continuously with the data, until a crash
// makes the old price too low.
Model revise(const LikelihoodProblem& problem, const Model& start) {
  if (start.tuning.size() != 3) return search(problem);
  const Frame frame(problem);
  Fit fit = frame.fit_of(start);
  fit.penalty.inflation = start.tuning[0];
  fit.penalty.price = start.tuning[1];
  fit.penalty.sharpness = start.tuning[2];
  Model model = finish(problem, frame, fit);
  if (edges_displace_hidden(frame.sample(), fit)) return search(problem);
  model.close_counts = start.close_counts;
  return model;
}

Matrix covariance(const Model& model) {
  Vector units = Vector::Ones(model.weights.rows());
  units.head(model.observed) = model.coefficients;
  Matrix precision = -model.weights;
  precision.diagonal().setOnes();
  scale_symmetric(units, precision, precision);
  return Cholesky(std::move(precision)).inverse();
}

// `known` fixes no weight in this family.
Matrix standard_errors(const Model& model, double n, const Matrix& /*known*/) {
  return weight_errors(model) / std::sqrt(n);
}

}  // namespace
}  // namespace markov

const Family& markov_family() {
  static const Family family{markov::search, markov::revise, markov::covariance,
                             markov::standard_errors};
  return family;
}

}  // namespace hiddengraph
