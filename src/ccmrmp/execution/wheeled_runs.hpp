// Vector kernels for wheeled robots in many Monte Carlo runs at once (simd/runs.hpp).
//
// Poses are held as errors from the plan, along the world's axes, in single precision. That resolves 1e-7 of
// an error or of a step's length, wherever the origin is.
#pragma once

#include "ccmrmp/models/tracking_law.hpp"
#include "ccmrmp/simd/runs.hpp"

namespace ccmrmp::simd {

/// All that one step of one robot needs of its plan.
struct WheeledStep {
  law::Feedback<float> feedback;
  float kalman[3][3];
  bool at_rest;             ///< throughout the step, in every run
  float heading;            ///< before the step
  law::PoseOf<float> move;  ///< the change of pose
};

/// One robot's runs. Each pointer is to consecutive rows.
struct WheeledRows {
  const float* before;  ///< x, y and heading of the true error
  float* after;
  float* estimate;     ///< likewise
  float* command;      ///< speed and turn
  const float* noise;  ///< five standard normal rows, of which a robot at rest uses three
  float* wanted;       ///< if not null, gets the command before clipping
};

/// The greatest sizes, over the runs, of the error after a step and of the arc that was driven.
struct Excursion {
  float x = 0, y = 0, heading = 0, length = 0, turn = 0;
};

/// A body at one moment, seen along a unit direction.
struct Projection {
  const float* errors;  ///< three rows
  float x, y;           ///< the direction
  const float*
      corners;  ///< for each corner, its offset along the direction and that offset's change per radian
  int count;
  float lever;  ///< the farthest corner's distance
};

/// The closed loop: feedback, clipping, slip, the reading and the filter.
CCMRMP_KERNEL(void drive_wheeled(const law::Plant<float>& plant, const WheeledStep& step,
                                 const WheeledRows& rows, int width, Excursion* excursion))
/// The same for a robot that is at rest in every run. It leaves `after` alone.
CCMRMP_KERNEL(void stand_wheeled(const law::Plant<float>& plant, const WheeledStep& step,
                                 const WheeledRows& rows, int width))
/// Raises `excess` to a bound on how far the bodies together extend along their directions, less `room`.
/// Returns whether it is then above 0 anywhere.
CCMRMP_KERNEL(bool raise_extent(const Projection* bodies, int count, float room, int width, float* excess))

}  // namespace ccmrmp::simd
