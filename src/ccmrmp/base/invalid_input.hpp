#pragma once

#include <iomanip>
#include <sstream>
#include <stdexcept>
#include <string>

namespace ccmrmp {

/// Bad input. The message names the place, the value and the rule. Python sees `ProblemError`.
class InvalidInput : public std::invalid_argument {
 public:
  using std::invalid_argument::invalid_argument;
};

/// Joins anything printable into one message.
template <class... Parts>
std::string message(const Parts&... parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  (text << ... << parts);
  return text.str();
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
