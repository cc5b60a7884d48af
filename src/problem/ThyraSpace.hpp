#pragma once

#include <Teuchos_RCP.hpp>
#include <optional>
#include <vector>

#include "base/Team.hpp"
#include "problem/Layout.hpp"

namespace Thyra {
template <class Scalar>
class LinearOpBase;
template <class Scalar>
class VectorBase;
template <class Scalar>
class VectorSpaceBase;
}  // namespace Thyra

namespace LSCM::Details {

/// A Thyra vector space as a Tpetra map. A space over Tpetra has its own map. Any other is numbered from 0,
/// and a product block after block; if only some blocks are replicated, rank 0 owns those.
class ThyraSpace {
 public:
  using Space = Thyra::VectorSpaceBase<double>;
  using Member = Thyra::VectorBase<double>;

  /// Collective: the ranks of the largest communicator in the space.
  static Team teamOf(const Teuchos::RCP<const Space>& space);
  /// Collective.
  ThyraSpace(const Teuchos::RCP<const Space>& space, const Team& team);

  const Layout& layout() const { return layout_; }
  /// Collective: sets a member from this rank's own values.
  void scatter(const double* own, Member& member) const;
  void collect(const Member& member, double* own) const;
  /// Collective: the same, as a new array.
  std::vector<double> read(const Member& member) const;

  /// This rank's entries of an operator from `domain` to this space, if it consists of Tpetra matrices and
  /// multivectors. Of the latter, the zeros are left out.
  std::optional<StoredMatrix> entries(const Thyra::LinearOpBase<double>& op, const ThyraSpace& domain) const;
  /// Whether an operator consists of Tpetra matrices alone.
  static bool isSparse(const Thyra::LinearOpBase<double>& op);

 private:
  /// A space that is not a product.
  struct Block {
    Layout layout;
    int first;     ///< its first place
    int firstOwn;  ///< where its entries begin among this rank's own
    /// Its places in the order of Thyra's own indices, which run through the ranks. Only a dense operator
    /// needs them, so a block that is too long for that has none.
    std::vector<int> places;
  };
  static std::vector<Block> blocksOf(const Teuchos::RCP<const Space>& space, const Team& team);
  Teuchos::RCP<const Map> joinedMap() const;
  /// Sets the values of the blocks from the place `first` on.
  void collectFrom(int first, const Member& member, double* own) const;
  std::vector<Block>::const_iterator blockAt(int first) const;

  int placeOfColumn(int first, int column) const;

  Team team_;
  std::vector<Block> blocks_;
  Layout layout_;
};

}  // namespace LSCM::Details
