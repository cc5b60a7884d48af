#include "base/Team.hpp"

#include <Teuchos_DefaultMpiComm.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <cmath>
#include <numeric>
#include <stdexcept>

#include "base/Memory.hpp"
#include "base/Numbers.hpp"
#include "base/Text.hpp"

namespace LSCM::Details {

struct Team::Handles {
  Teuchos::RCP<const Teuchos::Comm<int>> caller;
  Teuchos::RCP<const Teuchos::Comm<int>> duplicate;
  MPI_Comm raw = MPI_COMM_NULL;
};

namespace {

/// A letter for the exception's type, then its message.
std::string encode(const std::exception_ptr& failure) {
  try {
    std::rethrow_exception(failure);
  } catch (const std::invalid_argument& error) {
    return concat('i', error.what());
  } catch (const std::out_of_range& error) {
    return concat('o', error.what());
  } catch (const std::domain_error& error) {
    return concat('d', error.what());
  } catch (const std::length_error& error) {
    return concat('l', error.what());
  } catch (const std::exception& error) {
    return concat('r', error.what());
  } catch (...) {
    return "ran exception of unknown type";
  }
}

[[noreturn]] void raise(char type, const std::string& message) {
  if (type == 'i') throw std::invalid_argument(message);
  if (type == 'o') throw std::out_of_range(message);
  if (type == 'd') throw std::domain_error(message);
  if (type == 'l') throw std::length_error(message);
  throw std::runtime_error(message);
}

std::vector<int> startsOf(const std::vector<int>& counts) {
  std::vector<int> starts(counts.size() + 1);
  std::partial_sum(counts.begin(), counts.end(), starts.begin() + 1);
  return starts;
}

}  // namespace

Team::Team(const Teuchos::RCP<const Teuchos::Comm<int>>& comm) {
  if (comm.is_null()) throw std::invalid_argument("The communicator is null.");
  rank_ = comm->getRank();
  size_ = comm->getSize();
  auto handles = std::make_shared<Handles>();
  handles->caller = comm;
  int onMachine = 1;
  if (size_ > 1) {
    handles->duplicate = comm->duplicate();
    handles->raw = Teuchos::getRawMpiComm(*handles->duplicate);
    MPI_Comm machine = MPI_COMM_NULL;
    MPI_Comm_split_type(handles->raw, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &onMachine);
    MPI_Comm_free(&machine);
  }
  memory_ = memoryPerProcess(onMachine);
  handles_ = handles;
}

Teuchos::RCP<const Teuchos::Comm<int>> Team::comm() const {
  if (handles_) return handles_->caller;
  return Teuchos::rcp(new Teuchos::SerialComm<int>());
}

double Team::memory() const { return memory_; }

Team Team::alone() const {
  Team own;
  own.memory_ = memory_;
  own.threads_ = threads_;
  return own;
}

int Team::least(int value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_MIN, handles_->raw);
  return value;
}

int Team::shareFailure(const std::exception_ptr& failure, int vote) const {
  // Callers recover from a domain error, so any other failure takes precedence on every rank.
  std::string code = failure ? encode(failure) : "";
  const int gravity = !failure ? 2 + vote : code[0] == 'd' ? 1 : 0;
  const int first = least(gravity * size_ + rank_);
  if (first / size_ >= 2) return first / size_ - 2;
  broadcast(code, first % size_);
  if (gravity == first / size_) std::rethrow_exception(failure);
  raise(code[0], concat(code.substr(1), " (on rank ", first % size_, ")"));
}

bool Team::meet(double seconds) const {
  if (size_ == 1) return true;
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibarrier(handles_->raw, &request);
  int met = 0;
  for (const double end = MPI_Wtime() + seconds; met == 0 && MPI_Wtime() < end;)
    MPI_Test(&request, &met, MPI_STATUS_IGNORE);
  return met != 0;
}

