"""The owner and the user of Algorithms 1 to 3. Each returns its intermediate values."""

import primitives as p
import wire
from group import ORDER, base_power, scalar_bytes

ADD, DEL = 1, 0


def require(holds, fault):
    """Each rule of "What a client must reject" in wire.md goes through here, or wire.decode."""
    if not holds:
        raise ValueError(fault)


class Client:
    def __init__(self, channel, draw, bound=None):
        """channel(frame) gives the reply's frame, and draw(n) gives n random bytes.

        With a bound on the number of keywords, the counters are padded (R4).
        """
        self.channel, self.draw, self.bound = channel, draw, bound

    def _ask(self, expected, *request):
        name, *fields = wire.decode(self.channel(wire.encode(*request)))
        require(name in expected, "a reply of the wrong type")
        return name, fields

    def _send_list(self, name, items):
        size = wire.ITEMS_PER_FRAME[name]
        for start in range(0, len(items), size):
            self._ask(["Ok"], name, items[start:start + size])

    def _addr(self, w, c):
        return p.prf(self.sk["K_T"], p.pack("addr", w, c))

    def _pad(self, w, c):
        return p.prf(self.sk["K_T"], p.pack("pad", w, c))[:17]

    def _x(self, w):
        return p.scalar(self.sk["K_X"], p.pack("x", w))

    def _z(self, w, c):
        return p.scalar(self.sk["K_Z"], p.pack("z", w, c))

    def _filter_key(self, f):
        return self.sk["msk"] if self.paper else p.prf(self.sk["msk"], p.pack("filter", f))

    def _length_of_c(self):
        if self.bound is None:
            return len(self.counters)
        return min(sum(self.counters.values()), self.bound)

    def setup(self, profile, capacity):
        self.vault = self.draw(16)
        self.sk = {name: self.draw(32) for name in ("K_T", "K_X", "K_Y", "K_Z", "K", "msk")}
        self.paper, self.capacity = profile == wire.PAPER, capacity
        self.parameters = (self.vault, profile, capacity)
        self.counters, self.batch, self.heard_batch = {}, 0, 0
        self.bits = bytearray(p.filter_size(capacity) if self.paper else 0)
        self._ask(["Ok"], "Setup", self.parameters)
        self._send_list("Cells", p.shve_enc(self._filter_key(0), self.bits))
        self._ask(["Ok"], "Commit")
        return {"vault": self.vault, **self.sk}

    def update(self, triples):
        if self.paper and sum(self.counters.values()) + len(triples) > self.capacity:
            raise ValueError("the batch exceeds the capacity")
        if self.bound is not None and len({*self.counters, *(t[2] for t in triples)}) > self.bound:
            raise ValueError("the batch takes the keywords past the bound")
        self.batch += 1
        if not self.paper:
            self.bits = bytearray(p.filter_size(len(triples)))
        values = [self._index(*triple) for triple in triples]
        entries = [(v["addr"], v["val"], p.little(v["alpha"])) for v in values]
        r, key = self.draw(16), self.sk["K"]
        counters = [
            {"w": w.decode(), "cnt": c, "F_1": p.f1(key, r, w), "F_2": p.f2(key, w, r),
             "ecnt": p.encrypt_count(key, r, w, c)}
            for w, c in sorted(self.counters.items())]
        dummies = [p.dummy(key, r, i) for i in range(len(counters), self._length_of_c())]
        f = 0 if self.paper else self.batch
        self._ask(["Ok"], "Begin", self.batch, len(entries), len(counters) + len(dummies), r)
        self._send_list("Entries", entries if self.paper else sorted(entries))
        self._send_list("Counts", sorted([c["ecnt"] for c in counters] + dummies))
        self._send_list("Cells", p.shve_enc(self._filter_key(f), self.bits))
        self._ask(["Ok"], "Commit")
        return {"r": r, "filter": f, "m": len(self.bits), "filter_key": self._filter_key(f),
                "triples": values, "counters": counters,
                **({} if self.bound is None else {"dummies": dummies})}

    def _index(self, op, doc, w):
        """A2.5 to A2.21."""
        c = self.counters[w] = self.counters.get(w, 0) + 1
        plain, pad = doc + bytes([op]), self._pad(w, c)
        x, y, z = self._x(w), p.scalar(self.sk["K_Y"], p.pack("y", plain)), self._z(w, c)
        xtag = base_power(x * y % ORDER)
        hinds = p.hinds(xtag, len(self.bits))
        for hind in hinds:
            self.bits[hind] = 1
        return {"cnt": c, "addr": self._addr(w, c), "pad": pad, "val": p.xor(plain, pad),
                "X": scalar_bytes(x), "Y": scalar_bytes(y), "Z": scalar_bytes(z),
                "alpha": scalar_bytes(y * pow(z, -1, ORDER) % ORDER), "xtag": xtag, "hinds": hinds}

    def search(self, words):
        words, key = sorted(set(words)), self.sk["K"]
        if not 1 <= len(words) <= wire.MAX_WORDS:
            raise ValueError("a query has 1 to 64 keywords")
        name, r = "State", self._nonce()
        while name == "State":
            tokens = sorted(p.f1(key, r, w) for w in words)
            name, reply = self._ask(["Frequencies", "State"], "Tokens", r, tokens)
            if name == "State":
                require(reply[2] > self.heard_batch, "a restart that does not advance")
                r = self._adopt(reply)
        counts = [(p.decrypt_count(key, r, w, dict(reply[0])), w) for w in words]
        require(max(counts)[0] < 2**64, "a count of 2^64 or more")
        count, sterm = self._choose(counts)
        require(count <= sum(self.counters.values()), "a count above the index's entries")
        xterms = [w for w in words if w != sterm]
        size, rows, answer = wire.rows_per_frame(len(xterms)), [], set()
        for first in range(1, count + 1, size):
            rows += self._frame(sterm, xterms, range(first, min(first + size, count + 1)), answer)
        return {"T": tokens, "s_term": sterm.decode(), "cnt": count, "rows": rows,
                "answer": sorted(answer)}

    def _nonce(self):
        return self._adopt(self._ask(["State"], "Hello", self.vault)[1])

    def _adopt(self, state):
        """Returns the r of a State."""
        require(state[0] == self.parameters, "the state of another index")
        self.heard_batch, self.r = state[2], state[5]
        return self.r

    def _choose(self, counts):
        """Of equally rare keywords, the vectors take the first."""
        return min(counts)

    def _frame(self, sterm, xterms, numbers, answer):
        """The user's part of A3.10 to A3.62."""
        rows = []
        for j in numbers:
            xtokens = [base_power(self._z(sterm, j) * self._x(w) % ORDER) for w in xterms]
            p.shuffle(xtokens, self.draw)
            rows.append((self._addr(sterm, j), xtokens))
        _, [positions] = self._ask(["Positions"], "Rows", rows)
        require(len(positions) == len(rows), "the wrong number of rows")
        require(all(p.ascending(s) for _, s in positions), "positions that do not ascend")
        probes = [p.shve_keygen(self._filter_key(f), s, self.draw) for f, s in positions]
        _, [matches] = self._ask(["Matches"], "Probes", probes)
        require(p.ascending([i for i, _ in matches]), "match indices that do not ascend")
        for i, sval in matches:
            require(i < len(rows), "an index outside the frame")
            plain = p.xor(sval, self._pad(sterm, numbers[0] + i))
            require(plain[16] in (ADD, DEL), "an op other than 0 or 1")
            (answer.add if plain[16] == ADD else answer.discard)(plain[:16])
        return [{"saddr": saddr, "xtokens": xtokens, "filter": f, "S": s, "d0": d0, "d1": d1}
                for (saddr, xtokens), (f, _), (d0, d1, s) in zip(rows, positions, probes)]
