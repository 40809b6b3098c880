#include "ccmrmp/search/guided/best_first.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>
#include <utility>

#include "ccmrmp/base/counter.hpp"
#include "ccmrmp/search/guided/blocked_edges.hpp"
#include "ccmrmp/search/guided/expansion_budget.hpp"

namespace ccmrmp {
namespace {

/// One more move of one member. Until it is validated, `step` and `cost` are estimates.
struct Node {
  Move move;
  int member = 0;
  int parent = -1;    ///< the joint state that it continues
  int previous = -1;  ///< the same member's move before
  int step = 0, belief = 0;
  float cost = 0, conflicts = 0;  ///< of the whole group
  float to_go = 0, others_to_go = 0;
  float own_risk = 0, risk = 0, imposed_risk = 0;  ///< of this member
  int joint = -1;       ///< once validated, in a group: its place in `latest_` and `segments_`
  int expiry = kNever;  ///< of the whole group
  int revisits = 0;
  std::pair<int, int> siblings = {0, 0};  ///< the range of `moves_` that it was listed in
  bool validated = false, waiting = false, in_conflict = false;
};

class BestFirst {
 public:
  BestFirst(const Request& request, std::deque<RobotSearch>& members, int effort, bool may_reroute)
      : request_(&request),
        members_(&members),
        size_(static_cast<int>(members.size())),
        may_reroute_(may_reroute),
        first_effort_(effort == 0) {
    double moves = 0;
    for (const RobotSearch& member : members) {
      heuristic_weight_ = std::max(heuristic_weight_, member.moves->heuristic_weight());
      period_ = std::max<double>(period_, member.period);
      moves += std::max<double>(member.route.cost(), member.route.earliest_end() - member.query->step) /
               member.period;
    }

    on_lattice_ = size_ == 1 && !members[0].guide && members[0].moves->keeps_to_edges();
    const Tuning::BestFirst& tuning = kTuning.best_first;
    if (request.strict && effort > 0) heuristic_weight_ = 1 + (heuristic_weight_ - 1) * tuning.improving;
    const bool lacks_fixes = std::ranges::any_of(members, [](const RobotSearch& member) {
      return member.guide && member.query->validator->beliefs().beacons().empty();
    });
    const double allowance = std::ldexp(size_, 2 * effort) * (lacks_fixes ? tuning.without_fixes : 1) *
                             (request.strict ? 1 : tuning.last_resort);
    const bool has_sipp = size_ == 1 && !members[0].guide && request.strict && first_effort_;
    const double longest_stall = allowance * (on_lattice_ ? tuning.lattice_stall
                                              : has_sipp  ? tuning.before_sipp
                                                          : tuning.other_stall);
    budget_ = {longest_stall, std::min(2 * longest_stall + tuning.work_per_move * moves * allowance,
                                       kMostBytes / 8 / (100 + size_))};
    nodes_.reserve(static_cast<std::size_t>(std::min(100 + 6 * moves, 1e5)));
    moves_.reserve(2 * nodes_.capacity());
    salt_ = scramble(request.seed + effort);
  }

  Outcome run(const Deadline& deadline) {
    const Tuning::BestFirst& tuning = kTuning.best_first;
    add_roots();
    for (long pops = 1; !queue_.empty() && !budget_.is_spent() && moves_.size() < kMostMoves; ++pops) {
      if ((pops % 4 == 1 && deadline.expired()) ||
          (pops % 64 == 0 && size_ * members_->front().query->validator->work() > request_->most_work))
        break;
      if (on_lattice_ && budget_.stall() > tuning.brief_stall) {
        std::vector<Vec3> places = blocked_.examine(members_->front());
        if (may_reroute_ && !places.empty()) return {{}, std::move(places)};
      }
      // Parked robots block every edge forward, so waiting cannot help.
      if (first_effort_ && request_->strict && blocked_.all_closed() &&
          budget_.stall() > tuning.enclosed_stall)
        break;
      if (on_lattice_ &&
          budget_.is_time_to_raise_weight(tuning.raise_after + static_cast<double>(nodes_.size()) / 8))
        raise_weight();
      std::pop_heap(queue_.begin(), queue_.end());
      const int index = queue_.back().node;
      queue_.pop_back();
      if (!nodes_[index].validated) {
        const auto [begin, end] = nodes_[index].siblings;
        queue_best(nodes_[index].parent, nodes_[index].member, begin, end);
        if (size_ == 1 && is_dominated(index)) continue;
        budget_.spend();
        const bool valid = validate(index);
        const Node& node = nodes_[index];
        if (on_lattice_ && (!valid || node.in_conflict) && node.to_go < budget_.nearest())
          blocked_.add(nodes_[node.previous].move, node.move, nodes_[node.previous].belief);
        if (!valid) continue;
      }
      Node& node = nodes_[index];
      if (!on_lattice_ && !node.waiting) node.revisits = visits_.count(place(index));
      if (!queue_.empty() && priority(node) > queue_.front().priority + 1e-3F * period_) {
        push(index);
        continue;
      }
      const int mover = furthest_behind(index);
      if (mover < 0) return {motions(index), {}};
      if (!close(index)) continue;
      if (!on_lattice_ && !node.waiting) visits_.add(place(index));
      if (budget_.reach(node.to_go + node.others_to_go) && !node.in_conflict) blocked_.clear();
      expand(index, mover);
    }
    return {};
  }

