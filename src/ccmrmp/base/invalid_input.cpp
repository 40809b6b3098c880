#include "ccmrmp/base/invalid_input.hpp"

#include <locale>
#include <sstream>

namespace ccmrmp {

std::string Printable::joined(std::initializer_list<Printable> parts) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  for (const Printable& part : parts) part.print_(text, part.value_);
  return text.str();
}

}  // namespace ccmrmp
