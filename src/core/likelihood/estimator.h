// The likelihood estimator: picks the filter family, and reports its model.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_ESTIMATOR_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_ESTIMATOR_H_

#include <memory>

#include "core/likelihood/family.h"
#include "core/moments/tracker.h"
#include "core/result.h"

namespace hiddengraph {

const Family& family_of(Filter filter);

// The positions of the known factors in `nodes`, and whether they leave a pair of other series.
Indices factors_among(const Indices& nodes, const Settings& settings);
bool has_graph(const Moments& moments, const Settings& settings);

LikelihoodProblem likelihood_problem(const Moments& moments, const Settings& settings);
double extended_bic(const LikelihoodProblem& problem, const Model& model);
// The model of lower extended BIC among the families that the settings allow.
Model search_families(const LikelihoodProblem& problem, const Settings& settings);
// Hidden nodes are labelled in order.
Result likelihood_result(const Moments& moments, const LikelihoodProblem& problem, Model model);

Result fit_likelihood(const Moments& moments, const Settings& settings);
std::unique_ptr<Tracker> likelihood_tracker(const Settings& settings);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_ESTIMATOR_H_