 private:
  static constexpr double kMostBytes = 3.2e8;  // for nodes, at about 8 · (100 + members) each
  static constexpr std::size_t kMostMoves = 1'200'000;
  static constexpr double kSameVariance = 1.15;  // a ratio that is too small to search a state again for
  static constexpr float kTaken = std::numeric_limits<float>::infinity();

  struct Entry {
    float priority;
    int node;
    bool operator<(const Entry& other) const {
      return priority > other.priority || (priority == other.priority && node < other.node);
    }
  };

  /// Revisits cost something, so that a dead end is left before it has been tried at every moment.
  [[nodiscard]] float priority(const Node& node) const {
    return static_cast<float>(node.cost + heuristic_weight_ * (node.to_go + node.others_to_go) +
                              kTuning.cost.conflict * period_ * node.conflicts +
                              (on_lattice_ ? 0 : kTuning.best_first.revisit) * period_ * node.revisits);
  }

  void push(int index) {
    queue_.push_back({priority(nodes_[index]), index});
    std::push_heap(queue_.begin(), queue_.end());
  }

  /// A search that has stalled raises its heuristic's weight.
  void raise_weight() {
    heuristic_weight_ =
        std::min(heuristic_weight_ * kTuning.best_first.weight_growth, kTuning.best_first.most_weight);

    for (Entry& entry : queue_) entry.priority = priority(nodes_[entry.node]);
    std::make_heap(queue_.begin(), queue_.end());
  }

  /// The node of `member`'s last move in the joint state `index`.
  [[nodiscard]] int latest(int index, int member) const {
    return size_ == 1 ? index : latest_[static_cast<std::size_t>(nodes_[index].joint) * size_ + member];
  }

  void add_roots() {
    float to_go = 0;
    for (int i = 0; i < size_; ++i) {
      const Query& query = *(*members_)[i].query;
      Node node{
          .move = (*members_)[i].moves->first(), .member = i, .step = query.step, .belief = query.belief};
      estimate(node);
      node.validated = true;
      node.others_to_go = to_go;
      to_go += node.to_go;
      if (size_ > 1) {
        node.joint = i;
        for (int member = 0; member < size_; ++member) latest_.push_back(member);
        segments_.push_back({query.validator->agent().robot->radius,
                             query.step,
                             false,
                             {(*members_)[i].moves->position(node.move)},
                             {nullptr},
                             {0.0}});
      }
      nodes_.push_back(node);
    }
    push(size_ - 1);
  }

  void estimate(Node& node) const {
    const RobotSearch& member = (*members_)[node.member];
    if (node.move.ends) {  // an end that is not yet free still costs the wait
      node.to_go =
          static_cast<float>(node.move.early ? std::max(0, member.route.earliest_end() - node.step) : 0);
      return;
    }
    double to_go = node.move.to_go;
    if (member.guide) {
      to_go = member.guide->corrected(to_go, member.moves->position(node.move), node.step,
                                      member.query->validator->beliefs().spread(node.belief));
    }
    // While the goal is occupied, the heuristic is the time until it is free, and the distance breaks ties.
    const double until_free = member.route.earliest_end() - node.step;
    node.waiting = until_free > to_go;
    node.to_go = static_cast<float>(node.waiting ? until_free + kTuning.best_first.tie_break * to_go
                                                 : (1 + kTuning.best_first.tie_break) * to_go);
  }

  /// Lists the moves from a joint state. Only the best is queued, and the next best when that is popped
  /// (partial expansion).
  void expand(int index, int mover) {
    const RobotSearch& member = (*members_)[mover];
    const int previous = latest(index, mover);
    const auto begin = static_cast<int>(moves_.size());
    member.moves->list(nodes_[previous].move, nodes_[previous].step, moves_);
    for (int i = begin; i < std::ssize(moves_); ++i) {
      const bool useless = moves_[i].early && (request_->strict || !member.query->parks);
      ranks_.push_back(useless ? kTaken : priority(child(index, mover, moves_[i])));
    }
    queue_best(index, mover, begin, static_cast<int>(moves_.size()));
  }

