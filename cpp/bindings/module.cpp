#include "arrays.hpp"

NB_MODULE(_core, module) {
  module.doc() = "The inner loops of prefixcode. Private: _core.pyi describes them.";
  // A Code that a program still holds at exit is no leak.
  nanobind::set_leak_warnings(false);
  prefixcode::bind_elementary(module);
  prefixcode::bind_construct(module);
  prefixcode::bind_alphabetic(module);
  prefixcode::bind_levels(module);
  prefixcode::bind_prices(module);
  prefixcode::bind_messages(module);
  prefixcode::bind_trie(module);
  prefixcode::bind_container(module);
  prefixcode::bind_blocks(module);
  prefixcode::bind_coding(module);
}
