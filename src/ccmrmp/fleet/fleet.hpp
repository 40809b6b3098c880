// A team that keeps running: new goals at any time, and stalls that nobody announces.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "ccmrmp/base/deadline.hpp"
#include "ccmrmp/belief/problem.hpp"
#include "ccmrmp/fleet/reading.hpp"

namespace ccmrmp::fleet {

/// For use by one thread at a time. Robots go by their place in the problem.
class Fleet {
 public:
  enum class Status : std::uint8_t { driving, arrived, blocked, stalled, lost, unreachable };

  /// One robot's figures for the rest of its route. Its tolerance is the lesser of the first two.
  struct Figures {
    double margin;       ///< about its body, within the floor that it holds or will hold
    double clearance;    ///< of that body from obstacles, as far as it is known
    double error;        ///< of the body's worst corner from the reference, by the estimate
    double uncertainty;  ///< about the standard deviation of that estimate
    bool is_exclusive;   ///< no other robot holds any floor that it holds, by a new test
  };

  /// Borrows the problem, which must be valid and in 2D, without traffic, links, sensing regions or
  /// unicycles. Call `start` or `restore` next. Throws NoPlan if a robot has no room in its goal.
  Fleet(const Problem& problem, std::uint64_t seed);
  Fleet(const Fleet&) = delete;
  Fleet& operator=(const Fleet&) = delete;
  ~Fleet();

  /// Plans for the problem's goals. Throws InvalidInput as `send` does, or OutOfTime.
  void start(const Deadline& deadline);
  [[nodiscard]] std::string save();
  /// Takes what `save` gave for the same problem.
  void restore(std::string saved);

  /// One step on. For each robot: its reading, and whether it stood still whatever it was told.
  void advance(std::span<const Reading> readings, std::span<const std::uint8_t> stalled);
  /// Throws InvalidInput, and changes nothing, if the robot has no room in that goal or no way to it.
  void send(int robot, double x, double y, std::optional<double> heading);

  [[nodiscard]] std::vector<double> command(int robot) const;
  [[nodiscard]] bool has_arrived(int robot) const;
  [[nodiscard]] Status status(int robot) const;
  [[nodiscard]] Figures figures(int robot) const;

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace ccmrmp::fleet
