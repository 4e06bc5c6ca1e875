#include "tools/report/lines.hpp"

#include <algorithm>
#include <array>

namespace espcks::audit {
namespace {

constexpr auto kLines = std::to_array<Line>({
    {"A1.1", "Cnt and TSet start empty"},
    {"A1.2", "BF = m zero bits", "m", "E9, R1"},
    {"A1.3", "fix the hash functions H_1 to H_k", "k"},
    {"A1.4", "draw K_T", "K_T"},
    {"A1.5", "draw K_X, K_Y and K_Z", "K_X K_Y K_Z"},
    {"A1.6", "K = LFKA.KeyGen()", "K"},
    {"A1.7", "msk = SHVE.Setup()", "msk"},
    {"A1.8", "xtagBF = SHVE.Enc(msk, BF)", "xtagBF", "R1"},
    {"A1.9", "sk = the six keys, st = (Cnt, BF)", "", "E9"},
    {"A1.10", "EDB = (TSet, xtagBF)"},
    {"A1.11", "send EDB"},

    {"A2.1", "Gamma = Cnt", "", "E1"},
    {"A2.2", "C and the three lists start empty"},
    {"A2.3", "take sk and st"},
    {"A2.4", "for i = 1 to L.size", "i", "", "A2.22"},
    {"A2.5", "  (op, id, w) = L[i]", "op id w"},
    {"A2.6", "  if w has no counter"},
    {"A2.7", "    Cnt[w] = 0"},
    {"A2.8", "  end if"},
    {"A2.9", "  c = Cnt[w] = Cnt[w] + 1", "c"},
    {"A2.10", "  Gamma[w] = c"},
    {"A2.11", "  addr = F(K_T, w||c||0)", "addr", "E7"},
    {"A2.12", "  addr joins addrList"},
    {"A2.13", "  val = (id||op) xor F(K_T, w||c||1)", "val", "E6"},
    {"A2.14", "  val joins valList"},
    {"A2.15", "  alpha = F_p(K_Y, id||op) / F_p(K_Z, w||c)", "alpha"},
    {"A2.16", "  alpha joins alphaList"},
    {"A2.17", "  xtag = g^(F_p(K_X, w) * F_p(K_Y, id||op))", "xtag"},
    {"A2.18", "  for t = 1 to k", "t", "E10", "A2.21"},
    {"A2.19", "    hind = H_t(xtag)", "hind"},
    {"A2.20", "    BF[hind] = 1"},
    {"A2.21", "  end for"},
    {"A2.22", "end for"},
    {"A2.23", "draw r", "r", "E4"},
    {"A2.24", "C = LFKA.FreqSetup(Gamma, r)", "C", "E2"},
    {"A2.25", "xtagBF = SHVE.Enc(msk, BF)", "xtagBF", "R1"},
    {"A2.26", "send r, the three lists, C and xtagBF", "", "R3"},
    {"A2.27", "take TSet"},
    {"A2.28", "for i = 1 to addrList.size", "i", "", "A2.30"},
    {"A2.29", "  TSet[addr_i] = (val_i, alpha_i)"},
    {"A2.30", "end for"},
    {"A2.31", "EDB = (TSet, xtagBF); keep C and r", "", "E3"},

    {"A3.1", "T starts empty"},
    {"A3.2", "take sk"},
    {"A3.3", "T = LFKA.TokenGen(Q, K, r)", "T"},
    {"A3.4", "send T"},
    {"A3.5", "Delta starts empty"},
    {"A3.6", "Delta = LFKA.FreqFind(T, C)", "Delta", "E8"},
    {"A3.7", "send Delta"},
    {"A3.8", "(w_s, cnt) = LFKA.Compare(Delta, K, r)", "w_s cnt"},
    {"A3.9", "w_s moves to the front of Q", "w_1"},
    {"A3.10", "saddrList and xtokenList start empty"},
    {"A3.11", "for j = 1 to cnt", "j", "", "A3.19"},
    {"A3.12", "  saddr = F(K_T, w_1||j||0)", "saddr", "E5"},
    {"A3.13", "  saddr joins saddrList"},
    {"A3.14", "  for i = 2 to n", "i w_i", "", "A3.17"},
    {"A3.15", "    xtoken = g^(F_p(K_Z, w_1||j) * F_p(K_X, w_i))", "xtoken"},
    {"A3.16", "    xtoken joins xtokenList[j]"},
    {"A3.17", "  end for"},
    {"A3.18", "  shuffle xtokenList[j]", "xtokens"},
    {"A3.19", "end for"},
    {"A3.20", "send saddrList and xtokenList"},
    {"A3.21", "take TSet and xtagBF"},
    {"A3.22", "each vBFind[j] starts empty"},
    {"A3.23", "for j = 1 to saddrList.size", "j", "", "A3.33"},
    {"A3.24", "  (sval, alpha) = TSet[saddr_j], of filter f", "sval alpha f", "R1"},
    {"A3.25", "  for i = 2 to n", "i", "", "A3.32"},
    {"A3.26", "    xtoken = xtokenList[j][i - 1]", "xtoken"},
    {"A3.27", "    xtag = xtoken^alpha", "xtag"},
    {"A3.28", "    for t = 1 to k", "t", "", "A3.31"},
    {"A3.29", "      hind = H_t(xtag)", "hind"},
    {"A3.30", "      hind joins the set vBFind[j]", "", "E10"},
    {"A3.31", "    end for"},
    {"A3.32", "  end for"},
    {"A3.33", "end for"},
    {"A3.34", "send vBFind"},
    {"A3.35", "each vBF[j] starts as wildcards"},
    {"A3.36", "sBFList starts empty"},
    {"A3.37", "for j = 1 to cnt", "j", "", "A3.43"},
    {"A3.38", "  for each hind in vBFind[j]", "hind", "", "A3.40"},
    {"A3.39", "    vBF[j][hind] = 1"},
    {"A3.40", "  end for"},
    {"A3.41", "  sBF_j = SHVE.KeyGen(msk, vBF[j])", "d0 d1 S K_0", "R1"},
    {"A3.42", "  sBF_j joins sBFList"},
    {"A3.43", "end for"},
    {"A3.44", "send sBFList"},
    {"A3.45", "sRList starts empty"},
    {"A3.46", "for j = 1 to sBFList.size", "j", "", "A3.51"},
    {"A3.47", "  res = SHVE.Query(sBF_j, xtagBF)", "res K_0_prime"},
    {"A3.48", "  if res is true"},
    {"A3.49", "    (j, sval_j) joins sRList"},
    {"A3.50", "  end if"},
    {"A3.51", "end for"},
    {"A3.52", "send sRList"},
    {"A3.53", "IdRList starts empty"},
    {"A3.54", "for i = 1 to sRList.size", "i", "", "A3.62"},
    {"A3.55", "  (j, sval) = sRList[i]", "j sval"},
    {"A3.56", "  (id, op) = sval xor F(K_T, w_1||j||1)", "id op"},
    {"A3.57", "  if op is add"},
    {"A3.58", "    id joins IdRList"},
    {"A3.59", "  else if op is del"},
    {"A3.60", "    id leaves IdRList"},
    {"A3.61", "  end if"},
    {"A3.62", "end for", "IdRList"},
});

/// Each party, and the line from which it has its turn.
constexpr auto kTurns =
    std::to_array<std::pair<std::string_view, std::string_view>>({{"owner", "A1.1"},
                                                                  {"server", "A2.27"},
                                                                  {"user", "A3.1"},
                                                                  {"server", "A3.5"},
                                                                  {"user", "A3.8"},
                                                                  {"server", "A3.21"},
                                                                  {"user", "A3.35"},
                                                                  {"server", "A3.45"},
                                                                  {"user", "A3.53"}});

constexpr auto kCodes = std::to_array<std::pair<std::string_view, std::string_view>>({
    {"E1", "As printed, Gamma has only this batch's keywords, and C would lose the others."},
    {"E2",
     "The sum in ecnt is taken in its low half, so no carry changes the half that is looked up."},
    {"E3", "As printed, the server never stores C."},
    {"E4", "r is public and stored with C, so a user need not ask the owner for it."},
    {"E5", "As printed, this address uses F_p, and that of A2.11 uses F."},
    {"E6", "The pad is as long as id||op."},
    {"E7", "In every || each item carries its length, and each use has a label."},
    {"E8", "A keyword that is not in C has the count 0. C and T are sorted."},
    {"E9",
     "BF is part of st. It has 28.8 bits for each triple of a capacity, and for at least 64."},
    {"E10",
     "A2.18 gets a loop variable of its own, and two slips in names and indices are mended."},
    {"F1",
     "Equal bits give equal cells, so the server reads the filter and tests each x-term alone."},
    {"F2", "The server sees which later update sets the bits of a cross-tag that it has kept."},
    {"F3", "Deleting part of a document, or using an id again, gives wrong answers."},
    {"F4", "Round 1 shows which keywords repeat, and how many were never added."},
    {"F5", "Equal cross-tags show one x-term tested on one document, under any s-term."},
    {"F6", "The rows of deleted documents are seen to match."},
    {"F7", "The lists' lengths show a batch's size, the vocabulary's, and a query's."},
    {"F8", "The Bloom filter errs now and then, so a row can match that should not."},
    {"F9", "Entries are sent in the order of L. That is a leak only if a batch has one timestamp."},
    {"R1",
     "Under repaired, batch f has its own filter and key FILTERKEY(f). As printed, f is always 0."},
    {"R2", "Under repaired, each version of a document has an id of its own, which closes F3."},
    {"R3",
     "Under repaired, entries are sorted by address. The order of L would show each row's "
     "document."},
    {"R4", "With --pad-counters, dummies fill C, so that its length does not show a new keyword."},
});

}  // namespace

std::string_view Line::party() const {
  std::string_view current;
  for (const auto& [party, from] : kTurns) {
    if (find_line(from) <= this) current = party;
  }
  return current;
}

const Line* find_line(std::string_view name) {
  const auto* line = std::ranges::find(kLines, name, &Line::name);
  return line == kLines.end() ? nullptr : line;
}

std::string_view meaning_of_code(std::string_view code) {
  const auto* found =
      std::ranges::find(kCodes, code, [](const auto& known) { return known.first; });
  return found == kCodes.end() ? "" : found->second;
}

}  // namespace espcks::audit
