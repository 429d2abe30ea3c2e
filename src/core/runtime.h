#ifndef HIDDENGRAPH_CORE_RUNTIME_H_
#define HIDDENGRAPH_CORE_RUNTIME_H_

#include <algorithm>
#include <functional>

#include "core/types.h"

namespace hiddengraph {

// What the host lends to the core for the length of one call.
class Runtime {
 public:
  // `poll` is told the stage of the work, and throws to stop it.
  Runtime(std::function<void(const char*)> poll, int threads);
  ~Runtime();
  Runtime(const Runtime&) = delete;
  Runtime& operator=(const Runtime&) = delete;

  // Reports work done, and polls the host every few milliseconds' worth. The functions of
  // dense.h report their own; any other long loop must. May throw.
  static void spend(double flops);
  // Names the work from here on, for a display of progress.
  static void enter(const char* stage);
  // Runs `count` independent tasks of about `flops` each, on all threads if that pays, and reports
  // their work. Tasks must write to different places, so that threads cannot change the result.
  static void for_each(Index count, double flops, const std::function<void(Index)>& task);
  // The same for `count` items of about `flops` each, cut into bands. `task` is given each band's
  // first item and its size, which is at most `band`.
  template <class Task>
  static void for_each_band(Index count, Index band, double flops, const Task& task) {
    for_each((count + band - 1) / band, flops * static_cast<double>(band),
             [&](Index k) { task(k * band, std::min(band, count - k * band)); });
  }

 private:
  std::function<void(const char*)> poll_;
  int threads_;  // 1 in a forked child, where OpenMP would wait for ever on its parent's threads
  const char* stage_ = "";
  double unpolled_flops_ = 0;
  Runtime* outer_;
};

}  // namespace hiddengraph

#endif  // HIDDENGRAPH_CORE_RUNTIME_H_
