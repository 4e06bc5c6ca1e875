#include <istream>

#include "leakage/trace/json_line.hpp"
#include "leakage/trace/json_text.hpp"
#include "scheme/party/session.hpp"
#include "scheme/store/memory_store.hpp"
#include "tools/driver/driver.hpp"

namespace espcks::audit {
namespace {

Bytes request_in(std::string_view line) {
  const nlohmann::json object = parse_line(line);
  if (!object.is_object()) throw Error(R"(it is not one JSON object, such as {"request":"0102"})");
  return from_hex(text_field(object, "request"));
}

}  // namespace

void serve_as_driver(std::istream& input, const std::function<void(std::string_view)>& print,
                     const Workers& workers) {
  store::MemoryStore store;
  party::Session session(store, party::Role::owner, workers);
  std::vector<char> line(kMaxDriverLineBytes + 1);
  for (std::size_t number = 1; input.peek() != std::istream::traits_type::eof(); ++number) {
    Bytes request;
    try {
      if (!input.getline(line.data(), std::ssize(line)))
        throw Error(concat("it is past the limit of ", kMaxDriverLineBytes, " bytes"));
      const auto length = static_cast<std::size_t>(input.gcount()) - (input.eof() ? 0 : 1);
      if (trimmed({line.data(), length}).empty()) continue;
      request = request_in({line.data(), length});
    } catch (const Error& error) {
      throw Error(concat("line ", number, ": ", error.what()));
    }
    print(JsonText::object({{"reply", JsonText::hex(session.exchange(request))}}).line());
  }
}

}  // namespace espcks::audit
