#pragma once

#include <cstring>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp::fleet {

/// Saves plain values as bytes, or restores them, so that a class lists its state once for both.
class Archive {
 public:
  /// For saving.
  Archive() { check_format(); }
  /// For restoring. Throws InvalidInput, now or later, if the bytes are of another format or too few.
  explicit Archive(std::string bytes) : bytes_(std::move(bytes)), is_restoring_(true) { check_format(); }

  [[nodiscard]] bool is_restoring() const { return is_restoring_; }
  [[nodiscard]] const std::string& bytes() const { return bytes_; }

  template <class... Values>
  void operator()(Values&... values) {
    (transfer(values), ...);
  }
  /// Values whose number is known.
  template <class Value>
  void fixed(std::span<Value> values) {
    static_assert(std::is_trivially_copyable_v<Value>);
    const std::size_t size = values.size_bytes();
    if (size == 0) return;
    if (is_restoring_) {
      require(size <= bytes_.size() - position_);
      std::memcpy(static_cast<void*>(values.data()), bytes_.data() + position_, size);
    } else {
      bytes_.resize(position_ + size);
      std::memcpy(bytes_.data() + position_, values.data(), size);
    }
    position_ += size;
  }

 private:
  static constexpr int kFormat = 2;  ///< raise it whenever what any class archives changes

  static void require(bool holds) {
    if (!holds) throw InvalidInput("the saved fleet is damaged, or is from another version of ccmrmp_fast");
  }
  void check_format() {
    int format = kFormat;
    transfer(format);
    require(format == kFormat);
  }
  template <class Value>
  void transfer(Value& value) {
    fixed(std::span(&value, 1));
  }
  template <class Value>
  void transfer(std::vector<Value>& values) {
    std::size_t count = values.size();
    transfer(count);
    require(!is_restoring_ || count <= bytes_.size() / sizeof(Value));
    values.resize(count);
    fixed(std::span(values));
  }

  std::string bytes_;
  std::size_t position_ = 0;
  bool is_restoring_ = false;
};

}  // namespace ccmrmp::fleet
