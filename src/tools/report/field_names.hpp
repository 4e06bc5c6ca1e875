#pragma once

#include "scheme/wire/message.hpp"

namespace espcks::audit {

struct FieldName {
  std::string_view field;
  std::string_view line = "wire.md";
};

using FieldNames = std::array<FieldName, 8>;

// GCC 16 stops with an internal error if the template below is initialised with empty braces.
inline constexpr FieldNames kNoFields{};

/// A record's fields in wire order, each with the line of the manual that gives it.
template <class Record>
inline constexpr FieldNames kFields = kNoFields;

template <>
inline constexpr FieldNames kFields<scheme::Parameters>{{{"vault id"}, {"profile"}, {"capacity"}}};
template <>
inline constexpr FieldNames kFields<wire::Hello>{{{"vault id"}}};
template <>
inline constexpr FieldNames kFields<wire::State>{
    {{}, {"in service"}, {"batch"}, {"entries"}, {"keywords"}, {"r"}, {"claimed"}, {"claim"}}};
template <>
inline constexpr FieldNames kFields<wire::Refusal>{{{"reason"}, {"text"}}};
template <>
inline constexpr FieldNames kFields<wire::Begin>{
    {{"batch", "A2.26"}, {"triples", "A2.26"}, {"keywords", "A2.1"}, {"r", "A2.23"}}};
template <>
inline constexpr FieldNames kFields<wire::Entries>{{{"entries", "A2.26"}}};
template <>
inline constexpr FieldNames kFields<scheme::Entry>{
    {{"addr", "A2.11"}, {"val", "A2.13"}, {"alpha", "A2.15"}}};
template <>
inline constexpr FieldNames kFields<wire::Counts>{{{"ecnt", "A2.24"}}};
template <>
inline constexpr FieldNames kFields<wire::Cells>{{{"cell", "A2.25"}}};
template <>
inline constexpr FieldNames kFields<scheme::Tokens>{{{"r", "A3.4"}, {"ftoken", "A3.3"}}};
template <>
inline constexpr FieldNames kFields<scheme::Frequencies>{{{"pairs", "A3.6"}}};
template <>
inline constexpr FieldNames kFields<scheme::Frequency>{{{"ftoken", "A3.6"}, {"ecnt", "A3.6"}}};
template <>
inline constexpr FieldNames kFields<scheme::Rows>{{{"rows", "A3.11"}}};
template <>
inline constexpr FieldNames kFields<scheme::Row>{{{"saddr", "A3.12"}, {"xtoken", "A3.15"}}};
template <>
inline constexpr FieldNames kFields<scheme::Positions>{{{"rows", "A3.34"}}};
template <>
inline constexpr FieldNames kFields<scheme::RowPositions>{
    {{"filter", "A3.24"}, {"position", "A3.29"}}};
template <>
inline constexpr FieldNames kFields<scheme::Probes>{{{"probes", "A3.42"}}};
template <>
inline constexpr FieldNames kFields<scheme::Probe>{
    {{"d0", "A3.41"}, {"d1", "A3.41"}, {"S", "A3.38"}}};
template <>
inline constexpr FieldNames kFields<scheme::Matches>{{{"matches", "A3.47"}}};
template <>
inline constexpr FieldNames kFields<scheme::Match>{{{"row", "A3.49"}, {"sval", "A3.49"}}};
template <>
inline constexpr FieldNames kFields<wire::Bits>{{{"bits"}}};
template <>
inline constexpr FieldNames kFields<wire::PieceName>{{{"part"}, {"id"}, {"index"}}};
template <>
inline constexpr FieldNames kFields<wire::Piece>{{{}, {"is last"}, {"bytes"}}};
template <>
inline constexpr FieldNames kFields<wire::Pieces>{{{"pieces"}}};
template <>
inline constexpr FieldNames kFields<wire::Fetch>{{{"names"}}};
template <>
inline constexpr FieldNames kFields<wire::Switch>{{{"old vault id"}, {"batch"}}};

}  // namespace espcks::audit
