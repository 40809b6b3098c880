#pragma once

#include <initializer_list>
#include <iomanip>
#include <ostream>
#include <stdexcept>
#include <string>

namespace ccmrmp {

/// Bad input. The message names the place, the value and the rule. Python sees `ProblemError`.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Refers to anything printable, so that the code that builds a message is compiled once.
class Printable {
 public:
  explicit Printable(const char* text)
      : value_(text), print_([](std::ostream& to, const void* at) { to << static_cast<const char*>(at); }) {}
  template <class Value>
  explicit Printable(const Value& value)
      : value_(&value),
        print_([](std::ostream& to, const void* at) { to << *static_cast<const Value*>(at); }) {}

  [[nodiscard]] static std::string joined(std::initializer_list<Printable> parts);

 private:
  const void* value_;
  void (*print_)(std::ostream&, const void*);
};

/// Joins anything printable into one message.
template <class... Parts>
std::string message(const Parts&... parts) {
  return Printable::joined({Printable(parts)...});
}

/// A point's first `dim` coordinates, for a message.
template <class Point>
std::string shown(const Point& point, int dim = 2) {
  std::string text;
  for (int axis = 0; axis < dim; ++axis)
    text += message(axis == 0 ? "[" : ", ", std::setprecision(12), point[axis]);
  return text + "]";
}

}  // namespace ccmrmp
