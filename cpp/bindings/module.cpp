#include "arrays.hpp"

NB_MODULE(_core, module) {
  module.doc() = "The inner loops of prefixcode. Private: _core.pyi describes them.";
  prefixcode::bind_construct(module);
  prefixcode::bind_trie(module);
  prefixcode::bind_coding(module);
}
