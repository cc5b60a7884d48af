#include "base/Halo.hpp"

#include <algorithm>

#include "base/Tpetra.hpp"

namespace LSCM::Details {

struct Halo::Plan {
  Plan(const RCP<const Map>& from, const RCP<const Map>& to) : import(from, to), own(from), ghosts(to) {}

  Tpetra::Import<> import;
  Vector own;
  Vector ghosts;
};

Halo::Halo(std::shared_ptr<const Share> share, const std::vector<int>& needed) : share_(std::move(share)) {
  std::copy_if(needed.begin(), needed.end(), std::back_inserter(ghosts_),
               [this](int place) { return share_->find(place) < 0; });
  std::sort(ghosts_.begin(), ghosts_.end());
  ghosts_.erase(std::unique(ghosts_.begin(), ghosts_.end()), ghosts_.end());
  const Team& team = share_->team();
  if (!team.any(!ghosts_.empty())) return;
  plan_ = std::make_shared<Plan>(mapOf(*share_), listedMap({ghosts_.begin(), ghosts_.end()}, team.comm()));
}

int Halo::find(int place) const {
  if (const int own = share_->find(place); own >= 0) return own;
  const auto found = std::lower_bound(ghosts_.begin(), ghosts_.end(), place);
  return found != ghosts_.end() && *found == place
             ? share_->count() + static_cast<int>(found - ghosts_.begin())
             : -1;
}

std::vector<double> Halo::spread(std::vector<double> own) const {
  if (!plan_) return own;
  setLocalValues(plan_->own, own.data());
  plan_->ghosts.doImport(plan_->own, plan_->import, Tpetra::INSERT);
  const std::vector<double> ghosts = localValues(plan_->ghosts);
  own.insert(own.end(), ghosts.begin(), ghosts.end());
  return own;
}

std::vector<double> Halo::collect(std::vector<double> all) const {
  if (!plan_) return all;
  setLocalValues(plan_->ghosts, all.data() + share_->count());
  plan_->own.putScalar(0);
  plan_->own.doExport(plan_->ghosts, plan_->import, Tpetra::ADD);
  std::vector<double> own = localValues(plan_->own);
  for (int i = 0; i < length(own); ++i) own[i] += all[i];
  return own;
}

std::vector<int> Halo::owners() const {
  const std::vector<double> ranks = spread(std::vector<double>(share_->count(), share_->team().rank()));
  return {ranks.begin(), ranks.end()};
}

}  // namespace LSCM::Details
