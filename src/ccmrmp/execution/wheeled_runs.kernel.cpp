#include "ccmrmp/execution/wheeled_runs.hpp"

#include "ccmrmp/simd/float_pack.hpp"

namespace ccmrmp::simd::CCMRMP_ISA {
namespace {

struct VectorMath {
  using Number = Floats;
  using Real = float;

  static constexpr float kRounder = 0x1.8p23F;  // adding it rounds to a whole number, held in the low bits
  static constexpr float kPi = 3.14159265F;

  static Floats all(float value) { return splat_floats(value); }
  static Floats clamp(Floats x, Floats low, Floats high) {
    const Floats raised = x > low ? x : low;
    return raised < high ? raised : high;
  }
  static Floats wrap(Floats angle) {
    return angle - (angle * (0.5F / kPi) + kRounder - kRounder) * (2 * kPi);
  }

  /// Taylor series in the squared angle, within 1e-7 up to a right angle.
  static Floats near_sinc(Floats z) {
    const Floats zz = z * z;
    return (1.F - z * (1.F / 6)) +
           zz * ((1.F / 120 - z * (1.F / 5040)) + zz * (1.F / 362880 - z * (1.F / 39916800)));
  }
  static Floats near_cosine(Floats z) {
    const Floats zz = z * z;
    return (1.F - z * 0.5F) + zz * ((1.F / 24 - z * (1.F / 720)) +
                                    zz * ((1.F / 40320 - z * (1.F / 3628800)) + zz * (1.F / 479001600)));
  }

  static void sin_cos(Floats angle, Floats& sine, Floats& cosine) {
    const Floats rounded = angle * (1 / kPi) + kRounder, rest = angle - (rounded - kRounder) * kPi;
    const Words odd = bits_at<Words>(&rounded) << 31U;
    const auto flipped = [&](Floats x) {
      const Words bits = bits_at<Words>(&x) ^ odd;
      return bits_at<Floats>(&bits);
    };
    sine = flipped(rest * near_sinc(rest * rest));
    cosine = flipped(near_cosine(rest * rest));
  }
  static Floats tan(Floats angle) { return angle * near_sinc(angle * angle) / near_cosine(angle * angle); }
  static Floats sinc(Floats angle) {
    constexpr float kNear = kPi * kPi / 4;
    const Floats z = angle * angle;
    if (!any_above(z, kNear)) return near_sinc(z);
    Floats sine, cosine;
    sin_cos(angle, sine, cosine);
    return z > kNear ? sine / angle : near_sinc(z);
  }
};

using Law = law::Step<VectorMath>;

Law::Pose load_pose(const float* rows, int width) {
  return {load_floats(rows), load_floats(rows + width), load_floats(&rows[2 * width])};
}

void store_pose(float* rows, int width, const Law::Pose& pose) {
  store_floats(rows, pose.x);
  store_floats(rows + width, pose.y);
  store_floats(&rows[2 * width], pose.heading);
}

Law::Command decide(const law::Plant<float>& plant, const WheeledStep& step, const WheeledRows& rows, int run,
                    int width) {
  const Law::Command wanted = Law::wanted(step.feedback, load_pose(rows.estimate + run, width));
  float* const last = rows.command + run;
  const Law::Command command = Law::clipped(plant, wanted, {load_floats(last), load_floats(last + width)});
  store_floats(last, command.speed);
  store_floats(last + width, command.turn);
  if (rows.wanted != nullptr) {
    store_floats(rows.wanted + run, wanted.speed);
    store_floats(rows.wanted + width + run, wanted.turn);
  }
  return command;
}

void read(const law::Plant<float>& plant, const WheeledStep& step, const WheeledRows& rows,
          const float* errors, int width) {
  for (int run = 0; run < width; run += kWordLanes) {
    const Law::Pose truth = load_pose(errors + run, width), noise = load_pose(rows.noise + run, width);
    const Law::Pose reading{truth.x + noise.x * plant.sensor_std, truth.y + noise.y * plant.sensor_std,
                            truth.heading + noise.heading * plant.heading_std};
    store_pose(rows.estimate + run, width,
               Law::corrected(step.kalman, load_pose(rows.estimate + run, width), reading));
  }
}

Law::Pose moved(const WheeledStep& step, const Law::Pose& error, const Law::Arc& arc) {
  const Law::Pose move = Law::displacement(error.heading + step.heading, arc);
  return {error.x + (move.x - step.move.x), error.y + (move.y - step.move.y),
          error.heading + (move.heading - step.move.heading)};
}

}  // namespace

// In short loops, which overlap better in the processor than one long chain would. The arguments are copied
// so that the compiler knows that no store changes them.
CCMRMP_FLATTEN void drive_wheeled(const law::Plant<float>& robot, const WheeledStep& planned,
                                  const WheeledRows& runs, int width, Excursion* excursion) {
  const law::Plant<float> plant = robot;
  const WheeledStep step = planned;
  const WheeledRows rows = runs;
  Law::Arc commanded[kMostRuns / kWordLanes], driven[kMostRuns / kWordLanes];
  GreatestSize x, y, heading, length, turn;
  for (int run = 0, pack = 0; run < width; run += kWordLanes, ++pack) {
    const Law::Command command = decide(plant, step, rows, run, width);
    commanded[pack] = Law::commanded(plant, command);
    driven[pack] = Law::slipped(plant, command, load_floats(&rows.noise[3 * width + run]),
                                load_floats(&rows.noise[4 * width + run]));
    length.take(driven[pack].length);
    turn.take(driven[pack].turn);
  }
  for (int run = 0, pack = 0; run < width; run += kWordLanes, ++pack) {
    const Law::Pose truth = moved(step, load_pose(rows.before + run, width), driven[pack]);
    store_pose(rows.after + run, width, truth);
    store_pose(rows.estimate + run, width,
               moved(step, load_pose(rows.estimate + run, width), commanded[pack]));
    x.take(truth.x);
    y.take(truth.y);
    heading.take(truth.heading);
  }
  read(plant, step, rows, rows.after, width);
  *excursion = {x.value(), y.value(), heading.value(), length.value(), turn.value()};
}

CCMRMP_FLATTEN void stand_wheeled(const law::Plant<float>& plant, const WheeledStep& step,
                                  const WheeledRows& rows, int width) {
  for (int run = 0; run < width; run += kWordLanes) decide(plant, step, rows, run, width);
  read(plant, step, rows, rows.before, width);
}

// Turning a corner by an angle a moves it by its derivative times a, to within lever a² / 2.
bool raise_extent(const Projection* bodies, int count, float room, int width, float* excess) {
  bool found = false;
  for (int run = 0; run < width; run += kWordLanes) {
    Floats sum = splat_floats(-room);
    for (const Projection* body = bodies; body < bodies + count; ++body) {
      const Law::Pose error = load_pose(body->errors + run, width);
      Floats farthest = body->corners[0] + error.heading * body->corners[1];
      for (int i = 1; i < body->count; ++i) {
        const Floats corner = body->corners[2 * i] + error.heading * body->corners[2 * i + 1];
        farthest = corner > farthest ? corner : farthest;
      }
      sum += error.x * body->x + error.y * body->y + farthest +
             error.heading * error.heading * (body->lever / 2);
    }
    const Floats before = load_floats(excess + run), most = before > sum ? before : sum;
    store_floats(excess + run, most);
    found = found || any_above(most, 0);
  }
  return found;
}

}  // namespace ccmrmp::simd::CCMRMP_ISA
