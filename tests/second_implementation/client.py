"""The owner and the user of Algorithms 1 to 3. Each returns its intermediate values."""

import primitives as p
import wire
from group import ORDER, base_power, scalar_bytes

ADD, DEL = 1, 0


class Client:
    def __init__(self, channel, draw):
        """channel(frame) gives the reply's frame, and draw(n) gives n random bytes."""
        self.channel, self.draw = channel, draw

    def _ask(self, expected, *request):
        name, *fields = wire.decode(self.channel(wire.encode(*request)))
        if name not in expected:
            raise ValueError(f"{request[0]} was answered with {name}")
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

    def setup(self, profile, capacity):
        self.vault = self.draw(16)
        self.sk = {name: self.draw(32) for name in ("K_T", "K_X", "K_Y", "K_Z", "K", "msk")}
        self.paper, self.capacity = profile == wire.PAPER, capacity
        self.counters, self.batch = {}, 0
        self.bits = bytearray(p.filter_size(capacity) if self.paper else 0)
        self._ask(["Ok"], "Setup", (self.vault, profile, capacity))
        self._send_list("Cells", p.shve_enc(self._filter_key(0), self.bits))
        self._ask(["Ok"], "Commit")
        return {"vault": self.vault, **self.sk}

    def update(self, triples):
        if self.paper and sum(self.counters.values()) + len(triples) > self.capacity:
            raise ValueError("the batch exceeds the capacity")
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
        f = 0 if self.paper else self.batch
        self._ask(["Ok"], "Begin", self.batch, len(entries), len(counters), r)
        self._send_list("Entries", entries if self.paper else sorted(entries))
        self._send_list("Counts", sorted(c["ecnt"] for c in counters))
        self._send_list("Cells", p.shve_enc(self._filter_key(f), self.bits))
        self._ask(["Ok"], "Commit")
        return {"r": r, "filter": f, "m": len(self.bits), "filter_key": self._filter_key(f),
                "triples": values, "counters": counters}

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
            r = self.r = reply[5] if name == "State" else r
        delta = dict(reply[0])
        count, sterm = self._choose([(p.decrypt_count(key, r, w, delta), w) for w in words])
        xterms = [w for w in words if w != sterm]
        size, rows, answer = wire.rows_per_frame(len(xterms)), [], set()
        for first in range(1, count + 1, size):
            rows += self._frame(sterm, xterms, range(first, min(first + size, count + 1)), answer)
        return {"T": tokens, "s_term": sterm.decode(), "cnt": count, "rows": rows,
                "answer": sorted(answer)}

    def _nonce(self):
        return self._ask(["State"], "Hello", self.vault)[1][5]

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
        if len(positions) != len(rows) or not all(p.ascending(s) for _, s in positions):
            raise ValueError("bad positions")
        probes = [p.shve_keygen(self._filter_key(f), s, self.draw) for f, s in positions]
        _, [matches] = self._ask(["Matches"], "Probes", probes)
        if not p.ascending([i for i, _ in matches] + [len(rows)]):
            raise ValueError("bad row indices")
        for i, sval in matches:
            plain = p.xor(sval, self._pad(sterm, numbers[i]))
            if plain[16] == ADD:
                answer.add(plain[:16])
            elif plain[16] == DEL:
                answer.discard(plain[:16])
            else:
                raise ValueError("bad op")
        return [{"saddr": saddr, "xtokens": xtokens, "filter": f, "S": s, "d0": d0, "d1": d1}
                for (saddr, xtokens), (f, _), (d0, d1, s) in zip(rows, positions, probes)]
