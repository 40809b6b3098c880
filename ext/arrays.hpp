// Conversions between NumPy arrays and the core's types. A wrong shape raises ProblemError.
#pragma once

#include <pybind11/numpy.h>

#include <vector>

#include "bindings.hpp"
#include "ccmrmp/base/invalid_input.hpp"
#include "ccmrmp/belief/plan.hpp"
#include "ccmrmp/belief/position.hpp"

namespace ccmrmp::bindings {

template <class Number>
using Array = py::array_t<Number, py::array::c_style | py::array::forcecast>;
using Floats = Array<double>;

inline void require_axes(const char* name, const py::array& array, int axes) {
  if (array.ndim() != axes)
    throw InvalidInput(message(name, " has ", array.ndim(), " axes, but needs ", axes));
}

/// The number of coordinates along the last axis.
inline int coordinates(const char* name, const Floats& array, int axes) {
  require_axes(name, array, axes);
  const py::ssize_t dim = array.shape(axes - 1);
  if (dim != 2 && dim != 3) throw InvalidInput(message(name, " has ", dim, " coordinates, but needs 2 or 3"));
  return static_cast<int>(dim);
}

inline Vec3 to_point(const char* name, const Floats& array) {
  return position_of(array.data(), coordinates(name, array, 1));
}

inline std::vector<Vec3> to_points(const char* name, const Floats& array) {
  const int dim = coordinates(name, array, 2);
  std::vector<Vec3> points(array.shape(0));
  for (std::size_t i = 0; i < points.size(); ++i) points[i] = position_of(&array.data()[i * dim], dim);
  return points;
}

inline Eigen::VectorXd to_vector(const char* name, const Floats& array) {
  require_axes(name, array, 1);
  return Eigen::Map<const Eigen::VectorXd>(array.data(), array.size());
}

inline Rows to_matrix(const char* name, const Floats& array) {
  require_axes(name, array, 2);
  return Eigen::Map<const Rows>(array.data(), array.shape(0), array.shape(1));
}

inline Floats from_matrix(const Rows& matrix) {
  return Floats({matrix.rows(), matrix.cols()}, matrix.data());
}

/// Writes dim × dim numbers, and returns their end.
inline double* write_covariance(const Mat3& covariance, py::ssize_t dim, double* to) {
  for (py::ssize_t row = 0; row < dim; ++row) {
    for (py::ssize_t column = 0; column < dim; ++column) *to++ = covariance(row, column);
  }
  return to;
}

template <class Number>
Array<Number> from_list(const std::vector<Number>& values) {
  return Array<Number>(std::ssize(values), values.data());
}

}  // namespace ccmrmp::bindings
