#include <MatrixMarket_Tpetra.hpp>
#include <array>
#include <fstream>
#include <stdexcept>

#include "base/Text.hpp"
#include "solve/api/SystemData.hpp"

namespace LSCM {

void System::write(const std::string& prefix) const {
  const Details::Team& team = data_->team;
  const std::array paths{prefix + "A.mtx", prefix + "C.mtx", prefix + "r.mtx"};
  std::array<std::ofstream, 3> files;
  const auto onRoot = [&](const auto& act) {
    team.together([&] {
      for (std::size_t i = 0; team.rank() == 0 && i < files.size(); ++i) {
        act(files[i], paths[i]);
        if (!files[i]) throw std::runtime_error(Details::concat("Cannot write \"", paths[i], "\"."));
      }
    });
  };
  using Writer = Tpetra::MatrixMarket::Writer<CrsMatrix>;
  onRoot([](std::ofstream& file, const std::string& path) { file.open(path); });
  Writer::writeSparse(files[0], matrix());
  Writer::writeSparse(files[1], constraints());
  Writer::writeDense(files[2], *rightHandSide());
  onRoot([](std::ofstream& file, const std::string& /*path*/) { file.close(); });
}

}  // namespace LSCM
