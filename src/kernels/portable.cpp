// For any CPU: the loops on the compiler's two-lane vectors.
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <cstring>

#include "kernels/kernels.h"

#define KERNEL
#define HELPER inline

namespace hiddengraph::kernels {
namespace {

using Real = double;
using Pack __attribute__((vector_size(16))) = double;
constexpr Size kLanes = 2;
constexpr int kTilePacks = 4;
constexpr int kTileColumns = 3;

HELPER Pack load(const double* x) {
  Pack value;
  std::memcpy(&value, x, sizeof value);
  return value;
}
HELPER void store(double* x, Pack value) { std::memcpy(x, &value, sizeof value); }
HELPER Pack load_first(const double* x, Size count) {
  return count == kLanes ? load(x) : Pack{count > 0 ? x[0] : 0, 0};
}
HELPER void store_first(double* x, Pack value, Size count) {
  if (count > 0) x[0] = value[0];
  if (count > 1) x[1] = value[1];
}
HELPER Pack load_single(const float* x) { return Pack{x[0], x[1]}; }
HELPER Pack splat(double value) { return Pack{value, value}; }
HELPER Pack fused(Pack a, Pack b, Pack c) { return a * b + c; }
HELPER Pack larger(Pack a, Pack b) { return a > b ? a : b; }
HELPER Pack smaller(Pack a, Pack b) { return a < b ? a : b; }
HELPER unsigned nonzero_bits(Pack a) { return (a[0] != 0 ? 1U : 0U) | (a[1] != 0 ? 2U : 0U); }
HELPER double total(Pack a) { return a[0] + a[1]; }

HELPER void transpose(Pack (&tile)[kLanes]) {
  const Pack first{tile[0][0], tile[1][0]};
  tile[1] = Pack{tile[0][1], tile[1][1]};
  tile[0] = first;
}

#include "kernels/product.h"
#include "kernels/sparse_product.h"
#include "kernels/tiles.h"
// This builds on tiles.h.
#include "kernels/loops.h"

constexpr Table kTable = make_table("portable", multiply, nullptr);

}  // namespace

const Table& portable_table() { return kTable; }

}  // namespace hiddengraph::kernels
