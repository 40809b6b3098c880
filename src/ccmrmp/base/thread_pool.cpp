#include "ccmrmp/base/thread_pool.hpp"

#include <algorithm>
#include <chrono>
#include <utility>

namespace ccmrmp {
namespace {

/// Rounds follow each other within microseconds, and waking a sleeping thread takes longer than that.
template <class Condition>
void spin_until(const Condition& condition) {
  const auto until = std::chrono::steady_clock::now() + std::chrono::microseconds(500);
  while (!condition() && std::chrono::steady_clock::now() < until) std::this_thread::yield();
}

}  // namespace

ThreadPool::ThreadPool(int threads) : size_(std::clamp(threads, 1, 256)) {}

ThreadPool::~ThreadPool() {
  {
    const std::scoped_lock lock(mutex_);
    closing_ = true;
    ++round_;
  }
  wake_.notify_all();
  for (std::thread& thread : threads_) thread.join();
}

void ThreadPool::run(int count, const Deadline& deadline, const Task& task) {
  if (size_ == 1 || count <= 1) {
    for (int index = 0; index < count; ++index) task(index, 0);
    return;
  }
  while (std::ssize(threads_) < size_ - 1) {
    threads_.emplace_back([this, worker = static_cast<int>(threads_.size()) + 1] { serve(worker); });
  }
  std::unique_lock lock(mutex_);
  task_ = &task;
  count_ = count;
  next_ = 0;
  ++round_;
  lock.unlock();
  wake_.notify_all();
  drain(0);
  spin_until([&] { return busy_ == 0; });
  lock.lock();
  while (!done_.wait_for(lock, std::chrono::milliseconds(10), [&] { return busy_ == 0; })) {
    lock.unlock();
    try {
      static_cast<void>(deadline.interrupted());
    } catch (...) {
      keep_error(-1);
    }
    lock.lock();
  }
  task_ = nullptr;
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void ThreadPool::serve(int worker) {
  for (int seen = 0;;) {
    spin_until([&] { return round_ != seen; });
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [&] { return round_ != seen; });
    seen = round_;
    if (closing_) return;
    if (task_ == nullptr) continue;  // the round ended before this thread woke
    ++busy_;
    lock.unlock();
    drain(worker);
    lock.lock();
    if (--busy_ == 0) done_.notify_one();
  }
}

void ThreadPool::drain(int worker) {
  int index = next_++;
  try {
    for (; index < count_; index = next_++) (*task_)(index, worker);
  } catch (...) {
    next_ = count_;
    keep_error(index);
  }
}

void ThreadPool::keep_error(int index) {
  const std::scoped_lock lock(mutex_);
  if (error_ && failed_ < index) return;
  error_ = std::current_exception();
  failed_ = index;
}

}  // namespace ccmrmp
