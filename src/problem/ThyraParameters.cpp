#include "problem/ThyraParameters.hpp"

#include <Thyra_DetachedVectorView.hpp>
#include <Thyra_MultiVectorBase.hpp>
#include <algorithm>
#include <set>
#include "base/Finite.hpp"

namespace LSCM::Details {
namespace {

using Teuchos::RCP;
using Base = Thyra::ModelEvaluatorBase;
using Member = Thyra::VectorBase<double>;
using Derivative = Base::Derivative<double>;
using SpaceHandle = RCP<const Thyra::VectorSpaceBase<double>>;

/// A longer p or g is a field, which every rank should not hold. It keeps its nominal values.
constexpr Thyra::Ordinal mostEntries = 100000;

std::vector<double> allEntries(const Member& member) {
  const Thyra::ConstDetachedVectorView<double> view(member);
  std::vector<double> values(view.subDim());
  for (int i = 0; i < length(values); ++i) values[i] = view[i];
  return values;
}

void setEntries(const double* values, Member& member) {
  Thyra::DetachedVectorView<double> view(member);
  for (Thyra::Ordinal i = 0; i < view.subDim(); ++i) view[i] = values[i];
}

RCP<Member> zeroOf(const SpaceHandle& space) {
  const RCP<Member> member = Thyra::createMember(space);
  member->assign(0.0);
  return member;
}

/// Those of the model, as far as it has them and they differ. Many models throw when they are asked.
template <class Ask>
std::vector<std::string> namesOf(char letter, int block, Thyra::Ordinal count, std::set<std::string>& taken,
                                 const Ask& ask) {
  std::vector<std::string> names;
  try {
    names = ask();
  } catch (const std::exception&) {
    names.clear();
  }
  names.resize(count);
  for (int i = 0; i < length(names); ++i) {
    if (names[i].empty() || !taken.insert(names[i]).second)
      names[i] = concat(letter, '[', block, "][", i, ']');
  }
  return names;
}

/// Room for a derivative in a form that the model supports. It is empty if there is none.
template <class MakeOperator>
Derivative roomFor(const Base::DerivativeSupport& support, const SpaceHandle& range,
                   const SpaceHandle& domain, const MakeOperator& make) {
  for (const auto& [layout, form] :
       {std::pair(Base::DERIV_MV_GRADIENT_FORM, true), std::pair(Base::DERIV_MV_JACOBIAN_FORM, false)}) {
    if (!support.supports(layout)) continue;
    const RCP<Thyra::MultiVectorBase<double>> room =
        form ? Thyra::createMembers(domain, range) : Thyra::createMembers(range, domain);
    room->assign(0.0);
    return {room, layout};
  }
  return support.supports(Base::DERIV_LINEAR_OP) ? Derivative(make()) : Derivative();
}

/// Adds the product with a derivative, or with its transpose.
void addProduct(const Derivative& derivative, bool transposed, const Member& v, Member& result) {
  const bool isOperator = !derivative.getLinearOp().is_null();
  const bool isTurned = !isOperator && derivative.getMultiVectorOrientation() == Base::DERIV_MV_GRADIENT_FORM;
  Thyra::apply<double>(isOperator ? *derivative.getLinearOp() : *derivative.getMultiVector(),
                       transposed != isTurned ? Thyra::TRANS : Thyra::NOTRANS, v, Teuchos::ptrFromRef(result),
                       1.0, 1.0);
}

}  // namespace

ThyraParameters::ThyraParameters(RCP<const Thyra::ModelEvaluator<double>> model, const ThyraSpace& xSpace,
                                 const ThyraSpace& fSpace)
    : model_(std::move(model)), xSpace_(xSpace), fSpace_(fSpace) {
  const Inputs nominal = model_->getNominalValues();
  std::set<std::string> taken;
  for (int l = 0; l < std::min(nominal.Np(), model_->createInArgs().Np()); ++l) {
    const RCP<const Member> p = nominal.get_p(l);
    if (p.is_null() || p->space()->dim() > mostEntries) continue;
    const std::vector<double> values = allEntries(*p);
    if (!allFinite(values)) continue;
    const std::vector<std::string> names = namesOf('p', l, p->space()->dim(), taken, [&] {
      const auto own = model_->get_p_names(l);
      return own.is_null() ? std::vector<std::string>() : own->toVector();
    });
    blocks_.push_back({l, length(parameters_), Thyra::createMember(p->space())});
    for (int i = 0; i < length(values); ++i) parameters_.push_back({names[i], values[i]});
  }
  for (int j = 0; j < model_->createOutArgs().Ng(); ++j) {
    SpaceHandle space;
    try {
      space = model_->get_g_space(j);
    } catch (const std::exception&) {
      continue;
    }
    if (space.is_null() || space->dim() > mostEntries) continue;
    const std::vector<std::string> names =
        namesOf('g', j, space->dim(), taken, [&] { return Teuchos::createVector(model_->get_g_names(j)); });
    responses_.insert(responses_.end(), names.begin(), names.end());
    for (int i = 0; i < length(names); ++i) entries_.emplace_back(j, i);
  }
}

void ThyraParameters::hold(const std::vector<double>& values) {
  if (values == held_) return;
  held_ = values;
  for (int b = 0; b < length(blocks_) && !values.empty(); ++b)
    setEntries(&values[blocks_[b].first], *blocks_[b].held);
}

void ThyraParameters::addTo(Inputs& in) const {
  for (int b = 0; b < length(blocks_) && !held_.empty(); ++b) in.set_p(blocks_[b].number, blocks_[b].held);
}

ParameterMap ThyraParameters::byParameters(const Inputs& in) const {
  Base::OutArgs<double> out = model_->createOutArgs();
  for (const Block& block : blocks_) {
    const int l = block.number;
    const Derivative room = roomFor(out.supports(Base::OUT_ARG_DfDp, l), model_->get_f_space(),
                                    block.held->space(), [&] { return model_->create_DfDp_op(l); });
    if (room.isEmpty()) return nullptr;
    out.set_DfDp(l, room);
  }
  model_->evalModel(in, out);
  return [this, out](const std::vector<double>& v, bool transposed) {
    const RCP<Member> rows = zeroOf(model_->get_f_space());
    if (transposed) fSpace_.scatter(v.data(), *rows);
    std::vector<double> gradient;
    for (const Block& block : blocks_) {
      const RCP<Member> part = zeroOf(block.held->space());
      if (!transposed) setEntries(&v[block.first], *part);
      addProduct(out.get_DfDp(block.number), transposed, transposed ? *rows : *part,
                 transposed ? *part : *rows);
      for (const double value : allEntries(*part)) gradient.push_back(value);
    }
    return transposed ? gradient : fSpace_.read(*rows);
  };
}

double ThyraParameters::response(int which, const Inputs& in) const {
  const auto [j, i] = entries_[which];
  const RCP<Member> g = zeroOf(model_->get_g_space(j));
  Base::OutArgs<double> out = model_->createOutArgs();
  out.set_g(j, g);
  model_->evalModel(in, out);
  return allEntries(*g)[i];
}

RCP<Member> ThyraParameters::rowOf(int which, const Derivative& derivative, const SpaceHandle& space) const {
  const RCP<Member> unit = zeroOf(model_->get_g_space(entries_[which].first));
  Thyra::DetachedVectorView<double>{*unit}[entries_[which].second] = 1;
  const RCP<Member> row = zeroOf(space);
  addProduct(derivative, true, *unit, *row);
  return row;
}

std::optional<std::vector<double>> ThyraParameters::responseByUnknowns(int which, const Inputs& in,
                                                                       int order) const {
  const int j = entries_[which].first;
  Base::OutArgs<double> out = model_->createOutArgs();
  const Base::DerivativeSupport byValue = out.supports(Base::OUT_ARG_DgDx, j);
  const Base::DerivativeSupport support = order == 0 ? byValue : out.supports(Base::OUT_ARG_DgDx_dot, j);
  if (order > 1 || byValue.none()) return std::nullopt;
  // A model that has DgDx and lacks DgDx_dot says that g does not depend on x_dot.
  if (support.none()) return std::vector<double>(xSpace_.layout().count());
  const Derivative room = roomFor(support, model_->get_g_space(j), model_->get_x_space(), [&] {
    return order == 0 ? model_->create_DgDx_op(j) : model_->create_DgDx_dot_op(j);
  });
  order == 0 ? out.set_DgDx(j, room) : out.set_DgDx_dot(j, room);
  model_->evalModel(in, out);
  return xSpace_.read(*rowOf(which, room, model_->get_x_space()));
}

std::optional<std::vector<double>> ThyraParameters::responseByParameters(int which, const Inputs& in) const {
  const int j = entries_[which].first;
  std::vector<double> gradient;
  for (const Block& block : blocks_) {
    const int l = block.number;
    Base::OutArgs<double> out = model_->createOutArgs();
    const Derivative room = roomFor(out.supports(Base::OUT_ARG_DgDp, j, l), model_->get_g_space(j),
                                    block.held->space(), [&] { return model_->create_DgDp_op(j, l); });
    if (room.isEmpty()) return std::nullopt;
    out.set_DgDp(j, l, room);
    model_->evalModel(in, out);
    for (const double value : allEntries(*rowOf(which, room, block.held->space()))) gradient.push_back(value);
  }
  return gradient;
}

}  // namespace LSCM::Details
