#include "solve/api/CaseCounter.hpp"

#include <Teuchos_DefaultMpiComm.hpp>

namespace LSCM::Details {
namespace {

class LocalCounter final : public CaseCounter {
 public:
  explicit LocalCounter(int cases) : cases_(cases) {}
  long long take() override { return next_++; }
  void stop() override { next_ = cases_; }

 private:
  int cases_;
  long long next_ = 0;
};

/// The number lies on rank 0, and the others take from it without that rank's help.
class WindowCounter final : public CaseCounter {
 public:
  /// It owns the communicator and the window, whose number on rank 0 is at `shared`.
  WindowCounter(MPI_Comm comm, MPI_Win window, long long* shared, int cases)
      : comm_(comm), window_(window), cases_(cases) {
    int rank = 0;
    MPI_Comm_rank(comm_, &rank);
    if (rank == 0) {
      MPI_Win_lock(MPI_LOCK_EXCLUSIVE, 0, 0, window_);
      *shared = 0;
      MPI_Win_unlock(0, window_);
    }
    MPI_Barrier(comm_);
  }
  WindowCounter(const WindowCounter&) = delete;
  WindowCounter& operator=(const WindowCounter&) = delete;
  ~WindowCounter() override {
    MPI_Win_free(&window_);
    MPI_Comm_free(&comm_);
  }

  long long take() override { return add(1); }
  void stop() override { add(cases_); }

 private:
  long long add(long long count) {
    long long before = 0;
    MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, window_);
    MPI_Fetch_and_op(&count, &before, MPI_LONG_LONG, 0, 0, MPI_SUM, window_);
    MPI_Win_unlock(0, window_);
    return before;
  }

  MPI_Comm comm_;
  MPI_Win window_;
  int cases_;
};

/// Rank 0 answers requests between its own cases. The others ask one case ahead, so they wait only if a case
/// there takes much longer than theirs.
class MessageCounter final : public CaseCounter {
 public:
  /// It owns the communicator.
  MessageCounter(MPI_Comm comm, int cases, int ranksPerCase) : comm_(comm), cases_(cases) {
    // From so many groups on, a long case on rank 0 would cost more than its group's share of the work.
    constexpr int manyGroups = 8;
    int size = 0;
    MPI_Comm_rank(comm_, &rank_);
    MPI_Comm_size(comm_, &size);
    askers_ = (size - 1) / ranksPerCase;
    onlyAnswers_ = askers_ + 1 >= manyGroups;
    if (rank_ > 0 && rank_ % ranksPerCase == 0) tell(Request);
    // All groups have work before rank 0 turns to its own.
    for (int first = rank_ == 0 ? askers_ : 0; first > 0; --first) answer(first * ranksPerCase);
  }
  MessageCounter(const MessageCounter&) = delete;
  MessageCounter& operator=(const MessageCounter&) = delete;
  ~MessageCounter() override { MPI_Comm_free(&comm_); }

  long long take() override {
    if (rank_ == 0) {
      while (askers_ > 0 && (onlyAnswers_ || next_ >= cases_ || isAsked())) answer(MPI_ANY_SOURCE);
      return next_++;
    }
    long long number = 0;
    do {
      MPI_Recv(&number, 1, MPI_LONG_LONG, 0, Request, comm_, MPI_STATUS_IGNORE);
      if (number < cases_) tell(stopped_ ? Stop : Request);
    } while (stopped_ && number < cases_);
    return number;
  }

  void stop() override {
    next_ = cases_;
    stopped_ = true;
  }

 private:
  /// Either gets a number in answer.
  enum Tag { Request, Stop };

  void tell(Tag tag) { MPI_Send(nullptr, 0, MPI_INT, 0, tag, comm_); }

  bool isAsked() {
    // The first probe may only bring in what has arrived.
    int asked = 0;
    for (int probe = 0; probe < 2 && asked == 0; ++probe)
      MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, comm_, &asked, MPI_STATUS_IGNORE);
    return asked != 0;
  }

  void answer(int source) {
    MPI_Status status;
    MPI_Recv(nullptr, 0, MPI_INT, source, MPI_ANY_TAG, comm_, &status);
    if (status.MPI_TAG == Stop) next_ = cases_;
    const long long number = next_++;
    MPI_Send(&number, 1, MPI_LONG_LONG, status.MPI_SOURCE, Request, comm_);
    if (number >= cases_) --askers_;
  }

  MPI_Comm comm_;
  int cases_;
  int rank_ = 0;
  int askers_ = 0;  ///< the other groups that have not been told of the end
  bool onlyAnswers_ = false;
  bool stopped_ = false;
  long long next_ = 0;
};

}  // namespace

std::unique_ptr<CaseCounter> makeCaseCounter(const Teuchos::Comm<int>& comm, int cases, int ranksPerCase) {
  if (comm.getSize() == 1) return std::make_unique<LocalCounter>(cases);
  MPI_Comm own = MPI_COMM_NULL;
  MPI_Comm_dup(Teuchos::getRawMpiComm(comm), &own);
  MPI_Comm_set_errhandler(own, MPI_ERRORS_RETURN);
  MPI_Win window = MPI_WIN_NULL;
  long long* shared = nullptr;
  const int error = MPI_Win_allocate(comm.getRank() == 0 ? sizeof(long long) : 0, sizeof(long long),
                                     MPI_INFO_NULL, own, &shared, &window);
  MPI_Comm_set_errhandler(own, MPI_ERRORS_ARE_FATAL);
  int made = error == MPI_SUCCESS ? 1 : 0;
  MPI_Allreduce(MPI_IN_PLACE, &made, 1, MPI_INT, MPI_MIN, own);
  if (made == 1) return std::make_unique<WindowCounter>(own, window, shared, cases);
  return std::make_unique<MessageCounter>(own, cases, ranksPerCase);
}

}  // namespace LSCM::Details
