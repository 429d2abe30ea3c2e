#ifndef HIDDENGRAPH_CORE_MONITOR_WHITENER_H_
#define HIDDENGRAPH_CORE_MONITOR_WHITENER_H_

#include <cstdint>

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

// A running model of rows' shapes, kept as a matrix W with W C W' = I for their scatter C.
//
// A column that starts late is first learnt by its regression on the others, which do not see it.
// It becomes *familiar* once the model knows it about as well as them.
class Whitener {
 public:
  explicit Whitener(Index nodes);

  // The familiar cells of W `shape`, and zeros for the rest. Then learns from it.
  const Vector& whiten_and_learn(const VectorView& shape);

  bool familiar(Index i) const;
  Index familiar_count() const;
  // To first order in the weights: W is then I less half of them, up to each column's scale.
  double partial_correlation(Index i, Index j) const;
  double error_variance() const { return error_variance_; }  // of such an entry
  double rate() const { return rate_at(rows_, familiar_count()); }
  void visit(Archive& archive);

 private:
  double memory() const;
  double rate_at(double age, Index cells) const;
  void admit(const VectorView& shape);
  void whiten(const VectorView& shape);
  void learn();
  double noise();

  double rows_ = 0;
  Matrix matrix_;
  Vector age_;  // the rows since each column's first value
  double error_variance_ = 0;

  Index started_ = 0;
  std::uint64_t noise_state_ = 0;
  Vector white_;
  Vector familiar_white_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MONITOR_WHITENER_H_
