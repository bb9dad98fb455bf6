// Lets the caller stop a long computation: `tick` runs every few milliseconds, and may throw.
#pragma once

#include <chrono>
#include <functional>
#include <utility>

#include "core/vertex_set.hpp"

namespace posetdist {

class Watch {
 public:
  explicit Watch(
      std::function<void()> tick = [] {}, size_t memory_limit = size_t{1} << 31)
      : tick_(std::move(tick)), memory_limit_(memory_limit) {}

  // `effort` is the rough cost of the work since the last call, in tens of nanoseconds.
  void poll(long effort = 10) {
    if ((effort_ += effort) < 5000) return;
    effort_ = 0;
    auto now = Clock::now();
    if (now < next_) return;
    next_ = now + std::chrono::milliseconds(10);
    tick_();
  }

  void require_memory(size_t bytes) const {
    if (bytes > memory_limit_) {
      throw Limit("the search reached its memory limit of " + std::to_string(memory_limit_ >> 20) +
                  " MB; raise it with --memory-limit");
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  std::function<void()> tick_;
  size_t memory_limit_;
  long effort_ = 0;
  Clock::time_point next_ = Clock::now() + std::chrono::milliseconds(2);
};

}  // namespace posetdist
