// Curves from one pose to another that ignore obstacles: spin, drive and spin again (Balkcom and Mason 2002),
// and the three-segment curves of Dubins (1957) and of Reeds and Shepp (1990).
#pragma once

#include "ccmrmp/wheeled/vehicle.hpp"

namespace ccmrmp::wheeled {

struct Connection {
  ShortCurve curve;
  double cost;
};

/// Where a connection ends. Without `has_heading`, any heading will do.
struct Target {
  Pose pose;
  bool has_heading = true;
};

/// These append to `found`. Costs are those after the segment `drive`.
void connect_by_spins(const Vehicle& vehicle, const Pose& from, const Target& to, const Segment& drive,
                      std::vector<Connection>& found);
void connect_by_arcs(const Vehicle& vehicle, const Pose& from, const Target& to, double radius,
                     const Segment& drive, std::vector<Connection>& found);

/// Replaces `found` by the vehicle's own kind of connections, the cheapest first.
void connect(const Vehicle& vehicle, const Pose& from, const Target& to, const Segment& drive,
             std::vector<Connection>& found);

}  // namespace ccmrmp::wheeled
