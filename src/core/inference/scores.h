// Each pair's score: the evidence in a table that a model has the pair's weight wrong.
//
// Node i's error u_i is uncorrelated with every other node if the model's edges at i are right. The
// score of the pair (i, j) is u_i times the part of r_j that i's other neighbours do not explain,
// so that a wrong weight on those does not reach it, plus the same from j's end. Its variance comes
// from its sums over blocks of rows, and assumes no law for them.
#ifndef HIDDENGRAPH_CORE_INFERENCE_SCORES_H_
#define HIDDENGRAPH_CORE_INFERENCE_SCORES_H_

#include <vector>

#include "core/inference/sample.h"
#include "core/types.h"

namespace hiddengraph {

class PairScores {
 public:
  // `linked` is non-zero for the pairs that may have an edge. The first two arguments must outlive
  // this.
  PairScores(const Sample& sample, const WorkingModel& model, const MatrixView& linked,
             Index blocks);

  struct Score {
    double mean = 0;
    double slope = 0;    // of the mean in the pair's true weight
    Vector deviations;   // a term for each block; their squares add up to the mean's variance
    double degrees = 0;  // of freedom of that variance
  };
  Score score(Index i, Index j) const;
  // Whether enough rows have both series.
  bool scorable(Index i, Index j) const;

 private:
  struct Neighbourhood {
    Indices nodes;
    Matrix inverse;  // of their covariance
    Matrix sums;     // of the node's error times each one's residual, by block
  };

  void add_from(Index i, Index j, Score& score) const;
  void add_products(double factor, Index i, Index j, VectorSlot sums) const;
  Index start(Index block) const { return block * sample_.errors.rows() / sizes_.size(); }
  double shared_rows(Index i, Index j) const;

  const Sample& sample_;
  const Matrix& covariance_;
  Vector sizes_;  // of the blocks
  std::vector<Neighbourhood> around_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_INFERENCE_SCORES_H_
