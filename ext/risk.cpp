// The checkers on batches. An argument has one row for each case, or a single row for all.
#include <pybind11/stl.h>

#include <array>
#include <string>

#include "arrays.hpp"
#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/risk/ball.hpp"
#include "ccmrmp/risk/checker.hpp"
#include "ccmrmp/risk/first_contact.hpp"
#include "ccmrmp/risk/region_risk.hpp"
#include "ccmrmp/simd/reach_scan.hpp"
#include "given_spread.hpp"

namespace ccmrmp::bindings {
namespace {

constexpr double kPairTolerance = 1e-13, kObstacleTolerance = 1e-9;

class Batch {
 public:
  Batch(const char* name, const Floats& array, py::ssize_t cases, int width)
      : data_(array.data()), stride_(array.size() == width ? 0 : width) {
    if (array.size() != width && array.size() != cases * width) {
      throw InvalidInput(
          message(name, " has ", array.size(), " numbers, but needs ", width, " for each case"));
    }
  }

  const double* operator[](py::ssize_t i) const { return data_ + i * stride_; }
  bool shared() const { return stride_ == 0; }

 private:
  const double* data_;
  int stride_;
};

/// To be read in order, from case 0.
class Spreads {
 public:
  Spreads(const char* name, const Floats& array, py::ssize_t cases, int dim)
      : name_(name), batch_(name, array, cases, dim * dim), dim_(dim) {}

  const Spread& operator[](py::ssize_t i) {
    if (i == 0 || !batch_.shared()) last_ = given_spread(batch_[i], dim_);
    if (last_) return *last_;
    const Eigen::IOFormat rows(6, Eigen::DontAlignCols, ", ", ", ", "[", "]", "[", "]");
    throw InvalidInput(message(name_, " of case ", i, " is ",
                               Eigen::Map<const Rows>(batch_[i], dim_, dim_).format(rows),
                               ", but must be symmetric and positive semi-definite"));
  }

