// paper FOLDER [EXPERIMENT...]
// Reruns the experiments of Hanke and März (1 to 13, and "tables" on nodes; by default all). It prints our
// figures beside the published ones, and writes them to FOLDER/paper.csv. "ours" is without refinement, as in
// the paper, and "refined" is with the default refinement.

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_Core.hpp>
#include <cstdio>
#include <fstream>
#include <iostream>
#include <set>

#include "Experiments.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (Tpetra::getDefaultComm()->getRank() > 0) return 0;
  const std::string path = std::string(argc > 1 ? argv[1] : ".") + "/paper.csv";
  const std::set<std::string> chosen(argv + std::min(argc, 2), argv + argc);
  std::ofstream csv(path);
  if (!csv) {
    std::cerr << "Cannot write " << path << "\nUsage: paper FOLDER [EXPERIMENT...]\n";
    return 2;
  }
  csv << "experiment,table,subject,end,degree,intervals,settings,quantity,published,ours,refined\n";

  Paper::Laboratory laboratory(Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF)));
  std::string heading;
  for (const Paper::Figure& f : Paper::readFigures(PUBLISHED)) {
    if (!chosen.empty() && chosen.count(f.experiment) == 0) continue;
    const std::string ours = laboratory.measure(f, "None");
    const std::string refined = laboratory.measure(f, "Automatic");
    csv << f.experiment << ',' << f.table << ',' << f.subject << ',' << f.end << ',' << f.degree << ','
        << f.intervals << ',' << f.settings << ',' << f.quantity << ',' << f.published << ',' << ours << ','
        << refined << '\n';
    if (f.published.empty() && (f.quantity != "h1" || f.degree % 5 != 0)) continue;
    if (heading != f.experiment + f.table) {
      heading = f.experiment + f.table;
      std::printf("\nExperiment %s, %s\n%-15s %4s %4s %-19s %11s %13s %13s  %s\n", f.experiment.c_str(),
                  f.table.c_str(), "subject", "N", "n", "quantity", "published", "ours", "refined",
                  "settings");
    }
    std::printf("%-15s %4d %4d %-19s %11s %13s %13s  %s\n", f.subject.c_str(), f.degree, f.intervals,
                f.quantity.c_str(), f.published.c_str(), ours.c_str(), refined.c_str(), f.settings.c_str());
  }
  return csv.flush() ? 0 : 2;
}