  void queue_best(int parent, int mover, int begin, int end) {
    const auto best = std::min_element(ranks_.begin() + begin, ranks_.begin() + end);
    if (begin == end || std::exchange(*best, kTaken) == kTaken) return;
    Node& node = nodes_.emplace_back(child(parent, mover, moves_[best - ranks_.begin()]));
    node.siblings = {begin, end};
    push(static_cast<int>(nodes_.size()) - 1);
  }

  [[nodiscard]] Node child(int parent, int mover, const Move& move) const {
    const Node& state = nodes_[parent];
    const int previous = latest(parent, mover);
    const Node& before = nodes_[previous];
    Node node{.move = move,
              .member = mover,
              .parent = parent,
              .previous = previous,
              .step = before.step + move.steps,
              .belief = before.belief,
              .cost = state.cost + static_cast<float>(move.steps) + move.extra + jitter(move),
              .conflicts = state.conflicts + (move.early ? 1.0F : 0.0F),
              .others_to_go = state.to_go + state.others_to_go - before.to_go,
              .expiry = state.expiry};
    estimate(node);
    return node;
  }

  /// Seeded random tie-breaking, so that a retry may find a different path.
  [[nodiscard]] float jitter(const Move& move) const {
    return static_cast<float>(((move.place + salt_) * 0x9e3779b97f4a7c15ULL) >> 56U) *
           static_cast<float>(period_ * kTuning.best_first.jitter / 256);
  }

  bool validate(int index) {
    Node& node = nodes_[index];
    const Node& before = nodes_[node.previous];
    const RobotSearch& member = (*members_)[node.member];
    MotionValidator& validator = *member.query->validator;
    member.moves->begin(before.move, motion_);
    if (!member.moves->extend(node.move, motion_)) return false;
    node.step = before.step + motion_.steps();
    if (node.step > member.query->not_after || (node.move.ends && node.step < member.query->not_before))
      return false;
    const Validation validation =
        node.move.ends && member.query->parks
            ? validator.finish(motion_.positions, before.step, before.belief, node.move.swept)
            : validator.move(motion_.positions, before.step, before.belief, node.move.swept);
    if (!validation || (member.query->stays_linked && validation.expiry < kNever)) return false;
    double risk = validation.risk;
    node.expiry = std::min(node.expiry, validation.expiry);
    if (size_ > 1 && !join(index, validator.segment(), risk)) return false;

    node.risk = before.risk + static_cast<float>(risk);
    node.own_risk = before.own_risk + static_cast<float>(validation.own_risk);
    if (!validator.within_mission(node.own_risk, 0)) return false;
    node.imposed_risk = before.imposed_risk + static_cast<float>(validation.imposed_risk);
    const bool overspends = !validator.within_mission(node.risk, node.imposed_risk);
    if (overspends && request_->strict) return false;
    const bool conflicts = validation.conflicts > 0 ||
                           (overspends && validator.within_mission(before.risk, before.imposed_risk));
    double length = 0;
    for (int i = 0; i < motion_.steps(); ++i)
      length += (motion_.positions[i + 1] - motion_.positions[i]).norm();
    const double price = kTuning.cost.length * length / validator.agent().dynamics().stride() +
                         request_->world->risk_price * risk +
                         kTuning.cost.start_zone * period_ * validation.start_zone_steps;
    const Node& state = nodes_[node.parent];
    node.cost = state.cost + static_cast<float>(motion_.steps()) + jitter(node.move) +
                static_cast<float>(node.move.ends ? std::max<double>(price, node.move.extra) : price);
    node.conflicts = state.conflicts;
    if (conflicts) {
      node.conflicts += static_cast<float>((before.in_conflict ? kTuning.cost.ongoing_conflict : 1) +
                                           kTuning.cost.conflict_step * std::min(validation.conflicts, 50));
    }
    node.in_conflict = conflicts;
    node.belief = validation.belief;
    node.validated = true;
    estimate(node);
    return true;
  }

  /// Checks a member's move against the rest of its group, and records the joint state.
  bool join(int index, const BeliefSegment& segment, double& risk) {
    Node& node = nodes_[index];
    others_.clear();
    int last = node.step;
    for (int member = 0; member < size_; ++member) {
      if (member == node.member) continue;
      const Node& other = nodes_[latest(node.parent, member)];
      others_.push_back(&segments_[other.joint]);
      last = std::max(last, other.step);
    }
    if (last > node.expiry || !safe_together(*request_->world, segment, others_, risk)) return false;
    for (int member = 0; member < size_; ++member) {
      latest_.push_back(member == node.member ? index : latest(node.parent, member));
    }
    node.joint = static_cast<int>(segments_.size());
    segments_.push_back(segment);
    return true;
  }

