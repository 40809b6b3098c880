#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <limits>
#include <stdexcept>
#include <thread>

namespace ccmrmp {

/// Work that has no partial result to return ran out of time.
class OutOfTime : public std::runtime_error {
 public:
  OutOfTime() : std::runtime_error("the time limit has passed") {}
};

/// A time limit that can also be cancelled. Long loops ask `expired()` about once a millisecond.
class Deadline {
 public:
  /// `poll` runs about every 20 ms inside `expired()`, on the constructing thread alone. If it throws,
  /// the deadline is cancelled for every thread and the exception goes on to the caller.
  explicit Deadline(double seconds = std::numeric_limits<double>::infinity(),
                    std::function<void()> poll = {});

  /// Whether the time is up or the work is cancelled. Any thread may ask.
  [[nodiscard]] bool expired() const;
  /// Whether the work is cancelled, for work that must not stop at the time limit. Polls as well.
  [[nodiscard]] bool interrupted() const;

  void cancel() { cancelled_ = true; }
  [[nodiscard]] bool cancelled() const { return cancelled_; }
  /// Moves the limit to `seconds` after construction, and lifts a cancellation.
  void reset(double seconds) {
    limit_ = seconds;
    cancelled_ = false;
  }
  [[nodiscard]] double limit() const { return limit_; }
  [[nodiscard]] double elapsed() const;

 private:
  void poll(double now) const;

  std::chrono::steady_clock::time_point began_ = std::chrono::steady_clock::now();
  std::thread::id owner_ = std::this_thread::get_id();
  std::atomic<double> limit_;
  std::function<void()> poll_;
  mutable double polled_ = 0;
  mutable std::atomic<bool> cancelled_ = false;
};

}  // namespace ccmrmp
