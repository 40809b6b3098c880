#include "ccmrmp/belief/validate.hpp"

#include <cmath>

#include "ccmrmp/belief/independent_noise.hpp"
#include "ccmrmp/belief/require.hpp"

namespace ccmrmp {
namespace {

using Eigen::MatrixXd;

void require_matrix(const char* name, const MatrixXd& matrix, Eigen::Index rows, Eigen::Index columns) {
  require(matrix.rows() == rows && matrix.cols() == columns, name, " is ", matrix.rows(), " × ",
          matrix.cols(), ", but must be ", rows, " × ", columns);
  require(bounded(matrix), name, " must be finite");
}

void require_covariance(const char* name, const MatrixXd& matrix, Eigen::Index size) {
  require_matrix(name, matrix, size, size);
  for (Eigen::Index i = 0; i < size; ++i) {
    require(matrix(i, i) >= 0, name, "[", i, "][", i, "] is ", matrix(i, i),
            ", but a covariance must be positive semi-definite");
    for (Eigen::Index j = 0; j < i; ++j) {
      require(std::abs(matrix(i, j) - matrix(j, i)) <= 1e-7 * std::sqrt(matrix(i, i) * matrix(j, j)), name,
              "[", i, "][", j, "] is ", matrix(i, j), " and ", name, "[", j, "][", i, "] is ", matrix(j, i),
              ", but a covariance must be symmetric");
    }
  }
  require(IndependentNoise(matrix).semidefinite, name,
          " has a negative eigenvalue, but a covariance must be positive semi-definite");
}

void validate_shape(const Shape& shape, int dim) {
  if (const auto* box = std::get_if<Box>(&shape)) {
    require_point("center", box->center, dim);
    require_point("size", box->half, dim);
    require_length("size", 2 * box->half.minCoeff());
  } else if (const auto* sphere = std::get_if<Sphere>(&shape)) {
    require_point("center", sphere->center, dim);
    require_length("radius", sphere->radius);
  } else {
    const std::vector<Vec3>& vertices = std::get<Polygon>(shape).vertices;
    require(dim == 2, "a polygon needs a 2D workspace");
    require(vertices.size() >= 3, "the polygon has ", vertices.size(), " vertices, but needs 3 or more");
    for (const Vec3& vertex : vertices) require_point("a vertex", vertex, dim);
  }
}

}  // namespace

void validate_shapes(const char* name, const std::vector<Shape>& shapes, int dim) {
  for (std::size_t i = 0; i < shapes.size(); ++i) {
    within([&] { validate_shape(shapes[i], dim); }, name, "[", i, "]");
  }
}

void validate_traffic(const Traffic& traffic, int dim) {
  require_length("radius", traffic.radius);
  for (const std::size_t size : {traffic.positions.size(), traffic.spreads.size()}) {
    require(size >= 1 && size <= kMaxSteps + 1, "it has ", size, " positions or covariances, but needs 1 to ",
            kMaxSteps + 1);
  }
  for (const Vec3& position : traffic.positions) require_point("a position", position, dim);
  for (std::size_t step = 0; step < traffic.spreads.size(); ++step) {
    const Spread& spread = traffic.spreads[step];
    if (spread.diagonal && bounded(spread.cov) && spread.cov.minCoeff() >= 0) continue;
    within([&] { require_covariance("covariance", spread.cov, 3); }, "step ", step);
  }
}

void validate(const LinearModel& model) {
  const Eigen::Index states = model.A.rows(), inputs = model.B.cols(), outputs = model.C.rows();
  require(model.dim == 2 || model.dim == 3, "the position has ", model.dim, " numbers, but must have 2 or 3");
  require(states >= model.dim && std::min(inputs, outputs) >= 1 &&
              std::max({states, inputs, outputs}) <= kMaxStates,
          "the model has ", states, " states, ", inputs, " inputs and ", outputs,
          " measurements, but needs 1 to ", kMaxStates, " of each, and a position in the state");
  require_matrix("A", model.A, states, states);
  require_matrix("B", model.B, states, inputs);
  require_matrix("C", model.C, outputs, states);
  require_covariance("Q", model.Q, states);
  require_covariance("R", model.R, outputs);
  require_covariance("start_cov", model.start_cov, states);
  require_matrix("gain", model.gain, inputs, states);
  const double radius = spectral_radius(model.A, model.B, model.gain);
  require(radius < kStable, "the gain does not stabilise the model: A − B·gain has spectral radius ", radius,
          ", but that must be below 1");
}

void validate(const Workspace& workspace) {
  const int dim = workspace.dim;
  require(dim == 2 || dim == 3, "the workspace is ", dim, "D, but must be 2D or 3D");
  require_point("the workspace's min", workspace.low, dim);
  require_point("the workspace's max", workspace.high, dim);
  require((workspace.high.array() > workspace.low.array()).count() == dim,
          "the workspace's max must be above its min on every axis");
  validate_shapes("obstacles", workspace.obstacles, dim);
  if (const auto& map = workspace.map) {
    require(dim == 2, "a map needs a 2D workspace");
    require(map->columns > 0 && map->rows > 0 &&
                std::ssize(map->blocked) == static_cast<std::ptrdiff_t>(map->columns) * map->rows,
            "the map has ", map->blocked.size(), " cells, but ", map->columns, " columns and ", map->rows,
            " rows");
    require_positive("the map's resolution", map->resolution);
    require_point("the map's origin", map->origin, dim);
  }
}

}  // namespace ccmrmp
