#pragma once

#include <cstddef>
#include <exception>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "base/Threads.hpp"

namespace Teuchos {
template <class Ordinal>
class Comm;
template <class T>
class RCP;
}  // namespace Teuchos

namespace LSCM::Details {

/// The ranks that solve one problem together. A team of one makes no MPI calls.
class Team {
 public:
  /// This process alone.
  Team() = default;
  /// Collective. Messages travel on a duplicate of `comm`, so they cannot meet the caller's own.
  explicit Team(const Teuchos::RCP<const Teuchos::Comm<int>>& comm);

  int rank() const { return rank_; }
  int size() const { return size_; }
  /// The caller's communicator, for Tpetra objects.
  Teuchos::RCP<const Teuchos::Comm<int>> comm() const;
  /// The bytes that this rank can hope to allocate.
  double memory() const;
  /// This rank by itself, with the same share of memory and the same threads.
  Team alone() const;
  const Threads& threads() const { return threads_; }
  void setThreads(Threads threads) { threads_ = threads; }

  /// Runs work that does not communicate. If it throws on any rank, every rank throws: the failing ranks
  /// their own exception, the others one with the same message and the nearest standard type.
  template <class Work>
  void together(Work&& work) const {
    vote([&work] {
      work();
      return 0;
    });
  }

  /// The same for work that returns a small number, from 0 on. Returns the least over the ranks.
  template <class Work>
  int vote(Work&& work) const {
    if (size_ == 1) return work();
    std::exception_ptr failure;
    int own = 0;
    try {
      own = work();
    } catch (...) {
      failure = std::current_exception();
    }
    return shareFailure(failure, own);
  }

  /// Waits for all ranks, but only so long. After a false, the team is of no further use.
  bool meet(double seconds) const;

  double sum(double value) const;
  void sum(std::vector<double>& values) const;
  void sum(std::vector<long double>& values) const;
  /// A NaN counts as infinity.
  double max(double value) const;
  void max(std::vector<double>& values) const;
  bool any(bool flag) const { return max(flag ? 1 : 0) > 0; }
  /// The text of the lowest rank that has one.
  std::string firstText(const std::string& text) const;
  /// The ranks' values, one after another.
  std::vector<double> allGather(const std::vector<double>& values) const;
  /// The same on rank 0, and nothing elsewhere.
  std::vector<double> gather(std::vector<double> values) const;
  void broadcast(std::vector<double>& values, int root) const;
  void broadcast(std::string& text, int root) const;

  void send(const std::vector<double>& values, int to) const;
  std::vector<double> receive(int from) const;
  /// Sends parts[r] to rank r, and returns what arrives in rank order.
  std::vector<double> exchange(const std::vector<std::vector<double>>& parts) const;

 private:
  struct Handles;
  int shareFailure(const std::exception_ptr& failure, int vote) const;
  int least(int value) const;

  std::shared_ptr<const Handles> handles_;
  int rank_ = 0;
  int size_ = 1;
  Threads threads_;
  double memory_ = std::numeric_limits<double>::infinity();
};

}  // namespace LSCM::Details