 private:
  const char* name_;
  Batch batch_;
  int dim_;
  std::optional<Spread> last_;
};

template <class Risk>
Floats for_each_case(py::ssize_t cases, const Deadline& deadline, Risk&& risk) {
  Floats result(cases);
  double* out = result.mutable_data();
  {
    const py::gil_scoped_release released;
    for (py::ssize_t i = 0; i < cases; ++i) {
      if (i % 8 == 7 && deadline.interrupted()) throw InvalidInput("the batch was cancelled");
      out[i] = risk(i);
    }
  }
  return result;
}

Floats pair_risk(const Floats& offset, const Floats& a, const Floats& b, const Floats& contact,
                 const std::string& method, int grid_cells, double p_safe, const Deadline& deadline) {
  const int dim = coordinates("offset", offset, 2);
  const py::ssize_t cases = offset.shape(0);
  const Batch offsets("offset", offset, cases, dim), contacts("contact", contact, cases, 1);
  Spreads first("covariance_a", a, cases, dim), second("covariance_b", b, cases, dim);
  Problem open;
  open.p_safe = p_safe;
  open.workspace.dim = dim;
  open.workspace.walls = false;
  const ObstacleIndex index(open.workspace);
  const Checker checker(open, index, {method_named(method), Allocation::pooled, grid_cells}, kPairTolerance);
  return for_each_case(cases, deadline, [&](py::ssize_t i) {
    return checker.pair(position_of(offsets[i], dim), first[i], second[i], *contacts[i]);
  });
}

Floats obstacle_risk(const ObstacleIndex& index, const Floats& position, const Floats& covariance,
                     const Floats& radius, const std::string& method, int grid_cells, double p_safe,
                     const Deadline& deadline) {
  require_axes("position", position, 2);
  const int dim = index.workspace().dim;
  const py::ssize_t cases = position.shape(0);
  const Batch positions("position", position, cases, dim), radii("radius", radius, cases, 1);
  Spreads spreads("covariance", covariance, cases, dim);
  Problem alone;
  alone.p_safe = p_safe;
  const Checker checker(alone, index, {method_named(method), Allocation::pooled, grid_cells},
                        kObstacleTolerance);
  return for_each_case(cases, deadline, [&](py::ssize_t i) {
    return checker.obstacles(position_of(positions[i], dim), spreads[i], *radii[i]);
  });
}

Floats round_pair_risk(const Floats& distance, const Floats& variance, const Floats& contact, int dim) {
  if (dim != 2 && dim != 3) throw InvalidInput(message("dim is ", dim, ", but must be 2 or 3"));
  const py::ssize_t cases = distance.size();
  const Batch variances("variance", variance, cases, 1), contacts("contact", contact, cases, 1);
  Floats result(cases);
  double* out = result.mutable_data();
  {
    const py::gil_scoped_release released;
    constexpr py::ssize_t kChunk = 512;
    std::array<double, kChunk> squares, same_variance, same_contact;
    if (variances.shared()) same_variance.fill(*variances[0]);
    if (contacts.shared()) same_contact.fill(*contacts[0]);
    for (py::ssize_t first = 0; first < cases; first += kChunk) {
      const auto size = static_cast<std::size_t>(std::min(kChunk, cases - first));
      const double* chunk = distance.data() + first;
      for (std::size_t i = 0; i < size; ++i) squares[i] = chunk[i] * chunk[i];
      round_ball_upper(
          {squares.data(), size}, {variances.shared() ? same_variance.data() : variances[first], size},
          {contacts.shared() ? same_contact.data() : contacts[first], size}, dim, {out + first, size});
    }
  }
  return result;
}

double outside(const std::vector<Shape>& regions, const Floats& position, const Floats& covariance) {
  const int dim = coordinates("position", position, 1);
  return outside_upper(regions, to_point("position", position), Spreads("covariance", covariance, 1, dim)[0],
                       dim);
}

double equal_share(const Problem& problem) {
  return Shares(problem, ObstacleIndex(problem.workspace), Allocation::equal).each_robot;
}

Floats adaptive_shares(const Problem& problem, const Floats& distances) {
  require_axes("distances", distances, 2);
  const Shares shares(problem, ObstacleIndex(problem.workspace), Allocation::adaptive);
  const py::ssize_t others = distances.shape(1);
  Floats result({distances.shape(0), others});
  for (py::ssize_t first = 0; first < distances.size(); first += others) {
    const double* row = distances.data() + first;
    double inverse_sum = 0;
    for (py::ssize_t j = 0; j < others; ++j) inverse_sum += 1 / row[j];
    for (py::ssize_t j = 0; j < others; ++j) {
      result.mutable_data()[first + j] = adaptive_share(shares.all_robots, row[j], inverse_sum);
    }
  }
  return result;
}

/// `sides` has six rows, as for the scan. Gives every two boxes (i, j), i < j, that meet.
Array<int> meeting_boxes(const Floats& sides) {
  require_axes("sides", sides, 2);
  if (sides.shape(0) != 6) throw InvalidInput(message("sides has ", sides.shape(0), " rows, but needs 6"));
  const int count = static_cast<int>(sides.shape(1));
  std::vector<double> padded(sides.size() + simd::kScanPadding);
  std::copy_n(sides.data(), sides.size(), padded.begin());
  std::vector<int> found(count), pairs;
  const auto scan = CCMRMP_DISPATCH(scan_reach);
  for (int i = 0; i < count; ++i) {
    const int meeting = scan(padded.data(), count, i, count, found.data());
    for (int j = 0; j < meeting; ++j) pairs.insert(pairs.end(), {i, found[j]});
  }
  return Array<int>({std::ssize(pairs) / 2, py::ssize_t{2}}, pairs.data());
}

}  // namespace

void bind_risk(py::module_& module) {
  module.def("upcrossing_upper", &upcrossing_upper);
  py::class_<ObstacleIndex>(module, "ObstacleIndex")
      .def(py::init<const Workspace&>(), WithoutGil())
      .def("clearance", [](const ObstacleIndex& index, const Floats& point,
                           double limit) { return index.clearance(to_point("point", point), limit); })
      .def("sweep_clear", [](const ObstacleIndex& index, const Floats& a, const Floats& b, double radius) {
        return index.sweep_clear(to_point("a", a), to_point("b", b), radius);
      });
  module.def("pair_risk", &pair_risk);
  module.def("obstacle_risk", &obstacle_risk);
  module.def("round_pair_risk", &round_pair_risk);
  module.def("outside_risk", &outside);
  module.def("equal_share", &equal_share);
  module.def("adaptive_shares", &adaptive_shares);
  module.def("meeting_boxes", &meeting_boxes);
}

}  // namespace ccmrmp::bindings
