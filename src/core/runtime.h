#ifndef HIDDENGRAPH_CORE_RUNTIME_H_
#define HIDDENGRAPH_CORE_RUNTIME_H_

#include <functional>

namespace hiddengraph {

// What the host lends to the core for the length of one call.
class Runtime {
 public:
  // `check_interrupt` throws to stop the work.
  Runtime(std::function<void()> check_interrupt, int threads);
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

  // Reports work done, and polls the host every few milliseconds' worth. The functions of
  // dense.h report their own; any other long loop must. May throw.
  static void spend(double flops);
  // 1 in a forked child, where OpenMP would wait for ever on its parent's threads.
  static int threads();

 private:
  std::function<void()> check_interrupt_;
  int threads_;
  double unpolled_flops_ = 0;
  Runtime* outer_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_RUNTIME_H_
