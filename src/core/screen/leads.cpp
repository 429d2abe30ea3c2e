#include "core/screen/leads.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/algebra/dense.h"
#include "core/algebra/selection.h"

namespace hiddengraph {
namespace {

// Of signs, beyond what chance gives; that of the values is half as large again. Daily stock
// returns stay under it, thinly traded ones too.
constexpr double kPlainCorrelation = 0.12;
// Only the last rows are read: as many as cost these products, within the two bounds.
constexpr double kProducts = 2e7;
constexpr double kFewestRows = 200;
constexpr double kMostRows = 2000;

// Of each value about the median, and 0 for a tie or a gap, over their root mean square.
Vector signs_of(const VectorView& column) {
  std::vector<double> values = present_values(column);
  // A column that the table is sorted by is a label or a counter, and no series.
  if (std::is_sorted(values.begin(), values.end()) ||
      std::is_sorted(values.rbegin(), values.rend())) {
    return Vector::Zero(column.size());
  }
  double* const middle = values.data() + values.size() / 2;
  select_nth(values.data(), middle, values.data() + values.size());
  const Eigen::ArrayXd signs =
      (column.array() > *middle).cast<double>() - (column.array() < *middle).cast<double>();
  const Vector centred =
      column.array().isNaN().select(0, signs - signs.sum() / static_cast<double>(values.size()));
  // A column that seldom moves is not scaled up, for its few moves could coincide by chance.
  return centred / std::max(centred.norm(), std::sqrt(static_cast<double>(column.size()) / 2));
}

}  // namespace

Indices plainest_lead(const MatrixView& x) {
  const auto pairs = static_cast<double>(x.cols() * x.cols());
  const Index rows =
      std::min(x.rows(), static_cast<Index>(std::clamp(kProducts / pairs, kFewestRows, kMostRows)));
  if (rows < 3) return {};
  Matrix signs(x.cols(), rows);
  for (Index j = 0; j < x.cols(); ++j) signs.row(j) = signs_of(x.col(j).tail(rows));
  const Matrix signed_leads =
      product_transposed(signs.leftCols(rows - 1), signs.rightCols(rows - 1));
  const auto leads = signed_leads.cwiseAbs();
  // One standard error beyond the largest that chance gives among so many.
  const auto excess = [&](double correlation, double count) {
    return correlation -
           (std::sqrt(2 * std::log(2 * count)) + 1) / std::sqrt(static_cast<double>(rows));
  };
  Index from = 0;
  Index to = 0;
  if (excess(leads.diagonal().maxCoeff(&from), static_cast<double>(x.cols())) > kPlainCorrelation) {
    return {from, from};
  }
  if (!(excess(leads.maxCoeff(), pairs) > kPlainCorrelation)) return {};
  leads.maxCoeff(&from, &to);
  return {from, to};
}

}  // namespace hiddengraph
