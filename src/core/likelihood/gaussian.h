// How well a Gaussian model explains a sample covariance, for either filter family.
#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_GAUSSIAN_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_GAUSSIAN_H_

#include "core/likelihood/family.h"
#include "core/types.h"

namespace hiddengraph {

// tr(K C) - log det K, where C is `sample` and K the inverse of `fitted`: twice the negative
// log-likelihood of a row, up to a constant. Infinite unless `fitted` is positive definite.
double gaussian_loss(const MatrixView& sample, const MatrixView& fitted);

// What the extended BIC charges for one edge or link, on the scale of n * gaussian_loss().
double edge_cost(double n, Index observed);

// Sets the model's loss, deviance and degrees of freedom. `parameters` counts everything that was
// estimated, coefficients included.
void record_test_of_fit(const LikelihoodProblem& problem, double loss, Index parameters,
                        Model& model);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_GAUSSIAN_H_
