#ifndef HIDDENGRAPH_CORE_ALGEBRA_SELECTION_H_
#define HIDDENGRAPH_CORE_ALGEBRA_SELECTION_H_

#include <algorithm>
#include <cmath>
#include <vector>

#include "core/types.h"

namespace hiddengraph {

// Those of `column` that are not missing, in order.
inline std::vector<double> present_values(const VectorView& column) {
  std::vector<double> values(column.data(), column.data() + column.size());
  const auto is_missing = [](double value) { return std::isnan(value); };
  values.erase(std::remove_if(values.begin(), values.end(), is_missing), values.end());
  return values;
}

// As std::nth_element(), whose comparisons are branches that fail half the time. These passes have
// none, and leave it only a short range, or one with many ties.
inline void select_nth(double* first, double* nth, double* last) {
  constexpr Index kShortRange = 16;
  for (int passes_left = 40; passes_left > 0 && last - first > kShortRange; --passes_left) {
    const auto [low, high] = std::minmax(*first, last[-1]);
    const double pivot = std::clamp(*nth, low, high);
    double* split = first;
    for (double* place = first; place < last; ++place) {
      const double value = *place;
      *place = *split;
      *split = value;
      split += static_cast<Index>(value < pivot);
    }
    if (split == first) break;
    (nth < split ? last : first) = split;
  }
  std::nth_element(first, nth, last);
}

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_ALGEBRA_SELECTION_H_
