#include "core/moments/attendance.h"

#include <algorithm>
#include <cmath>

namespace hiddengraph {
namespace {

constexpr double kLeastPatience = 20;  // a month of trading days
constexpr double kLongestGapsToWait = 3;

}  // namespace

Attendance::Attendance(Index nodes)
    : absences_(Vector::Constant(nodes, kMissing)),
      patience_(Vector::Constant(nodes, kLeastPatience)) {}

void Attendance::add(const VectorView& row) {
  // An empty row, such as a holiday's, is no series' absence.
  if (row.array().isNaN().all()) return;
  for (Index i = 0; i < row.size(); ++i) {
    if (std::isnan(row[i])) {
      ++absences_[i];
      continue;
    }
    if (absences_[i] > 0) {
      const double gap = std::min(absences_[i], patience_[i]);
      patience_[i] = std::max(patience_[i], kLongestGapsToWait * gap);
    }
    absences_[i] = 0;
  }
}

void Attendance::visit(Archive& archive) {
  archive.field("absences", absences_);
  archive.field("patience", patience_);
}

}  // namespace hiddengraph
