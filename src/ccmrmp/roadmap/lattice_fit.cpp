#include "ccmrmp/roadmap/lattice_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <numbers>
#include <tuple>
#include <vector>

namespace ccmrmp {
namespace {

using Fit = LatticeFrame::Fit;

constexpr double kNearlyAll = 0.85;
constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kAligned = 0.02;  // of a pitch: how far a face may lie from a cell's side

/// The faces across one axis of the frame.
struct Face {
  double offset, weight;
};
using Faces = std::array<std::vector<Face>, 3>;

/// The direction, up to quarter turns, that most of the obstacles' outline has.
double dominant_angle(const ObstacleIndex& index) {
  std::vector<std::complex<double>> outline;  // lengths, at four times their angles
  const Workspace& space = index.workspace();
  for (const Piece& piece : index.pieces()) {
    if (piece.kind == Piece::Kind::box) {
      outline.emplace_back(
          2 * (piece.high.cwiseMin(space.high) - piece.low.cwiseMax(space.low)).cwiseMax(0).sum());
    } else if (piece.is_edge()) {
      const Vec3 along = piece.edge_end() - piece.edge_start();
      outline.push_back(std::polar(along.norm(), 4 * std::atan2(along.y(), along.x())));
    }
  }
  std::complex<double> mean = 0, near_mean = 0;
  double length = 0;
  for (const auto& part : outline) {
    mean += part;
    length += std::abs(part);
  }
  for (const auto& part : outline) near_mean += std::abs(std::arg(part * std::conj(mean))) < 0.2 ? part : 0;
  return std::abs(near_mean) > length / 3 ? std::arg(near_mean) / 4 : 0;
}

/// Returns the length of the outline that does not lie along the frame's axes.
double list_faces(const ObstacleIndex& index, const LatticeFrame& frame, double tolerance, Faces& faces) {
  const Workspace& space = index.workspace();
  const bool turned = frame.sine != 0;
  double unaligned = 0;
  for (const Piece& piece : index.pieces()) {
    if (piece.is_edge()) {
      const Vec3 a = frame.turn_in(piece.edge_start() - space.low),
                 b = frame.turn_in(piece.edge_end() - space.low);
      const int axis = std::abs(a.x() - b.x()) < std::abs(a.y() - b.y()) ? 0 : 1;
      if (std::abs(a[axis] - b[axis]) <= tolerance) {
        faces.at(axis).push_back({(a[axis] + b[axis]) / 2, (a - b).norm()});
      } else {
        unaligned += (a - b).norm();
      }
    } else if (piece.is_box() && !turned) {
      const Vec3 low = piece.low.cwiseMax(space.low) - space.low,
                 high = piece.high.cwiseMin(space.high) - space.low;
      for (int axis = 0; axis < space.dim; ++axis) {
        const double weight = std::max((high - low).sum() - (high - low)[axis], tolerance);
        faces.at(axis).insert(faces.at(axis).end(), {{low[axis], weight}, {high[axis], weight}});
      }
    } else if (piece.kind == Piece::Kind::box || piece.kind == Piece::Kind::sphere) {
      unaligned += 2 * (piece.high - piece.low).sum() + tolerance;
    }
  }
  for (std::vector<Face>& across : faces) {
    std::ranges::sort(across, {}, &Face::offset);
    std::vector<Face> merged;
    for (const Face& face : across) {
      if (merged.empty() || face.offset - merged.back().offset > tolerance)
        merged.push_back({face.offset, 0});
      merged.back().weight += face.weight;
    }
    across.swap(merged);
  }
  return unaligned;
}

/// Whole fractions of the commonest distances between neighbouring faces, and `wanted` itself.
std::vector<double> candidate_pitches(const Faces& faces, const Workspace& space, double least,
                                      double wanted) {
  constexpr std::size_t kMostGaps = 6;
  std::vector<double> gaps;
  double span = 0;
  for (const std::vector<Face>& across : faces) {
    for (std::size_t i = 1; i < across.size(); ++i) gaps.push_back(across[i].offset - across[i - 1].offset);
    if (!across.empty()) span = std::max(span, across.back().offset - across.front().offset);
  }
  if (space.map) gaps.push_back(space.map->resolution);
  std::ranges::sort(gaps);
  std::vector<std::pair<int, double>> counted;
  for (const double gap : gaps) {
    if (gap < least) continue;
    if (counted.empty() || gap > counted.back().second * (1 + kAligned)) counted.emplace_back(0, gap);
    --counted.back().first;
  }
  std::ranges::sort(counted);
  counted.resize(std::min(counted.size(), kMostGaps));
  std::vector<double> pitches = {wanted};
  for (const auto& [count, gap] : counted) {
    constexpr int kMostFractions = 48;
    const double fewest =
        std::max(std::ceil(gap / (2 * wanted)), std::round(gap / wanted) - kMostFractions / 2.0);
    for (int more = 0; more < kMostFractions && gap / (fewest + more) >= least; ++more) {
      const double pitch = gap / (fewest + more), whole = span / std::max(1.0, std::round(span / pitch));
      pitches.push_back(std::abs(whole - pitch) < 1e-3 * pitch ? whole
                                                               : pitch);  // the span has less rounding error
    }
  }
  return pitches;
}

/// Sets the frame's origin and fit for its pitch. Returns the coherence of the faces' phases, from 0 to 1.
double align(const Faces& faces, double unaligned, const Workspace& space, LatticeFrame& frame) {
  Vec3 origin = Vec3::Zero();
  double coherence = 1, on_sides = 0, elsewhere = unaligned;
  for (int axis = 0; axis < space.dim; ++axis) {
    std::complex<double> sum = 0;
    double weight = 0;
    for (const Face& face : faces.at(axis)) {
      sum += std::polar(face.weight, kTurn * face.offset / frame.pitch);
      weight += face.weight;
    }
    double side = std::arg(sum) / kTurn * frame.pitch;
    if (std::abs(side) < 1e-9 * frame.pitch) side = 0;
    origin[axis] = side + frame.pitch / 2;
    if (weight > 0) coherence = std::min(coherence, std::abs(sum) / weight);
    for (const Face& face : faces.at(axis)) {
      const double off = std::abs(std::remainder(face.offset - side, frame.pitch));
      (off <= kAligned * frame.pitch ? on_sides : elsewhere) += face.weight;
    }
  }
  frame.origin = space.low + frame.turn_out(origin);
  frame.fit = elsewhere == 0                                   ? Fit::exact
              : on_sides > kNearlyAll * (on_sides + elsewhere) ? Fit::partial
                                                               : Fit::none;
  return coherence;
}

double share_on_lattice(const LatticeFrame& frame, std::span<const Vec3> places) {
  places = places.first(std::min<std::size_t>(places.size(), 32));
  const auto on_it = [&](const Vec3& place) {
    const Vec3 cell = frame.turn_in(place - frame.origin) / frame.pitch;
    return (cell - Vec3(cell.array().round())).norm() < kAligned;
  };
  return static_cast<double>(std::ranges::count_if(places, on_it)) / std::max<double>(1, places.size());
}

}  // namespace

LatticeFrame fit_lattice(const ObstacleIndex& index, double least, double wanted,
                         std::span<const Vec3> places) {
  constexpr double kCoherent = 0.8;
  LatticeFrame frame, best;
  if (const double angle = dominant_angle(index); std::abs(angle) > 1e-9) {
    frame.cosine = std::cos(angle);
    frame.sine = std::sin(angle);
  }
  Faces faces;
  const double unaligned = list_faces(index, frame, kAligned * least, faces);
  std::tuple<Fit, bool, bool, double> best_rank{Fit::none, false, false, -1e9};
  for (const double pitch : candidate_pitches(faces, index.workspace(), least, wanted)) {
    frame.pitch = pitch;
    const bool coherent = align(faces, unaligned, index.workspace(), frame) > kCoherent;
    // Too fine a lattice is worse than too coarse a one: robots on it get in each other's way.
    const double misfit = pitch < wanted ? 3 * std::log(wanted / pitch) : std::log(pitch / wanted);
    const std::tuple rank{frame.fit, coherent, coherent && share_on_lattice(frame, places) > 0.5, -misfit};
    if (rank <= best_rank) continue;
    best_rank = rank;
    best = frame;
  }
  return best;
}

std::optional<LatticeFrame> lattice_through(std::span<const Vec3> places, double least, double wanted) {
  constexpr std::size_t kFewest = 8, kCompared = 64;  // fewer places lie on some lattice by chance
  if (places.size() < kFewest) return std::nullopt;
  const auto between = [](const Vec3& a, const Vec3& b) {
    return std::complex(b.x() - a.x(), b.y() - a.y());
  };
  std::complex<double> side = 0;
  for (const Vec3& place : places.first(std::min(places.size(), kCompared))) {
    for (const Vec3& other : places) {
      const std::complex offset = between(place, other);
      if (std::norm(offset) >= least * least && (side == 0.0 || std::norm(offset) < std::norm(side)))
        side = offset;
    }
  }
  if (side == 0.0) return std::nullopt;
  // Least squares over all places takes out the rounding of those two.
  std::complex<double> moment = 0;
  double weight = 0;
  for (const Vec3& place : places) {
    const std::complex offset = between(places[0], place), ratio = offset / side;
    const std::complex cells(std::round(ratio.real()), std::round(ratio.imag()));
    moment += offset * std::conj(cells);
    weight += std::norm(cells);
  }
  if (weight > 0) side = moment / weight;
  double angle = std::remainder(std::arg(side), kTurn / 4);
  if (std::abs(angle) < 1e-9) angle = 0;
  const double length = std::abs(side);
  const double parts = std::max(1.0, std::min(std::round(length / wanted), std::floor(length / least)));
  const LatticeFrame frame{places[0], std::cos(angle), std::sin(angle), length / parts, Fit::partial};
  return share_on_lattice(frame, places) > kNearlyAll ? std::optional(frame) : std::nullopt;
}

}  // namespace ccmrmp
