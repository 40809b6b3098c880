#include "ccmrmp/base/deadline.hpp"

#include <utility>

namespace ccmrmp {

Deadline::Deadline(double seconds, std::function<void()> poll) : limit_(seconds), poll_(std::move(poll)) {}

double Deadline::elapsed() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - began_).count();
}

bool Deadline::expired() const {
  const double now = elapsed();
  poll(now);
  return cancelled_ || now >= limit_;
}

bool Deadline::interrupted() const {
  poll(elapsed());
  return cancelled_;
}

void Deadline::poll(double now) const {
  constexpr double kPollSeconds = 0.02;
  if (!poll_ || std::this_thread::get_id() != owner_ || now - polled_ < kPollSeconds) return;
  polled_ = now;
  try {
    poll_();
  } catch (...) {
    cancelled_ = true;
    throw;
  }
}

}  // namespace ccmrmp
