// The moments of a whole table, whose rows are time.
#ifndef HIDDENGRAPH_CORE_MOMENTS_TABLE_H_
#define HIDDENGRAPH_CORE_MOMENTS_TABLE_H_

#include <optional>

#include "core/moments/moments.h"
#include "core/moments/volatility.h"
#include "core/settings.h"
#include "core/types.h"

namespace hiddengraph {

struct TableMoments {
  Moments moments;
  std::optional<Volatility> volatility;  // after the last row, if the settings ask for it
  Vector last_row;                       // as RunningMoments::last_row()
  bool clustered = false;                // if they do not: whether volatility plainly clusters
};

// Missing cells are handled by EM. A constant or empty column is not active.
TableMoments table_moments(const MatrixView& x, const Settings& settings);

// A table under the volatility model. A row with no score has a weight of 0.
struct ScoredTable {
  Matrix scores;  // a column for each row
  Vector weights;
};
ScoredTable score_table(const MatrixView& x, const Settings& settings);

// A weight for each column of `scores`, which it borrows and gives back.
Vector student_weights(Matrix& scores);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_TABLE_H_
