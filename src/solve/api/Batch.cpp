#include <algorithm>
#include <stdexcept>

#include "LSCM_Batch.hpp"
#include "base/Numbers.hpp"
#include "base/Team.hpp"
#include "base/Text.hpp"
#include "solve/api/CaseCounter.hpp"

namespace LSCM {
namespace {

using namespace Details;

CaseResult runCase(const Batch& batch, int index, const Team& group) {
  CaseResult result;
  try {
    group.together([&] { result = batch.run(index, group.comm()); });
  } catch (const std::exception& error) {
    result = {std::nullopt, error.what(), {}};
  } catch (...) {
    result = {std::nullopt, "an exception of unknown type", {}};
  }
  return result;
}

/// The index, the status or -1, both lengths, the message's bytes, and the values.
void pack(int index, const CaseResult& result, std::vector<double>& numbers) {
  numbers.insert(numbers.end(), {1.0 * index, result.status ? 1.0 * static_cast<int>(*result.status) : -1,
                                 1.0 * length(result.message), 1.0 * length(result.values)});
  numbers.insert(numbers.end(), result.message.begin(), result.message.end());
  numbers.insert(numbers.end(), result.values.begin(), result.values.end());
}

std::vector<CaseResult> unpack(const std::vector<double>& numbers, int cases) {
  std::vector<CaseResult> results(cases);
  for (auto next = numbers.begin(); next != numbers.end();) {
    CaseResult& result = results[static_cast<std::size_t>(next[0])];
    if (next[1] >= 0) result.status = static_cast<Status>(static_cast<int>(next[1]));
    const auto values = next + 4 + static_cast<long>(next[2]);
    std::transform(next + 4, values, std::back_inserter(result.message),
                   [](double byte) { return static_cast<char>(byte); });
    next = values + static_cast<long>(next[3]);
    result.values.assign(values, next);
  }
  return results;
}

}  // namespace

std::vector<CaseResult> runBatch(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, const Batch& batch) {
  const Team all(comm);
  const bool differs = all.max(batch.cases) != -all.max(-batch.cases) ||
                       all.max(batch.ranksPerCase) != -all.max(-batch.ranksPerCase);
  all.together([&] {
    if (batch.cases < 0 || batch.ranksPerCase < 1 || !batch.run || differs) {
      throw std::invalid_argument(
          concat("A batch needs a function to run, and on every rank the same cases (here ", batch.cases,
                 ") and at least one rank per case (here ", batch.ranksPerCase, ")."));
    }
  });
  const Team group(all.size() == 1 ? comm
                                   : comm->split(all.rank() / batch.ranksPerCase, all.rank()).getConst());
  std::vector<double> numbers;
  std::exception_ptr failure;
  {
    const std::unique_ptr<CaseCounter> counter = makeCaseCounter(*comm, batch.cases, batch.ranksPerCase);
    while (true) {
      std::vector<double> next{group.rank() == 0 ? static_cast<double>(counter->take()) : 0};
      group.broadcast(next, 0);
      if (next[0] >= batch.cases) break;
      const auto index = static_cast<int>(next[0]);
      const CaseResult result = runCase(batch, index, group);
      if (group.rank() > 0) continue;
      try {
        if (batch.finished) batch.finished(index, result);
        pack(index, result, numbers);
      } catch (...) {
        failure = std::current_exception();
        counter->stop();
      }
    }
  }
  all.together([&failure] {
    if (failure) std::rethrow_exception(failure);
  });
  return unpack(all.allGather(numbers), batch.cases);
}

}  // namespace LSCM
