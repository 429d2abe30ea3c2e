#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_IDENTITIES_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_IDENTITIES_H_

#include "core/archive.h"
#include "core/types.h"

namespace hiddengraph {

struct Recognition {
  Indices labels;
  Indices turned;  // the nodes whose links must change sign, to keep the one that they had
};

// Recognises hidden nodes from one refresh to the next by their links. A node that lapses and
// comes back gets its old label, and no label ever passes to another node.
class HiddenIdentities {
 public:
  HiddenIdentities(Index nodes, Index most_hidden);

  // `links` has a row for every node, and a column for each hidden one.
  Recognition recognise(const Matrix& links, bool may_turn);
  void visit(Archive& archive);

 private:
  Matrix profiles_;  // the last links of each remembered node, at unit length
  Vector labels_;
  Vector absences_;  // refreshes since each was seen
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_IDENTITIES_H_
