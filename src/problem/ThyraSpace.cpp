#include "problem/ThyraSpace.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Thyra_BlockedLinearOpBase.hpp>
#include <Thyra_DefaultZeroLinearOp.hpp>
#include <Thyra_DetachedVectorView.hpp>
#include <Thyra_ProductVectorBase.hpp>
#include <Thyra_ProductVectorSpaceBase.hpp>
#include <Thyra_SpmdVectorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <algorithm>
#include <stdexcept>

#include "LSCM_Application.hpp"
#include "base/Text.hpp"
#include "base/Tpetra.hpp"

namespace LSCM::Details {
namespace {

using Space = ThyraSpace::Space;
using Member = ThyraSpace::Member;
using Operator = Thyra::LinearOpBase<double>;
using SpmdSpace = Thyra::SpmdVectorSpaceBase<double>;
using TpetraMember = Thyra::TpetraVector<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;
using TpetraOperator = Thyra::TpetraLinearOp<double, Map::local_ordinal_type, GlobalIndex, Map::node_type>;

/// A square dense operator with more columns would take over 2 GiB.
constexpr int mostDenseColumns = 1 << 14;

/// The factors of nested products, in order.
std::vector<RCP<const Space>> factorsOf(const RCP<const Space>& space) {
  const auto* const product = dynamic_cast<const Thyra::ProductVectorSpaceBase<double>*>(space.get());
  if (product == nullptr) return {space};
  std::vector<RCP<const Space>> factors;
  for (int b = 0; b < product->numBlocks(); ++b) {
    const std::vector<RCP<const Space>> inner = factorsOf(product->getBlock(b));
    factors.insert(factors.end(), inner.begin(), inner.end());
  }
  return factors;
}

/// Calls visit(part) for the parts of a member in those factors.
template <class Visit>
void forParts(const Member& member, const Visit& visit) {
  const auto* const product = dynamic_cast<const Thyra::ProductVectorBase<double>*>(&member);
  if (product == nullptr) return visit(member);
  for (int b = 0; b < product->productSpace()->numBlocks(); ++b) forParts(*product->getVectorBlock(b), visit);
}

template <class Visit>
void forNonconstParts(Member& member, const Visit& visit) {
  auto* const product = dynamic_cast<Thyra::ProductVectorBase<double>*>(&member);
  if (product == nullptr) return visit(member);
  for (int b = 0; b < product->productSpace()->numBlocks(); ++b)
    forNonconstParts(*product->getNonconstVectorBlock(b), visit);
}

/// Calls visit(block, first row, first column) for the blocks of nested blocked operators that are not zero.
template <class Visit>
void forBlocks(const Operator& op, int row, int column, const Visit& visit) {
  if (dynamic_cast<const Thyra::ZeroLinearOpBase<double>*>(&op) != nullptr) return;
  const auto* const blocked = dynamic_cast<const Thyra::BlockedLinearOpBase<double>*>(&op);
  // A blocked operator has no spaces until it is filled.
  if (blocked == nullptr || blocked->productRange().is_null()) return visit(op, row, column);
  for (int i = 0; i < blocked->productRange()->numBlocks(); ++i) {
    for (int j = 0, first = column; j < blocked->productDomain()->numBlocks(); ++j) {
      if (const RCP<const Operator> block = blocked->getBlock(i, j); !block.is_null())
        forBlocks(*block, row, first, visit);
      first += static_cast<int>(blocked->productDomain()->getBlock(j)->dim());
    }
    row += static_cast<int>(blocked->productRange()->getBlock(i)->dim());
  }
}

/// Null unless the space is over Tpetra.
RCP<const Map> tpetraMapOf(const RCP<const Space>& space) {
  const auto member = Teuchos::rcp_dynamic_cast<const TpetraMember>(Thyra::createMember(space));
  return member.is_null() ? Teuchos::null : member->getConstTpetraVector()->getMap();
}

/// Null unless the operator is a Tpetra matrix.
const CrsMatrix* matrixOf(const Operator& op) {
  const auto* const wrapper = dynamic_cast<const TpetraOperator*>(&op);
  return wrapper == nullptr ? nullptr
                            : dynamic_cast<const CrsMatrix*>(wrapper->getConstTpetraOperator().get());
}

RCP<const Teuchos::Comm<int>> commOf(const RCP<const Space>& factor) {
  if (const RCP<const Map> map = tpetraMapOf(factor); !map.is_null()) return map->getComm();
  if (const auto* const spmd = dynamic_cast<const SpmdSpace*>(factor.get())) {
    const auto mpi = Teuchos::rcp_dynamic_cast<const Teuchos::MpiComm<Thyra::Ordinal>>(spmd->getComm());
    if (!mpi.is_null()) return Teuchos::rcp(new Teuchos::MpiComm<int>(mpi->getRawMpiComm()));
  }
  return Teuchos::rcp(new Teuchos::SerialComm<int>());
}

RCP<const Map> replicatedMap(std::size_t size, const Team& team) {
  return Teuchos::rcp(new Map(size, 0, team.comm(), Tpetra::LocallyReplicated));
}

RCP<const Map> mapOfFactor(const RCP<const Space>& factor, const Team& team) {
  if (RCP<const Map> map = tpetraMapOf(factor); !map.is_null()) return map;
  const auto* const spmd = dynamic_cast<const SpmdSpace*>(factor.get());
  if (team.any(spmd != nullptr && spmd->localSubDim() < spmd->dim()))
    return contiguousMap(spmd->localSubDim(), team.comm());
  return replicatedMap(factor->dim(), team);
}

}  // namespace

Team ThyraSpace::teamOf(const RCP<const Space>& space) {
  RCP<const Teuchos::Comm<int>> largest;
  for (const RCP<const Space>& factor : factorsOf(space)) {
    const RCP<const Teuchos::Comm<int>> comm = commOf(factor);
    if (largest.is_null() || comm->getSize() > largest->getSize()) largest = comm;
  }
  return Team(largest);
}

std::vector<ThyraSpace::Block> ThyraSpace::blocksOf(const RCP<const Space>& space, const Team& team) {
  std::vector<Block> blocks;
  int first = 0;
  int firstOwn = 0;
  for (const RCP<const Space>& factor : factorsOf(space)) {
    if (factor->dim() == 0) continue;
    const Layout layout(mapOfFactor(factor, team), team);
    const std::vector<int>& own = layout.share()->places();
    std::vector<double> places;
    if (layout.size() <= mostDenseColumns) places = team.allGather({own.begin(), own.end()});
    blocks.push_back({layout, first, firstOwn, {places.begin(), places.end()}});
    first += layout.size();
    firstOwn += layout.count();
  }
  if (blocks.empty()) throw std::invalid_argument("The vector space is empty.");
  return blocks;
}

RCP<const Map> ThyraSpace::joinedMap() const {
  if (blocks_.size() == 1) return blocks_[0].layout.map();
  const auto isDistributed = [](const Block& block) { return block.layout.map()->isDistributed(); };
  if (std::none_of(blocks_.begin(), blocks_.end(), isDistributed))
    return replicatedMap(blocks_.back().first + blocks_.back().layout.size(), team_);
  std::vector<GlobalIndex> indices;
  for (const Block& block : blocks_)
    for (const int place : block.layout.share()->places()) indices.push_back(block.first + place);
  return listedMap(indices, team_.comm());
}

ThyraSpace::ThyraSpace(const RCP<const Space>& space, const Team& team)
    : team_(team), blocks_(blocksOf(space, team)), layout_(joinedMap(), team) {}

int ThyraSpace::placeOfColumn(int first, int column) const {
  auto block = blockAt(first);
  for (; column >= block->layout.size(); ++block) column -= block->layout.size();
  if (block->places.empty())
    throw std::invalid_argument(
        concat("W has a dense block of ", block->layout.size(), " columns. Make it sparse."));
  return block->first + block->places[column];
}

std::vector<ThyraSpace::Block>::const_iterator ThyraSpace::blockAt(int first) const {
  const auto block = std::partition_point(blocks_.begin(), blocks_.end(),
                                          [first](const Block& earlier) { return earlier.first < first; });
  if (block == blocks_.end() || block->first != first)
    throw std::invalid_argument("A vector or an operator does not have the blocks of the model's space.");
  return block;
}

void ThyraSpace::scatter(const double* own, Member& member) const {
  auto block = blocks_.begin();
  forNonconstParts(member, [&](Member& part) {
    if (part.space()->dim() == 0) return;
    const std::vector<double> held = block->layout.held(own + block->firstOwn);
    const auto fill = [&](auto& local) {
      for (int i = 0; i < length(held); ++i) local[i] = held[i];
    };
    if (auto* const spmd = dynamic_cast<Thyra::SpmdVectorBase<double>*>(&part)) {
      Teuchos::ArrayRCP<double> local;
      spmd->getNonconstLocalData(Teuchos::outArg(local));
      fill(local);
    } else {
      Thyra::DetachedVectorView<double> whole(part);
      fill(whole);
    }
    ++block;
  });
}

void ThyraSpace::collectFrom(int first, const Member& member, double* own) const {
  forParts(member, [&](const Member& part) {
    if (part.space()->dim() == 0) return;
    const Block& block = *blockAt(first);
    const Layout& layout = block.layout;
    const auto read = [&](const auto& local, Thyra::Ordinal count) {
      if (count != localSize(*layout.map()))
        throw std::invalid_argument("A vector is not distributed as the model's space is.");
      for (int i = 0; i < layout.count(); ++i) own[block.firstOwn + i] = local[i];
    };
    if (const auto* const spmd = dynamic_cast<const Thyra::SpmdVectorBase<double>*>(&part)) {
      Teuchos::ArrayRCP<const double> local;
      spmd->getLocalData(Teuchos::outArg(local));
      read(local, spmd->spmdSpace()->localSubDim());
    } else {
      const Thyra::ConstDetachedVectorView<double> whole(part);
      read(whole, whole.subDim());
    }
    first += layout.size();
  });
}

void ThyraSpace::collect(const Member& member, double* own) const { collectFrom(0, member, own); }

std::vector<double> ThyraSpace::read(const Member& member) const {
  std::vector<double> own(layout_.count());
  team_.together([&] { collect(member, own.data()); });
  return own;
}

bool ThyraSpace::isSparse(const Operator& op) {
  bool sparse = true;
  forBlocks(op, 0, 0, [&](const Operator& block, int /*row*/, int /*column*/) {
    sparse &= matrixOf(block) != nullptr;
  });
  return sparse;
}

std::optional<StoredMatrix> ThyraSpace::entries(const Operator& op, const ThyraSpace& domain) const {
  StoredMatrix all;
  bool readable = true;
  forBlocks(op, 0, 0, [&](const Operator& block, int firstRow, int firstColumn) {
    if (const CrsMatrix* const matrix = matrixOf(block)) {
      StoredRows& part = all.parts.emplace_back(
          storedRows(*matrix, blockAt(firstRow)->layout, domain.blockAt(firstColumn)->layout));
      for (int& row : part.rows) row += firstRow;
      for (int& column : part.columns) column += firstColumn;
    } else if (const auto* const dense = dynamic_cast<const Thyra::MultiVectorBase<double>*>(&block)) {
      for (int j = 0; j < dense->domain()->dim(); ++j) {
        std::vector<double> column(layout_.count());
        collectFrom(firstRow, *dense->col(j), column.data());
        const int place = domain.placeOfColumn(firstColumn, j);
        for (int i = 0; i < length(column); ++i) {
          if (column[i] != 0) all.entries.push_back({layout_.share()->places()[i], place, column[i]});
        }
      }
    } else {
      readable = false;
    }
  });
  if (!readable) return std::nullopt;
  return all;
}

}  // namespace LSCM::Details

Teuchos::RCP<Thyra::VectorBase<double>> LSCM::toThyra(
    const Vector& x, const Teuchos::RCP<const Thyra::VectorSpaceBase<double>>& space) {
  using namespace Details;
  if (space.is_null()) throw std::invalid_argument("The vector space is null.");
  const Team team = ThyraSpace::teamOf(space);
  const ThyraSpace flat(space, team);
  RCP<Member> member = Thyra::createMember(space);
  flat.scatter(flat.layout().read(x).data(), *member);
  return member;
}

Teuchos::RCP<LSCM::Vector> LSCM::toTpetra(const Thyra::VectorBase<double>& x) {
  using namespace Details;
  const ThyraSpace flat(x.space(), ThyraSpace::teamOf(x.space()));
  RCP<Vector> result = Teuchos::rcp(new Vector(flat.layout().map()));
  flat.layout().scatter(flat.read(x).data(), *result);
  return result;
}
