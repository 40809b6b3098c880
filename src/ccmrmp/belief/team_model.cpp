#include "ccmrmp/belief/team_model.hpp"

#include <algorithm>

#include "ccmrmp/base/invalid_input.hpp"

namespace ccmrmp {

TeamModel::TeamModel(std::span<const LinearModel* const> members, double link_deviation)
    : dim(members.front()->dim), axes(1), copies(dim), link_noise(link_deviation * link_deviation) {
  for (const LinearModel* model : members) models.push_back(one_axis(*model));
  if (std::ranges::any_of(models, [](const LinearModel& model) { return model.dim > 1; })) {
    std::swap(axes, copies);
    std::ranges::transform(members, models.begin(), [](const LinearModel* model) { return *model; });
  }
  for (const LinearModel& model : models) {
    blocks.emplace_back(model);
    offsets.push_back(states);
    states += model.states();
  }
  if (states > kMaxTeamStates) {
    throw InvalidInput(message("links join ", models.size(), " robots into one filter of ", states,
                               " states, but the limit is ", kMaxTeamStates));
  }
}

}  // namespace ccmrmp
