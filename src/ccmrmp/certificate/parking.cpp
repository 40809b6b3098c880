#include "ccmrmp/certificate/parking.hpp"

#include "ccmrmp/risk/ball.hpp"

namespace ccmrmp {

double independent_pair_risk(const Vec3& offset, const Spread& a, const Spread& b, double contact, int dim) {
  return ball_upper(offset, Spread(a.cov + b.cov, dim), contact, dim);
}

Parking::Parking(const Schedule& schedule, const Forecast& forecast, const FarField& far,
                 const ObstacleRisk& world)
    : far_risk_(far.bodies) {
  const std::vector<NominalPositions>& bodies = schedule.nominal();
  const int end = schedule.steps();
  for (int body = 0; body < std::ssize(bodies); ++body) {
    const NominalPositions& nominal = bodies[body];
    const auto known =
        static_cast<int>(std::max(forecast.spreads[body].size(), forecast.charges[body].size()));
    last_change_.push_back(std::max({nominal.arrival, known - 1, 1}));  // step 1 includes the start's risk
    if (!parked(body, end)) continue;
    const Vec3 place = nominal.at(end);
    const Spread& spread = forecast.spread(body, end);
    bodies_.push_back(body);
    boxes_.push_back(Extent{place, place}.grown(nominal.radius + far.deviations * spread.deviation));
    world_risks_.push_back(body < schedule.robots() ? world.upper(place, spread, nominal.radius) : 0);
  }
  grid_.build(boxes_);
  grid_.for_each_pair([&](int first, int second) {
    const int a = bodies_[first], b = bodies_[second];
    if (a >= schedule.robots()) return;
    const Vec3 offset = bodies[a].at(end) - bodies[b].at(end);
    const double contact = bodies[a].radius + bodies[b].radius;
    pairs_.push_back(
        {a,
         b,
         {independent_pair_risk(offset, forecast.spread(a, end), forecast.spread(b, end), contact,
                                bodies[a].dim),
          first_contact_upper(offset, offset, forecast.over_step(a, end) + forecast.over_step(b, end),
                              contact)}});
  });
}

std::vector<Parking::ConstantRisk> Parking::constant_risks(int step) const {
  std::vector<ConstantRisk> risks(last_change_.size(), {far_risk_, FarField::kEventsPerStep * far_risk_});
  for (std::size_t entry = 0; entry < bodies_.size(); ++entry) {
    if (parked(bodies_[entry], step)) risks[bodies_[entry]].at_step += world_risks_[entry];
  }
  for (const auto& [first, second, risk] : pairs_) {
    if (!parked(first, step) || !parked(second, step)) continue;
    for (const int body : {first, second}) {
      risks[body].at_step += risk.at_step;
      risks[body].first_contact += risk.first_contact;
    }
  }
  return risks;
}

}  // namespace ccmrmp
