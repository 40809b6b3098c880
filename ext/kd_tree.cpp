// The kd-tree, for its tests and benchmarks. Every call keeps the GIL, which guards the tree.
#include "ccmrmp/geometry/kd_tree.hpp"

#include <pybind11/numpy.h>

#include <cmath>

#include "bindings.hpp"
#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp::bindings {
namespace {

using Doubles = py::array_t<double, py::array::c_style | py::array::forcecast>;

constexpr int kMaxDim = 1024;
constexpr int kMaxId = 1 << 24;
constexpr double kMaxCoordinate = 1e150;  ///< squared distances stay finite

/// The number of points in an array of shape (dim,) or (count, dim).
py::ssize_t count_points(const Doubles& points, int dim) {
  if (points.ndim() < 1 || points.ndim() > 2 || points.shape(points.ndim() - 1) != dim) {
    throw InvalidInput(message("points must have shape (", dim, ",) or (count, ", dim, ")"));
  }
  const double* values = points.data();
  for (py::ssize_t i = 0, size = points.size(); i < size; ++i) {
    if (!(std::abs(values[i]) <= kMaxCoordinate)) {
      throw InvalidInput(
          message("point ", i / dim, " has ", values[i], "; it must be within ±", kMaxCoordinate));
    }
  }
  return points.size() / dim;
}

KdTree make_tree(int dim) {
  if (dim > kMaxDim) throw InvalidInput(message("dim is ", dim, "; it must be at most ", kMaxDim));
  return KdTree(dim);
}

void insert(KdTree& tree, int first_id, const Doubles& points) {
  const py::ssize_t count = count_points(points, tree.dim());
  if (first_id + count > kMaxId)
    throw InvalidInput(message("ids from ", first_id, " pass the limit ", kMaxId));
  for (py::ssize_t i = 0; i < count; ++i)
    tree.insert(first_id + static_cast<int>(i), points.data() + i * tree.dim());
}

template <class Find>
py::array_t<int> for_each_query(const Doubles& queries, int dim, const Find& find) {
  const py::ssize_t count = count_points(queries, dim);
  py::array_t<int> found(count);
  int* out = found.mutable_data();
  for (py::ssize_t i = 0; i < count; ++i) out[i] = find(queries.data() + i * dim);
  return found;
}

py::array_t<int> nearest(const KdTree& tree, const Doubles& queries) {
  return for_each_query(queries, tree.dim(), [&](const double* query) { return tree.nearest(query); });
}

/// Adds the square of `penalties[id]` to each squared distance.
py::array_t<int> nearest_penalised(const KdTree& tree, const Doubles& queries, const Doubles& penalties) {
  const auto metric = [&](int id, double squared) { return squared + penalties.at(id) * penalties.at(id); };
  return for_each_query(queries, tree.dim(),
                        [&](const double* query) { return tree.nearest(query, metric); });
}

py::array_t<int> within(const KdTree& tree, const Doubles& query, double radius) {
  if (count_points(query, tree.dim()) != 1) throw InvalidInput("`within` takes one point");
  std::vector<int> ids;
  tree.within(query.data(), radius, ids);
  return py::array_t<int>(static_cast<py::ssize_t>(ids.size()), ids.data());
}

/// The leaf kernel alone: each query's nearest point, by brute force over leaves of shape (dim, kLeafSize).
py::array_t<int> scan_leaves(const Doubles& leaves, const Doubles& queries) {
  if (leaves.ndim() != 3 || leaves.shape(1) < 1 || leaves.shape(1) > kMaxDim ||
      leaves.shape(2) != simd::kLeafSize) {
    throw InvalidInput(message("leaves must have shape (count, dim, ", simd::kLeafSize, ")"));
  }
  const int count = static_cast<int>(leaves.shape(0)), dim = static_cast<int>(leaves.shape(1));
  const auto scan = CCMRMP_DISPATCH(leaf_nearest);
  return for_each_query(queries, dim, [&](const double* query) {
    double least = std::numeric_limits<double>::infinity();
    int best = -1;
    const double* leaf = leaves.data();
    for (int i = 0; i < count; ++i, leaf += std::ptrdiff_t{dim} * simd::kLeafSize) {
      const int slot = scan(leaf, dim, query, &least);
      if (slot >= 0) best = i * simd::kLeafSize + slot;
    }
    return best;
  });
}

}  // namespace

void bind_kd_tree(py::module_& module) {
  py::class_<KdTree>(module, "KdTree")
      .def(py::init(&make_tree), py::arg("dim"))
      .def("insert", &insert, py::arg("first_id"), py::arg("points"))
      .def("remove", &KdTree::remove, py::arg("id"))
      .def("clear", &KdTree::clear)
      .def("nearest", &nearest, py::arg("queries"))
      .def("nearest_penalised", &nearest_penalised, py::arg("queries"), py::arg("penalties"))
      .def("within", &within, py::arg("query"), py::arg("radius"))
      .def("__len__", &KdTree::size)
      .def_property_readonly("depth", &KdTree::depth);
  module.def("scan_leaves", &scan_leaves, py::arg("leaves"), py::arg("queries"));
}

}  // namespace ccmrmp::bindings
