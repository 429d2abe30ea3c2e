// Looks for what spoils a column: stale runs, ties, price levels and codes. Each watcher is a few
// numbers that take one value at a time, so a stream can carry them.
#ifndef HIDDENGRAPH_CORE_SCREEN_COLUMNS_H_
#define HIDDENGRAPH_CORE_SCREEN_COLUMNS_H_

#include <vector>

#include "core/types.h"

namespace hiddengraph {

// Rows over which a column kept one value. `first` is negative if the run began before them.
struct StaleRun {
  Index first;
  Index onset;  // the first row that is known to be stale from the past alone
  Index last;
  bool fresh;   // it was not yet stale before these rows
  bool proven;  // enough values came before it to show that the column usually moves
};

// A run of one value is stale if it is far longer than the column's recent repeats explain.
class RunWatch {
 public:
  std::vector<StaleRun> read(const VectorView& column);

 private:
  bool stale() const;
  bool seasoned() const;

  double value_ = 0;
  double length_ = 0;
  double past_values_ = 0;  // in the earlier runs, which fade
  double past_repeats_ = 0;
};

// With the whole column at hand: the runs that are proven stale forwards or backwards in time, or
// seem so both ways. A constant column has none.
std::vector<StaleRun> stale_runs(const VectorView& column);

class Tally {
 public:
  void read(const VectorView& column);

  bool varies() const { return largest_step_ > 0; }
  double largest_step() const { return largest_step_; }
  bool tied() const;                                  // about 80% of the values are one value
  bool ever_tied() const { return ever_tied_ != 0; }  // at any row since there were enough to tell
  bool wanders() const;                               // positive, and like a random walk

 private:
  double count_ = 0;
  double positive_ = 0;
  double last_ = 0;
  double largest_step_ = 0;
  double squared_steps_ = 0;
  double origin_ = 0;  // the first value, about which the next two are taken
  double sum_ = 0;
  double squares_ = 0;
  double favourite_ = 0;  // Boyer and Moore's majority vote
  double lead_ = 0;
  double ever_tied_ = 0;
};

// Finds a code for a missing answer, such as 99 or -9, that lies far from a column's other values.
class CodeWatch {
 public:
  void read(const VectorView& column);
  double code() const;  // kMissing if there is none

 private:
  struct Extreme {
    double value = 0;
    double count = 0;
  };

  double count_ = 0;
  double least_ = kInfinity;  // of the values that are no usual code
  double most_ = -kInfinity;
  Extreme low_;  // of those that are
  Extreme high_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_SCREEN_COLUMNS_H_
