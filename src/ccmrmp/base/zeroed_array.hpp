#pragma once

#include <cstdlib>
#include <memory>
#include <new>

namespace ccmrmp {

/// An array that starts as all zero bytes. The system supplies a large one page by page as it is used, so
/// making it takes no time.
template <class T>
class ZeroedArray {
 public:
  ZeroedArray() = default;
  // NOLINTNEXTLINE(*-no-malloc): only calloc leaves the pages untouched
  explicit ZeroedArray(std::size_t size)
      : entries_(static_cast<T*>(std::calloc(size, sizeof(T)))), size_(size) {
    if (!entries_) throw std::bad_alloc();
  }

  T& operator[](std::size_t index) const { return entries_.get()[index]; }
  [[nodiscard]] std::size_t size() const { return size_; }

 private:
  struct Free {
    void operator()(T* entries) const { std::free(entries); }  // NOLINT(*-no-malloc)
  };

  std::unique_ptr<T, Free> entries_;
  std::size_t size_ = 0;
};

}  // namespace ccmrmp