  /// -1 if all have ended.
  [[nodiscard]] int furthest_behind(int index) const {
    int found = -1;
    int least = kNever;
    for (int member = 0; member < size_; ++member) {
      const Node& node = nodes_[latest(index, member)];
      if (node.move.ends || node.step >= least) continue;
      least = node.step;
      found = member;
    }
    return found;
  }

  [[nodiscard]] double variance(const Node& node) const {
    return (*members_)[node.member].query->validator->beliefs().spread(node.belief).variance;
  }

  /// Whether the one robot's state has been expanded already, with about as small a covariance. A move that
  /// is not yet validated is judged by the covariance before it.
  [[nodiscard]] bool is_dominated(int index) const {
    if (!(*members_)[0].guide) return closed_.count(key(index)) != 0;
    const Node& node = nodes_[index];
    // Waiting may bring measurements.
    if (!node.validated && node.move.place == nodes_[node.previous].move.place) return false;
    const auto known = least_variances_.find(key(index));
    return known != least_variances_.end() && known->second <= kSameVariance * variance(node);
  }

  /// Enters a state in the closed set. False if it adds nothing to those there.
  bool close(int index) {
    if (size_ > 1 || !(*members_)[0].guide) return closed_.add(key(index)) == 0;
    if (is_dominated(index)) return false;
    least_variances_[key(index)] = variance(nodes_[index]);
    return true;
  }

  /// Where the members are and, if `with_beliefs`, how uncertain those are whose beliefs depend on the path.
  [[nodiscard]] std::uint64_t place(int index, bool with_beliefs = true) const {
    std::uint64_t hash = 0;
    for (int member = 0; member < size_; ++member) {
      const Node& node = nodes_[latest(index, member)];
      hash = scramble(hash) + node.move.place;
      if (with_beliefs && (*members_)[member].guide)
        hash = scramble(hash) + static_cast<std::uint64_t>(4000 + 3 * std::log2(variance(node) + 1e-300));
    }
    return hash;
  }

  /// The key in the closed set. Once nothing else changes, only relative time counts.
  [[nodiscard]] std::uint64_t key(int index) const {
    const int behind = furthest_behind(index);
    if (behind < 0) return scramble(index);
    const int now = nodes_[latest(index, behind)].step;
    std::uint64_t hash = scramble(place(index, size_ > 1)) +
                         std::min(now, (*members_)[behind].static_step) / (*members_)[behind].period;
    for (int member = 0; size_ > 1 && member < size_; ++member) {
      const Node& node = nodes_[latest(index, member)];
      hash = scramble(hash) + (node.step < now ? -1
                                               : (node.step - now + (*members_)[member].period - 1) /
                                                     (*members_)[member].period);
    }
    return hash;
  }

  [[nodiscard]] std::vector<Motion> motions(int index) const {
    std::vector<Motion> result(size_);
    for (int member = 0; member < size_; ++member) {
      std::vector<int> chain;
      for (int at = latest(index, member); at >= size_; at = nodes_[at].previous) chain.push_back(at);
      const Moves& moves = *(*members_)[member].moves;
      moves.begin(nodes_[member].move, result[member]);
      for (auto at = chain.rbegin(); at != chain.rend(); ++at) moves.extend(nodes_[*at].move, result[member]);
    }
    return result;
  }

  const Request* request_;
  std::deque<RobotSearch>* members_;
  int size_;
  bool may_reroute_, first_effort_;
  bool on_lattice_;  ///< one robot on the lattice: few enough states to try a place at every moment
  double heuristic_weight_ = 1, period_ = 1;

  ExpansionBudget budget_;
  BlockedEdges blocked_;
  std::uint64_t salt_;
  std::vector<Node> nodes_;
  std::vector<Entry> queue_;
  Counter closed_, visits_;
  std::unordered_map<std::uint64_t, double> least_variances_;  ///< the closed set of one robot with a guide
  std::vector<int> latest_;
  std::deque<BeliefSegment> segments_;
  std::vector<Move> moves_;
  std::vector<float> ranks_;  ///< of `moves_`
  std::vector<const BeliefSegment*> others_;
  Motion motion_;
};

}  // namespace

Outcome best_first(const Request& request, std::deque<RobotSearch>& members, int effort, bool may_reroute,
                   const Deadline& deadline) {
  return BestFirst(request, members, effort, may_reroute).run(deadline);
}

}  // namespace ccmrmp
