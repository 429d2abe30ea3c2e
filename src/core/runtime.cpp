#include "core/runtime.h"

#include <algorithm>
#include <exception>
#include <fstream>
#include <sstream>
#include <string>
#include <utility>

#ifndef _WIN32
#include <unistd.h>
#endif

namespace hiddengraph {
namespace {

constexpr double kFlopsBetweenPolls = 2e7;
constexpr double kFlopsWorthThreads = 1e6;
constexpr double kFlopsInOneBatch = 1e9;  // threads cannot poll, so they meet this often
thread_local Runtime* current = nullptr;

#ifdef _WIN32
bool in_forked_child() { return false; }
#else
const pid_t kLoadingProcess = getpid();

// Linux flags a process that was forked and has run no program since. That shows a child which
// loaded this library itself, after another library had started OpenMP in its parent.
bool flagged_as_fork() {
  constexpr unsigned kForkedWithoutExec = 0x40;
  constexpr int kFieldsBeforeFlags = 6;  // after the process's name, in brackets
  std::string line;
  if (!std::getline(std::ifstream("/proc/self/stat"), line)) return false;
  std::istringstream fields(line.substr(line.rfind(')') + 1));
  std::string skipped;
  for (int k = 0; k < kFieldsBeforeFlags; ++k) fields >> skipped;
  unsigned flags = 0;
  fields >> flags;
  return (flags & kForkedWithoutExec) != 0;
}

bool in_forked_child() {
  static const bool loaded_in_fork = flagged_as_fork();
  return loaded_in_fork || getpid() != kLoadingProcess;
}
#endif

// No exception may leave a thread, and only the calling one may reach the host.
void run_on_threads([[maybe_unused]] int threads, Index first, Index end,
                    const std::function<void(Index)>& task) {
  Runtime* const runtime = std::exchange(current, nullptr);
  std::exception_ptr failure;
#ifdef _OPENMP
#pragma omp parallel for num_threads(threads) schedule(dynamic)
#endif
  for (Index k = first; k < end; ++k) {
    try {
      task(k);
    } catch (...) {
#ifdef _OPENMP
#pragma omp critical
#endif
      failure = std::current_exception();
    }
  }
  current = runtime;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace

Runtime::Runtime(std::function<void(const char*)> poll, int threads)
    : poll_(std::move(poll)),
      threads_(threads > 1 && !in_forked_child() ? threads : 1),
      outer_(current) {
  current = this;
}

Runtime::~Runtime() { current = outer_; }

void Runtime::spend(double flops) {
  Runtime* runtime = current;
  if (runtime == nullptr) return;
  runtime->unpolled_flops_ += flops;
  if (runtime->unpolled_flops_ < kFlopsBetweenPolls) return;
  runtime->unpolled_flops_ = 0;
  runtime->poll_(runtime->stage_);
}

void Runtime::enter(const char* stage) {
  if (current != nullptr) current->stage_ = stage;
}

void Runtime::for_each(Index count, double flops, const std::function<void(Index)>& task) {
  const int threads = current == nullptr ? 1 : current->threads_;
  if (threads == 1 || count == 1 || flops * static_cast<double>(count) < kFlopsWorthThreads) {
    for (Index k = 0; k < count; ++k) {
      task(k);
      spend(flops);
    }
    return;
  }
  const Index batch = threads * static_cast<Index>(std::max(kFlopsInOneBatch / flops, 1.0));
  for (Index first = 0; first < count; first += batch) {
    const Index end = std::min(first + batch, count);
    run_on_threads(threads, first, end, task);
    spend(flops * static_cast<double>(end - first));
  }
}

}  // namespace hiddengraph
