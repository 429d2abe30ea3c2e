#include "list_archive.h"

#include <cstring>

namespace hiddengraph {
namespace {

bool holds(SEXP saved, const MatrixView& value) {
  if (TYPEOF(saved) != REALSXP || !Rf_isMatrix(saved) || value.size() == 0) return false;
  if (Rf_nrows(saved) != value.rows() || Rf_ncols(saved) != value.cols()) return false;
  for (Index j = 0; j < value.cols(); ++j) {
    const double* const column = REAL(saved) + j * value.rows();
    if (std::memcmp(column, value.col(j).data(), sizeof(double) * value.rows()) != 0) return false;
  }
  return true;
}

class Writer : public Archive {
 public:
  explicit Writer(SEXP previous) : previous_(previous) {}

  void field(const char* name, double& value) override { list.add(name, Rf_ScalarReal(value)); }
  void field(const char* name, MatrixSlot value) override {
    SEXP saved = element(previous_, name);
    list.add(name, holds(saved, value) ? saved : static_cast<SEXP>(matrix_to_r(value)));
  }
  void resizable(const char* name, Matrix& value) override { field(name, value); }
  void resizable(const char* name, Vector& value) override { list.add(name, vector_to_r(value)); }
  void group(const char* name, const std::function<void(Archive&)>& visit) override {
    list.add(name, save_state(visit, element(previous_, name)));
  }
  void require(bool consistent) override {
    if (!consistent) refuse_damaged();
  }

  ListBuilder list;

 private:
  SEXP previous_;
};

class Reader : public Archive {
 public:
  Reader(SEXP list, Nodes nodes) : list_(list), nodes_(nodes) {}

  void field(const char* name, double& value) override {
    field(name, Eigen::Map<Matrix>(&value, 1, 1));
  }
  void field(const char* name, MatrixSlot value) override {
    const auto saved = view_of(element(list_, name));
    require(saved.rows() <= value.rows() && saved.cols() <= value.cols());
    require(saved.size() == value.size() || nodes_ == Nodes::kMore);
    value.topLeftCorner(saved.rows(), saved.cols()) = saved;
  }
  void resizable(const char* name, Matrix& value) override {
    value = view_of(element(list_, name));
  }
  void resizable(const char* name, Vector& value) override {
    const auto saved = view_of(element(list_, name));
    require(saved.cols() == 1);
    value = saved;
  }
  void group(const char* name, const std::function<void(Archive&)>& visit) override {
    restore_state(element(list_, name), visit, nodes_);
  }
  void require(bool consistent) override {
    if (!consistent) refuse_damaged();
  }

 private:
  SEXP list_;
  Nodes nodes_;
};

}  // namespace

void ListBuilder::add(const char* name, SEXP value) {
  const Rcpp::Shield<SEXP> shielded(value);
  names_.push_back(name);
  if (values_.empty()) values_.reserve(32);
  values_.emplace_back(value);
}

Rcpp::List ListBuilder::finish() const {
  Rcpp::List list(values_.begin(), values_.end());
  list.names() = Rcpp::CharacterVector(names_.begin(), names_.end());
  return list;
}

Rcpp::List save_state(const std::function<void(Archive&)>& visit, SEXP previous) {
  Writer writer(previous);
  visit(writer);
  return writer.list.finish();
}

void restore_state(SEXP state, const std::function<void(Archive&)>& visit, Nodes nodes) {
  Reader reader(state, nodes);
  visit(reader);
}

}  // namespace hiddengraph
