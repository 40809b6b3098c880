#include "ccmrmp/legged/single_robot.hpp"

#include "ccmrmp/legged/rrt_connect.hpp"
#include "ccmrmp/legged/safe_intervals.hpp"
#include "ccmrmp/legged/shortcut.hpp"
#include "ccmrmp/legged/turn.hpp"

namespace ccmrmp::legged {

std::optional<Route> straight_route(const Query& query, const Traffic& traffic) {
  const auto move = walk(query.model.body, query.start, query.end);
  if (!move || !valid(query.model, *move)) return std::nullopt;
  Route route{*move};
  if (!add_turns(query, route) || !schedule(query.model.body, route, traffic)) return std::nullopt;
  return route;
}

std::optional<Route> plan_single_robot(const Query& query, const Traffic& traffic, int samples,
                                       const Route& known, Random& random, const Deadline& deadline) {
  constexpr int kTrees = 4;
  constexpr double kGoodEnough = 1.06;  // times the cost of a straight walk
  constexpr double kAgreement = 0.04;   // two trees that come this close have found the same way
  const Body& body = query.model.body;
  auto straight = walk(body, query.start, query.end);
  if (!straight) return std::nullopt;  // longer than a plan can be
  add_turn(query.model, query.heading, *straight);
  const double good_enough = kGoodEnough * cost(body, {*straight});

  std::optional<Route> best = straight_route(query, traffic);
  bool agreed = false;
  const auto offer = [&](Route route) {
    shortcut(query, route, traffic, random, deadline);
    const double ratio = best ? cost(body, route) / cost(body, *best) : 0;
    agreed = std::abs(ratio - 1) < kAgreement;
    if (ratio < 1) best = std::move(route);
  };
  const auto done = [&] {
    return agreed || (best && cost(body, *best) <= good_enough) || deadline.expired();
  };
  if (Route again = known; !done() && known.size() > 1 && schedule(body, again, traffic)) offer(again);
  for (int tree = 0, failures = 0; tree < kTrees && failures < (best ? 1 : 2) && !done(); ++tree) {
    if (auto route = rrt_connect(query, traffic, samples, failures > 0 ? known : Route(), random, deadline)) {
      offer(std::move(*route));
    } else {
      ++failures;
    }
  }
  return best;
}

}  // namespace ccmrmp::legged
