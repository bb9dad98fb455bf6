// The caller's limits on time and memory. Every long loop polls them.
#pragma once

#include <chrono>
#include <functional>
#include <stdexcept>
#include <string>
#include <utility>

namespace posetdist {

// A limit on size or memory was reached. The message says which.
struct LimitError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The bindings add the remedy, since only Python knows what the caller calls the option.
struct MemoryLimitError : LimitError {
  using LimitError::LimitError;
};

class Limits {
 public:
  // `tick` runs every few milliseconds, and stops the computation by throwing.
  Limits(std::function<void()> tick, size_t memory_limit)
      : tick_(std::move(tick)), memory_limit_(memory_limit) {}

  // `effort` is the rough cost of the work since the last call, in tens of nanoseconds. It keeps
  // inner loops from reading the clock each time round.
  void poll(long effort) {
    effort_ += effort;
    if (effort_ >= kEffortBetweenReadings) {
      read_clock();
    }
  }

  void require_memory(size_t bytes) const {
    if (bytes > memory_limit_) {
      out_of_memory();
    }
  }

 private:
  using Clock = std::chrono::steady_clock;
  static constexpr long kEffortBetweenReadings = 5000;

  [[gnu::noinline]] void read_clock() {
    effort_ = 0;
    Clock::time_point now = Clock::now();
    if (now >= next_tick_) {
      next_tick_ = now + std::chrono::milliseconds(10);
      tick_();
    }
  }

  [[noreturn]] void out_of_memory() const {
    throw MemoryLimitError("the search reached its memory limit of " +
                           std::to_string(memory_limit_ >> 20) + " MB");
  }

  std::function<void()> tick_;
  size_t memory_limit_;
  long effort_ = 0;
  Clock::time_point next_tick_ = Clock::now() + std::chrono::milliseconds(2);
};

}  // namespace posetdist
