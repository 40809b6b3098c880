// The names in the headers that release 0.1.0's manual lists. This compiles as long as they all exist.
#include <ccmrmp/belief/linear_model.hpp>
#include <ccmrmp/belief/problem.hpp>
#include <ccmrmp/belief/recursion.hpp>
#include <ccmrmp/belief/validate.hpp>
#include <ccmrmp/geometry/obstacle_index.hpp>
#include <ccmrmp/risk/ball.hpp>
#include <ccmrmp/risk/certificate.hpp>
#include <ccmrmp/risk/checker.hpp>
#include <ccmrmp/search/team.hpp>

namespace released {

// belief/problem.hpp
using ccmrmp::ModelKind, ccmrmp::Robot, ccmrmp::Traffic, ccmrmp::Cooperation, ccmrmp::Problem;
struct RobotMembers : Robot {
  using Robot::name, Robot::kind, Robot::model, Robot::radius, Robot::start, Robot::heading, Robot::goal,
      Robot::goal_radius, Robot::max_speed, Robot::max_accel, Robot::max_turn_rate, Robot::max_control,
      Robot::sensing;
};
struct TrafficMembers : Traffic {
  using Traffic::name, Traffic::radius, Traffic::positions, Traffic::spreads;
};
struct CooperationMembers : Cooperation {
  using Cooperation::range, Cooperation::deviation;
};
struct ProblemMembers : Problem {
  using Problem::dt, Problem::p_safe, Problem::p_mission, Problem::workspace, Problem::robots,
      Problem::traffic, Problem::cooperation;
};

// belief/validate.hpp
using ccmrmp::kLargest, ccmrmp::bounded, ccmrmp::validate, ccmrmp::validate_starts;

// belief/linear_model.hpp
using ccmrmp::kMaxStates, ccmrmp::LinearModel, ccmrmp::lqr_gain, ccmrmp::default_gain,
    ccmrmp::spectral_radius, ccmrmp::kStable, ccmrmp::Noise, ccmrmp::single_integrator,
    ccmrmp::double_integrator, ccmrmp::one_axis;
struct LinearModelMembers : LinearModel {
  using LinearModel::dim, LinearModel::A, LinearModel::B, LinearModel::C, LinearModel::Q, LinearModel::R,
      LinearModel::start_cov, LinearModel::gain, LinearModel::gain_is_given, LinearModel::states,
      LinearModel::inputs;
};
struct NoiseMembers : Noise {
  using Noise::process, Noise::sensor, Noise::start;
};

// belief/recursion.hpp
using ccmrmp::Recursion;
struct RecursionMembers : Recursion {
  using Recursion::size, Recursion::start, Recursion::advance, Recursion::advance_with_position,
      Recursion::spread, Recursion::unchanged;
};

// geometry/obstacle_index.hpp
using ccmrmp::ObstacleIndex;
struct ObstacleIndexMembers : ObstacleIndex {
  using ObstacleIndex::workspace, ObstacleIndex::pieces, ObstacleIndex::polygon, ObstacleIndex::clearance,
      ObstacleIndex::sweep_clear, ObstacleIndex::encloses, ObstacleIndex::for_each_near,
      ObstacleIndex::while_meeting;
};

// risk/ball.hpp
using ccmrmp::ball_upper, ccmrmp::ball_lower, ccmrmp::round_ball_upper;

// risk/checker.hpp
using ccmrmp::Method, ccmrmp::method_named, ccmrmp::CheckerOptions, ccmrmp::Checker;
struct CheckerOptionsMembers : CheckerOptions {
  using CheckerOptions::method, CheckerOptions::allocation, CheckerOptions::grid_cells;
};
struct CheckerMembers : Checker {
  using Checker::pair, Checker::obstacles, Checker::pair_reach, Checker::adaptive_share, Checker::options,
      Checker::shares;
};

// risk/certificate.hpp
using ccmrmp::Certificate, ccmrmp::certify;
struct CertificateMembers : Certificate {
  using Certificate::holds, Certificate::faults, Certificate::max_risk, Certificate::min_goal_probability,
      Certificate::mission_risk, Certificate::worst_robot, Certificate::worst_step, Certificate::risk_by_step,
      Certificate::max_risk_by_robot, Certificate::mission_risk_by_robot,
      Certificate::goal_probability_by_robot, Certificate::spread_tables, Certificate::table_of_robot;
};

// search/team.hpp
using ccmrmp::Group, ccmrmp::make_ledger, ccmrmp::Team;
struct TeamMembers : Team {
  using Team::Search, Team::size, Team::paths, Team::assign, Team::search, Team::fit, Team::conflicts,
      Team::constrain, Team::lower_bounds, Team::groups, Team::plan;
};

static_assert(ModelKind::single_integrator != ModelKind::double_integrator &&
              ModelKind::unicycle != ModelKind::linear);
static_assert(Method::exact != Method::contour && Method::polytope != Method::grid);

}  // namespace released
