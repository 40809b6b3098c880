#pragma once

#include <atomic>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

#include "ccmrmp/base/deadline.hpp"

namespace ccmrmp {

/// Runs numbered tasks on a few threads, the caller's among them. Threads start on first use.
class ThreadPool {
 public:
  /// `worker` is in 0 .. size() - 1, for indexing scratch space. Results must not depend on it.
  using Task = std::function<void(int index, int worker)>;

  explicit ThreadPool(int threads = 1);
  ThreadPool(const ThreadPool&) = delete;
  ThreadPool& operator=(const ThreadPool&) = delete;
  ~ThreadPool();

  [[nodiscard]] int size() const { return size_; }

  /// Returns when tasks 0 .. count - 1 are done, and throws what the lowest failing task threw. While the
  /// caller waits for the others it keeps polling `deadline`. Calls do not nest.
  void run(int count, const Deadline& deadline, const Task& task);

 private:
  void serve(int worker);
  void drain(int worker);
  void keep_error(int index);

  int size_;
  std::vector<std::thread> threads_;
  std::mutex mutex_;
  std::condition_variable wake_, done_;
  const Task* task_ = nullptr;
  int count_ = 0;
  std::atomic<int> next_ = 0, busy_ = 0, round_ = 0;
  bool closing_ = false;
  std::exception_ptr error_;
  int failed_ = 0;  ///< the task that `error_` is from
};

}  // namespace ccmrmp
