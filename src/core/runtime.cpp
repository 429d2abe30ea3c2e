#include "core/runtime.h"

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

}  // namespace

Runtime::Runtime(std::function<void()> check_interrupt, int threads)
    : check_interrupt_(std::move(check_interrupt)),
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
  runtime->check_interrupt_();
}

int Runtime::threads() { return current == nullptr ? 1 : current->threads_; }

}  // namespace hiddengraph
