// The core's state as nested R lists of doubles, which is all that a saved stream holds.
#ifndef HIDDENGRAPH_LIST_ARCHIVE_H_
#define HIDDENGRAPH_LIST_ARCHIVE_H_

#include <functional>
#include <vector>

#include "core/archive.h"
#include "host.h"

namespace hiddengraph {

// Builds a named list one element at a time.
class ListBuilder {
 public:
  void add(const char* name, SEXP value);
  Rcpp::List finish() const;

 private:
  std::vector<const char*> names_;
  std::vector<Rcpp::RObject> values_;
};

// Shares each unchanged matrix with the `previous` state: most rows change only one of the large
// ones, and a new one costs R a share of a garbage collection.
Rcpp::List save_state(const std::function<void(Archive&)>& visit, SEXP previous = R_NilValue);

// With more nodes than were saved, a field takes what was saved in its first rows and columns, and
// keeps the rest as it was constructed.
enum class Nodes { kSame, kMore };
void restore_state(SEXP state, const std::function<void(Archive&)>& visit,
                   Nodes nodes = Nodes::kSame);

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_LIST_ARCHIVE_H_
