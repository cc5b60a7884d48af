#pragma once

#include <memory>
#include <utility>

#include "LSCM_Views.hpp"

namespace LSCM::Details {

struct Access {
  template <class Public>
  static const auto& data(const Public& object) {
    return object.data_;
  }
  template <class Public>
  static auto& edit(Public& object) {
    return object.edit();
  }
  template <class Public, class Data>
  static Public make(std::shared_ptr<Data> data) {
    return Public(std::move(data));
  }
};

}  // namespace LSCM::Details
