#ifndef HIDDENGRAPH_CORE_MOMENTS_ATTENDANCE_H_
#define HIDDENGRAPH_CORE_MOMENTS_ATTENDANCE_H_

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

// Tells a series that has stopped from one that has a gap, by the gaps that it has had before.
class Attendance {
 public:
  explicit Attendance(Index nodes);

  void add(const VectorView& row);
  bool stopped(Index i) const { return absences_[i] > patience_[i]; }
  void visit(Archive& archive);

 private:
  Vector absences_;  // since each series' last value; kMissing before its first
  Vector patience_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_MOMENTS_ATTENDANCE_H_
