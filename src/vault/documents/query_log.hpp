#pragma once

#include <string>
#include <string_view>

namespace espcks::documents {

struct QueryLog {
  std::string queries;  // one a line
  std::string reading;  // which part of the file they are, in words, unless they are all of it
};

/// Takes the queries out of a log in JSON, or with a header, ids or times. Throws if it has those
/// and the queries cannot be told from them, or as soon as it has more than `most_queries`. See
/// "Query logs" in spec/audit.md.
QueryLog read_query_log(std::string_view utf8, std::size_t most_queries);

}  // namespace espcks::documents
