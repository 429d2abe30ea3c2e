#ifndef HIDDENGRAPH_CORE_LIKELIHOOD_IDENTITIES_H_
#define HIDDENGRAPH_CORE_LIKELIHOOD_IDENTITIES_H_

#include "core/archive.h"
#include "core/model.h"

namespace hiddengraph {

// Recognises hidden nodes from one refresh to the next by their links. A node that lapses and
// comes back gets its old label, and no label ever passes to another node.
class HiddenIdentities {
 public:
  HiddenIdentities(Index nodes, Index most_hidden);

  // Labels the hidden nodes of a `model` of the `active` nodes. With `may_turn`, each also gets
  // back the sign that it had.
  Indices recognise(const Indices& active, bool may_turn, Model& model);
  void visit(Archive& archive);

 private:
  Matrix profiles_;  // the last links of each remembered node, at unit length
  Vector labels_;
  Vector absences_;  // refreshes since each was seen
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_LIKELIHOOD_IDENTITIES_H_
