#include "core/monitor/monitor.h"

#include "core/runtime.h"

namespace hiddengraph {

Matrix Monitor::score(const MatrixView& rows) {
  Matrix scores = Matrix::Constant(rows.rows(), 2, kMissing);
  Vector row(rows.cols());
  for (Index t = 0; t < rows.rows(); ++t) {
    Runtime::spend(200.0 * static_cast<double>(rows.cols()));
    row = rows.row(t);
    if (!shape_.extract(row)) continue;
    scores(t, 0) = edges_.score(row);
    scores(t, 1) = pull_.score(row);
  }
  return scores;
}

void Monitor::visit(Archive& archive) {
  archive.part("shape", shape_);
  archive.part("edges", edges_);
  archive.part("pull", pull_);
}

}  // namespace hiddengraph
