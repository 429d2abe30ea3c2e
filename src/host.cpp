#include "host.h"

#include <chrono>
#include <cstring>
#include <string>

#include "core/runtime.h"
#include "kernels/kernels.h"

namespace hiddengraph {
namespace {

// Checks for Ctrl-C, and calls the R function `progress`, if there is one, five times a second.
class Poll {
 public:
  explicit Poll(SEXP progress) : progress_(progress) {}

  void operator()(const char* stage) {
    // R's jump becomes a C++ exception, and resumes once the core has unwound.
    Rcpp::unwindProtect([]() -> SEXP {
      R_CheckUserInterrupt();
      return R_NilValue;
    });
    if (Rf_isNull(progress_) || Clock::now() - shown_ < std::chrono::milliseconds(200)) return;
    const Rcpp::Function show(progress_);
    show(stage);
    shown_ = Clock::now();
  }

 private:
  using Clock = std::chrono::steady_clock;
  SEXP progress_;
  Clock::time_point shown_ = Clock::now();
};

bool is_text(SEXP x, const char* text) {
  return TYPEOF(x) == STRSXP && Rf_length(x) == 1 && std::strcmp(CHAR(STRING_ELT(x, 0)), text) == 0;
}

const kernels::Table& chosen_kernels() {
  SEXP option = Rf_GetOption1(Rf_install("hiddengraph.kernels"));
  std::string names;
  for (const kernels::Table* table : kernels::supported()) {
    if (Rf_isNull(option) || is_text(option, table->name)) return *table;
    names += std::string("\"") + table->name + "\", ";
  }
  throw Refusal("argument",
                "On this CPU, the option `hiddengraph.kernels` must be " + names + "or NULL.");
}

double number(SEXP list, const char* name) {
  SEXP value = element(list, name);
  if (!Rf_isNumeric(value) || Rf_length(value) != 1) refuse_damaged();
  return Rf_asReal(value);
}

}  // namespace

SEXP guarded(const std::function<SEXP()>& work, int threads, SEXP progress) {
  std::string kind = "numerical";
  std::string message;
  try {
    kernels::activate(chosen_kernels());
    const Runtime runtime(Poll(progress), threads);
    return work();
  } catch (const Refusal& refusal) {
    kind = refusal.kind;
    message = refusal.what();
  } catch (const std::bad_alloc&) {
    kind = "size";
    message = "There is not enough free memory. Use fewer nodes or rows.";
  } catch (const std::domain_error& error) {
    message = std::string(error.what()) + " Rescale the data, or use `scale = TRUE`.";
  }
  const Rcpp::Function abort = Rcpp::Environment::namespace_env("hiddengraph")["abort_text"];
  return abort(kind, message);
}

void refuse_damaged() {
  throw Refusal("format", "This object is damaged: its parts do not agree. Build it again.");
}

SEXP element(SEXP list, const char* name) {
  if (TYPEOF(list) != VECSXP) return R_NilValue;
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (int k = 0; k < Rf_length(names); ++k) {
    if (std::strcmp(CHAR(STRING_ELT(names, k)), name) == 0) return VECTOR_ELT(list, k);
  }
  return R_NilValue;
}

Eigen::Map<const Matrix> view_of(SEXP x) {
  if (TYPEOF(x) != REALSXP) refuse_damaged();
  if (Rf_isMatrix(x)) return {REAL(x), Rf_nrows(x), Rf_ncols(x)};
  return {REAL(x), Rf_xlength(x), 1};
}

Rcpp::NumericMatrix matrix_to_r(const MatrixView& x) {
  Rcpp::NumericMatrix out(Rcpp::no_init(static_cast<int>(x.rows()), static_cast<int>(x.cols())));
  Eigen::Map<Matrix>(out.begin(), x.rows(), x.cols()) = x;
  return out;
}

Rcpp::NumericVector vector_to_r(const VectorView& x) { return {x.data(), x.data() + x.size()}; }

Rcpp::List sparse_to_r(const MatrixView& x) {
  std::vector<int> cells;
  std::vector<double> values;
  for (Index j = 0; j < x.cols(); ++j) {
    for (Index i = 0; i < x.rows(); ++i) {
      if (x(i, j) == 0) continue;
      cells.push_back(static_cast<int>(i + j * x.rows() + 1));
      values.push_back(x(i, j));
    }
  }
  return sparse_to_r(x.rows(), x.cols(), Rcpp::wrap(cells),
                     Eigen::Map<const Vector>(values.data(), static_cast<Index>(values.size())));
}

Rcpp::List sparse_to_r(Index rows, Index columns, const Rcpp::IntegerVector& cells,
                       const VectorView& values) {
  const Rcpp::IntegerVector size{static_cast<int>(rows), static_cast<int>(columns)};
  return Rcpp::List::create(Rcpp::Named("size") = size, Rcpp::Named("cells") = cells,
                            Rcpp::Named("values") = vector_to_r(values));
}

Indices positions_from(SEXP x, Index limit) {
  if (TYPEOF(x) != INTSXP) refuse_damaged();
  Indices positions(INTEGER(x), INTEGER(x) + Rf_length(x));
  for (Index& position : positions) {
    if (--position < 0 || position >= limit) refuse_damaged();
  }
  return positions;
}

Settings settings_from(SEXP list) {
  Settings settings;
  SEXP method = element(list, "method");
  if (is_text(method, "adaptive")) settings.method = Method::kAdaptive;
  if (is_text(method, "commutator")) settings.method = Method::kCommutator;
  settings.try_markov = !is_text(element(list, "filter"), "polynomial");
  settings.try_polynomial = !is_text(element(list, "filter"), "markov");
  settings.any_sign = is_text(element(list, "signs"), "any");
  settings.sparsity = number(list, "sparsity");
  settings.laplacian = is_text(element(list, "shift"), "laplacian");
  settings.volatility = number(list, "volatility") != 0;
  settings.printed_steps = is_text(element(list, "steps"), "printed");
  settings.min_hidden = static_cast<Index>(number(list, "min_hidden"));
  settings.max_hidden = static_cast<Index>(number(list, "max_hidden"));
  settings.lags = static_cast<Index>(number(list, "lags"));
  settings.center = number(list, "center") != 0;
  settings.scale = number(list, "scale") != 0;
  settings.clip = number(list, "clip");
  settings.half_life = number(list, "half_life");
  settings.window = number(list, "window");
  settings.prior_rows = number(list, "n");
  settings.mu = number(list, "mu") / settings.sparsity;
  settings.mu_growth = number(list, "mu_growth");
  settings.rho = number(list, "rho") / settings.sparsity;
  settings.epsilon = number(list, "epsilon");
  settings.iterations = number(list, "iterations");
  settings.momentum = number(list, "momentum") != 0;
  settings.tolerance = number(list, "tolerance");
  settings.max_iterations = static_cast<Index>(number(list, "max_iterations"));

  const Index nodes = Rf_length(element(list, "nodes"));
  settings.size = nodes;
  if (SEXP known = element(list, "known"); !Rf_isNull(known)) {
    settings.known = view_of(known);
  } else if (!settings.markov_only()) {
    settings.known.setConstant(nodes, nodes, kMissing);
    settings.known.diagonal().setZero();
  }
  settings.factors = positions_from(element(list, "factors"), nodes);
  if (SEXP copies = element(list, "copies"); !Rf_isNull(copies))
    settings.copies = positions_from(copies, nodes);
  if (settings.prior_rows > 0) settings.prior = view_of(element(list, "cov"));
  const auto fits = [nodes](const Matrix& a) { return a.rows() == nodes && a.cols() == nodes; };
  if (nodes < 2 || settings.lags < 0 || (settings.known.size() > 0 && !fits(settings.known)) ||
      (settings.prior_rows > 0 && !fits(settings.prior))) {
    refuse_damaged();
  }
  return settings;
}

int threads_from(SEXP settings) { return Rf_asInteger(element(settings, "threads")); }

}  // namespace hiddengraph