double Team::sum(double value) const {
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, handles_->raw);
  return value;
}

void Team::sum(std::vector<double>& values) const {
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_DOUBLE, MPI_SUM, handles_->raw);
}

void Team::sum(std::vector<long double>& values) const {
  if (size_ == 1) return;
  MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_LONG_DOUBLE, MPI_SUM, handles_->raw);
}

double Team::max(double value) const {
  if (std::isnan(value)) value = infinity;
  if (size_ > 1) MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, handles_->raw);
  return value;
}

void Team::max(std::vector<double>& values) const {
  for (double& value : values)
    if (std::isnan(value)) value = infinity;
  if (size_ > 1)
    MPI_Allreduce(MPI_IN_PLACE, values.data(), length(values), MPI_DOUBLE, MPI_MAX, handles_->raw);
}

std::string Team::firstText(const std::string& text) const {
  const int root = least(text.empty() ? size_ : rank_);
  std::string result = text;
  if (root < size_) broadcast(result, root);
  return result;
}

std::vector<double> Team::allGather(const std::vector<double>& values) const {
  if (size_ == 1) return values;
  const int count = length(values);
  std::vector<int> counts(size_);
  MPI_Allgather(&count, 1, MPI_INT, counts.data(), 1, MPI_INT, handles_->raw);
  const std::vector<int> starts = startsOf(counts);
  std::vector<double> all(starts.back());
  MPI_Allgatherv(values.data(), count, MPI_DOUBLE, all.data(), counts.data(), starts.data(), MPI_DOUBLE,
                 handles_->raw);
  return all;
}

std::vector<double> Team::gather(std::vector<double> values) const {
  if (size_ == 1) return values;
  std::vector<std::vector<double>> parts(size_);
  parts[0] = std::move(values);
  return exchange(parts);
}

void Team::broadcast(std::vector<double>& values, int root) const {
  if (size_ == 1) return;
  int count = length(values);
  MPI_Bcast(&count, 1, MPI_INT, root, handles_->raw);
  values.resize(count);
  MPI_Bcast(values.data(), count, MPI_DOUBLE, root, handles_->raw);
}

void Team::broadcast(std::string& text, int root) const {
  if (size_ == 1) return;
  int count = length(text);
  MPI_Bcast(&count, 1, MPI_INT, root, handles_->raw);
  text.resize(count);
  MPI_Bcast(text.data(), count, MPI_CHAR, root, handles_->raw);
}

void Team::send(const std::vector<double>& values, int to) const {
  MPI_Send(values.data(), length(values), MPI_DOUBLE, to, 0, handles_->raw);
}

std::vector<double> Team::receive(int from) const {
  MPI_Status status;
  MPI_Probe(from, 0, handles_->raw, &status);
  int count = 0;
  MPI_Get_count(&status, MPI_DOUBLE, &count);
  std::vector<double> values(count);
  MPI_Recv(values.data(), count, MPI_DOUBLE, from, 0, handles_->raw, MPI_STATUS_IGNORE);
  return values;
}

std::vector<double> Team::exchange(const std::vector<std::vector<double>>& parts) const {
  if (size_ == 1) return parts[0];
  std::vector<int> sent;
  std::vector<double> outgoing;
  for (const auto& part : parts) {
    sent.push_back(length(part));
    outgoing.insert(outgoing.end(), part.begin(), part.end());
  }
  std::vector<int> received(size_);
  MPI_Alltoall(sent.data(), 1, MPI_INT, received.data(), 1, MPI_INT, handles_->raw);
  const std::vector<int> starts = startsOf(received);
  std::vector<double> incoming(starts.back());
  MPI_Alltoallv(outgoing.data(), sent.data(), startsOf(sent).data(), MPI_DOUBLE, incoming.data(),
                received.data(), starts.data(), MPI_DOUBLE, handles_->raw);
  return incoming;
}

}  // namespace LSCM::Details
