"""One or more ways to break each line of spec/algorithms.md that computes something."""
from typing import NamedTuple


class Mutant(NamedTuple):
    item: str
    file: str
    old: str
    new: str


# These lines only name a value, start an empty list, or close a block.
COMPUTES_NOTHING = ["A1.1", "A1.9", "A2.2-3", "A2.8", "A2.21-22", "A2.27", "A2.30", "A3.1-2",
                    "A3.5", "A3.10", "A3.17", "A3.19", "A3.21-22", "A3.31-33", "A3.36", "A3.40",
                    "A3.43", "A3.45", "A3.50-51", "A3.53", "A3.62"]

BY_FILE = {
    "tuned/setup.cpp": [
        ("A1.2", "filter_size(param.capacity)", "filter_size(param.capacity) + 1"),
        ("A1.4", "sk.K_T = TSetKey(random);", ""),
        ("A1.5", "sk.K_X = KeywordKey(random);", ""),
        ("A1.5", "sk.K_Y = IdKey(random);", ""),
        ("A1.5", "sk.K_Z = BlindingKey(random);", ""),
        ("A1.6", "sk.K = lfka::key_gen(random);", "lfka::key_gen(random);"),
        ("A1.7", "sk.msk = shve::setup(random);", "shve::setup(random);"),
        ("A1.8", "Aes(key.expose())", "Aes(sk.K.expose())"),
        ("A2.25", "filter_of(param, st.batch)", "filter_of(param, 1)"),
    ],
    "blocks/bloom.cpp": [
        ("A1.3", 'Tuple("H", xtag, block)', 'Tuple("H", xtag, block / 2)'),
        ("A2.18", "hind : hinds)", "hind : std::span(hinds).first(19))"),
        ("R1", "Profile::repaired ? batch : 0", "Profile::repaired ? 0 : 0"),
    ],
    "blocks/bloom.hpp": [
        ("A2.20", "bits_[l / 8] |=", "bits_[l / 8] ="),
    ],
    "blocks/shve.cpp": [
        ("SHVE.Setup", "return MasterKey(random);", "return MasterKey(random), MasterKey();"),
        ("SHVE.Enc", "x[l], l)", "1, l)"),
        ("SHVE.Enc", "msk.encrypt(c);", ""),
        ("SHVE.KeyGen", "v[j].bit, v[j].l)", "1, v[j].l)"),
        ("SHVE.KeyGen", "s.d0 = masked(s.d0, cell)", "s.d0 = masked(K_0, cell)"),
    ],
    "blocks/lfka.cpp": [
        ("LFKA.KeyGen", "return FrequencyKey(random);",
         "return FrequencyKey(random), FrequencyKey();"),
        ("LFKA.FreqSetup", "crypto::add_mod_2_256(low, to_number(cnt));", ""),
        ("LFKA.FreqSetup", 'Tuple("f2", w, r)', 'Tuple("f2", w)'),
        ("LFKA.FreqSetup", "std::sort(C.begin(), C.end());", ""),
        ("LFKA.TokenGen", 'Tuple("f1", r, w)', 'Tuple("f1", w)'),
        ("LFKA.TokenGen", "std::sort(T.begin(), T.end());", ""),
        ("LFKA.Compare", "min_element", "max_element"),
        ("LFKA.Compare", "Delta.end() ? 0", "Delta.end() ? 1"),
        ("LFKA.Compare", "{}, &STerm::cnt", "std::less_equal(), &STerm::cnt"),
    ],
    "tuned/update.cpp": [
        ("A2.1", "const Counters& Gamma = st.Cnt;",
         "Counters Gamma; for (const Triple& t : L) Gamma[t.w] = st.Cnt[t.w];"),
        ("A2.4", "encrypt_triples(sk, L.subspan(begin, size)",
         "encrypt_triples(sk, L.subspan(begin, size - 1)"),
        ("A2.5", "w = L[i].w;", "w = L[0].w;"),
        ("A2.6-7", "st.Cnt[L[i].w];", "st.Cnt.try_emplace(L[i].w, 1).first->second;"),
        ("A2.9", "++counter", "counter++"),
        ("A2.9", "++counter", "L[i].op == Op::add ? ++counter : counter"),
        ("A2.10", "const Counters& Gamma = st.Cnt;",
         "Counters Gamma = st.Cnt; for (const Triple& t : L) Gamma[t.w] = 1;"),
        ("A2.11-12", "F.address(w, cnt[i])", "F.address(w, 1)"),
        ("A2.13-14", "F.pad(w, cnt[i])", "F.pad(w, 1)"),
        ("A2.15-16", "y * z_inverse[i]", "y"),
        ("A2.15", "crypto::invert_all(z_inverse);", ""),
        ("A2.17", "power_of_g(F.x(w) * y)", "power_of_g(F.x(w))"),
        ("A2.19", "declassified(xtag), m)", "declassified(xtag), m - 1)"),
        ("A2.23", "return random.draw<Nonce>();", "return Nonce{{1}};"),
        ("A2.24", "Gamma, r, workers", "Gamma, Nonce{}, workers"),
        ("E9", "st.triples + triples > param.capacity", "st.triples + triples >= param.capacity"),
        ("R3", "std::ranges::sort(entries, {}, &Entry::addr);", ";"),
    ],
    "tuned/search.cpp": [
        ("A3.3", "token_gen(Q, sk.K, r)", "token_gen({*Q.begin()}, sk.K, r)"),
        ("A3.8", "lfka::compare(Q,", "lfka::compare({*Q.begin()},"),
        ("A3.9", "std::erase(plan.x_terms, plan.s_term.w);", ""),
        ("A3.11", "j = range.first + row;", "j = 1 + row;"),
        ("A3.12-13", "F.address(w_1, j)", "F.address(w_1, 1)"),
        ("A3.14", "x : x_of_terms)", "x : std::span(x_of_terms).first(x_of_terms.size() / 2))"),
        ("A3.15-16", "power_of_g(z * x)", "power_of_g(x)"),
        ("A3.18", "random.shuffle(row.xtokens);", ";"),
        ("A3.35", "vBF.clear();", ""),
        ("A3.37", "reply.vBFind[j];", "reply.vBFind[0];"),
        ("A3.38", "hind <= vBF.back().l", "hind < vBF.back().l"),
        ("A3.39", ".bit = 1", ".bit = 0"),
        ("A3.41-42", "K_0[j]", "K_0[0]"),
        ("R1", "if (vBFind.filter != filter)", "if (filter == 0)"),
        ("A3.54", "row < next_row || ", ""),
        ("A3.55", "range.first + row);", "1 + row);"),
        ("A3.56", "masked(sval, pad)", "sval"),
        ("A3.57", "if (op == Op::add)", "if (op <= Op::add)"),
        ("A3.58", "IdRList.insert(leading<Id>(id_op));", ""),
        ("A3.59", "if (op == Op::del)", "if (op != Op::add)"),
        ("A3.60", "IdRList.erase(leading<Id>(id_op));", ""),
        ("A3.61", 'throw Error("the server sent a row that does not decrypt");', ""),
    ],
    "blocks/keyless.cpp": [
        ("LFKA.FreqFind", "if (std::is_eq(order))", "if (std::is_gteq(order))"),
        ("LFKA.FreqFind", "low < high;", "low + 1 < high;"),
        ("SHVE.Query", "== Cell{};", "!= Cell{{1}};"),
    ],
    "tuned/server.cpp": [
        ("A1.10", "edb.clear_cells(filter_of(param, batch));", ""),
        ("E3", "edb.clear_ecnts();", ""),
        ("A2.28", "entry : entries)", "entry : entries.first(1))"),
        ("A2.29", "edb.put(entry, batch)", "edb.put(entry, 1)"),
        ("A3.6", "freq_find(request.T,", "freq_find(std::span(request.T).first(1),"),
        ("A3.23", "j = begin; j < end;", "j = begin + 1; j < end;"),
        ("A3.24", "edb.find(row.saddr)", "edb.find(request.rows[0].saddr)"),
        ("A3.25", "xtoken : row.xtokens)",
         "xtoken : std::span(row.xtokens).first(row.xtokens.size() / 2))"),
        ("A3.26", "power(xtoken, alpha)", "power(row.xtokens[0], alpha)"),
        ("A3.27", "crypto::power(xtoken, alpha)", "xtoken"),
        ("A3.28", "of_xtag.begin(), of_xtag.end()", "of_xtag.begin() + 1, of_xtag.end()"),
        ("A3.29", "hash_positions(xtag, m)", "hash_positions(xtag, m - 1)"),
        ("A3.30", "hinds.erase(std::unique(hinds.begin(), hinds.end()), hinds.end());", ""),
        ("A3.46", "std::uint32_t j = 0;", "std::uint32_t j = 1;"),
        ("A3.47", "rest.first(sBF.S.size())", "rest.first(0)"),
        ("A3.47", "rest = rest.subspan(sBF.S.size());", ""),
        ("A3.48", "if (res) ", ""),
        ("A3.49", "{j, stored[j].val}", "{j, stored[0].val}"),
    ],
    "party/owner.cpp": [
        ("A1.11", "send_filter(link, sk, param, st, Workers());", ""),
        ("A2.26", "send_counts(link, update.C);", ""),
    ],
    "party/upload.cpp": [
        ("A2.31", "filter_of(next_.param, next_.batch)", "filter_of(next_.param, 1)"),
    ],
    "party/user.cpp": [
        ("A3.4", "state = *newer;", ""),
        ("A3.20", ".first = begin + 1", ".first = 1"),
        ("A3.44", "round_3(sk, state.param,", "round_3(sk, {},"),
    ],
    "party/session.cpp": [
        ("A3.7", "return scheme::answer_round_1(*database_, tokens);",
         "return scheme::Frequencies{};"),
        ("A3.34", "answer_round_2(*database_, state.param,", "answer_round_2(*database_, {},"),
        ("A3.52", "return scheme::answer_round_3(*database_, state.param, probes, rows);",
         "return scheme::Matches{};"),
    ],
}

MUTANTS = [Mutant(item, file, old, new)
           for file, changes in BY_FILE.items() for item, old, new in changes]
