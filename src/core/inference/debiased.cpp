#include "core/inference/debiased.h"

#include "core/inference/scores.h"

namespace hiddengraph {

Debiased debias(const Sample& sample, const WorkingModel& model, const Indices& from,
                const Indices& to, Index blocks) {
  const PairScores scores(sample, model, model.precision, blocks);
  const Vector missing = Vector::Constant(static_cast<Index>(from.size()), kMissing);
  Debiased result{missing, missing, missing};
  for (Index k = 0; k < missing.size(); ++k) {
    if (!scores.scorable(from[k], to[k])) continue;
    const PairScores::Score score = scores.score(from[k], to[k]);
    if (!(score.slope > 0)) continue;
    result.weight[k] = score.mean / score.slope - model.precision(from[k], to[k]);
    result.error[k] = score.deviations.norm() / score.slope;
    result.degrees[k] = score.degrees;
  }
  return result;
}

}  // namespace hiddengraph
