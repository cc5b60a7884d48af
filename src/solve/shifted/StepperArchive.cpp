#include "solve/estimate/GlobalError.hpp"
#include "solve/shifted/ShiftedStepper.hpp"

namespace LSCM::Details {

void ShiftedStepper::archive(Archive& archive) {
  const Share& share = low_.share();
  const auto pass = [&](Vectors& v) {
    int count = v.count();
    archive(count);
    Archive::expect(count > 0);
    for (int j = 0; j < count; ++j) {
      std::vector<double> own;
      if (!archive.reads()) own.assign(v.column(j).read(), v.column(j).read() + share.count());
      archiveOwn(archive, share, own);
      if (archive.reads() && j == 0) v = context_.floors().unset(count);
      if (archive.reads()) v.column(j).assign(v.holding(own));
    }
  };
  bool leastSquares = corrector_.usesLeastSquares();
  bool turning = corrector_.followsTurning();
  bool extended = context_.isExtended();
  bool global = stepping_.estimate == ShiftedStepping::Estimate::Global;
  archive(structure_, span_, stops_, degree_, time_, smooth_, pace_.growing, pace_.width, steps_, rounding_,
          metRounding_, jumped_, firstSize_, squaredResidual_, findings_, leastSquares, turning, extended,
          global);
  if (archive.reads()) {
    Archive::expect(structure_ && degree_ > 0);
    beginning_.reset();
    last_.emplace();
    lastDifference_.emplace();
  }
  archive(last_->begin, last_->end);
  for (Vectors* v : {&origin_, &low_, &offset_, &errors_, &last_->origin, &last_->z, &lastDifference_->z})
    pass(*v);
  Archive::expect(last_->degree() == degree_ && lastDifference_->degree() == degree_ + enrichment);
  Vectors floors = context_.floors();
  pass(floors);
  context_.resumeFloors(floors.copy());
  corrector_.setIndex(index());
  if (leastSquares) corrector_.useLeastSquares(degree_);
  if (turning) corrector_.followTurning();
  if (extended) context_.extend(last_->timesAt({1})[0], origin_);
  stepping_.estimate = global ? ShiftedStepping::Estimate::Global : ShiftedStepping::Estimate::Local;
  corrector_.forget();
}

}  // namespace LSCM::Details
