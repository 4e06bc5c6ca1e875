(* Algorithms 1 to 3 of spec/algorithms.md, for both profiles, over ideal primitives. *)
From Coq Require Export Arith Bool List.
Export ListNotations.

Definition keyword := nat.
Inductive operation := add | del.
Record triple := Triple { op : operation; id : nat; word : keyword }.
(* With a bound on the number of keywords, `repaired` pads its counters [R4]. *)
Inductive profile := paper | repaired (bound : option nat).

(* The primitives are ideal: an output is the term that names how it was made, so two outputs are
   equal only if their inputs are [E7]. r stands for the number of the batch that drew it. *)
Inductive value :=
| Addr (w : keyword) (c : nat)                     (* ADDR(w, c) *)
| Val (t : triple) (c : nat)                       (* id‖op XOR PAD(w, c) [E6] *)
| Alpha (t : triple) (c : nat)                     (* Y(id, op) / Z(w, c) *)
| Xtoken (w_1 : keyword) (j : nat) (w_i : keyword) (* g^(Z(w_1, j) · X(w_i)) *)
| Xtag (t : triple)                                (* g^(X(w) · Y(id, op)) *)
| Nonce (r : nat)
| Prefix (r : nat) (w : keyword)                   (* the prefix of F_1(r, w) *)
| Low (r : nat) (w : keyword)                      (* its low half *)
| Ecnt (r : nat) (w : keyword) (cnt : nat)         (* that, plus F_2(w, r), plus cnt *)
| Hidden (r : nat) (w : keyword) (cnt : nat)       (* F_2(w, r) plus cnt *)
| Dummy (r i : nat) (is_prefix : bool)             (* one half of DUMMY(r, i) [R4] *)
| Cell (f : nat) (b : bool) (l : nat)              (* CELL(FILTERKEY(f), b, l) *)
| D0 (time j : nat)                                (* Three values under the K_0 that is drawn *)
| D1 (time j : nat)                                (* for row j of the search at that time. *)
| K_0' (time j : nat)
| Junk.                                            (* from values that do not belong together *)

Definition triple_eq_dec (a b : triple) : {a = b} + {a <> b}.
Proof. decide equality; try apply Nat.eq_dec; decide equality. Defined.

Definition value_eq_dec (a b : value) : {a = b} + {a <> b}.
Proof. decide equality; auto using Nat.eq_dec, bool_dec, triple_eq_dec. Defined.

Definition same (a b : value) : bool := if value_eq_dec a b then true else false.
Definition mem (x : nat) (xs : list nat) : bool := existsb (Nat.eqb x) xs.
Definition assign {A} (f : nat -> A) x y := fun x' => if x' =? x then y else f x'.

(* The equations that relate terms. Algebra.v has the arithmetic behind each. *)
Definition power (xtoken alpha : value) : value :=
  match xtoken, alpha with
  | Xtoken w_1 j w_i, Alpha t c =>
      if (w_1 =? word t) && (j =? c) then Xtag (Triple (op t) (id t) w_i) else Junk
  | _, _ => Junk
  end.

Definition minus (ecnt low : value) : value :=
  match ecnt with
  | Ecnt r w cnt => if same low (Low r w) then Hidden r w cnt else Junk
  | _ => Junk
  end.

Definition minus_F_2 (r : nat) (w : keyword) (hidden : value) : nat :=
  match hidden with
  | Hidden r' w' cnt => if (r =? r') && (w =? w') then cnt else 0
  | _ => 0
  end.

Definition unpad (w : keyword) (j : nat) (sval : value) : option triple :=
  match sval with
  | Val t c => if (w =? word t) && (j =? c) then Some t else None
  | _ => None
  end.

(* The filter's public parameters. H gives a tag's positions in a filter of m bits [A1.3]. It is
   arbitrary, so false positives occur in the model as they do in the code. *)
Record bloom := { size : nat -> nat; capacity : nat; H : value -> nat -> list nat }.

Record entry := Entry { addr : value; val : value; alpha : value }.

Record owner := {
  batches : nat; triples_so_far : nat; Cnt : keyword -> nat; vocabulary : list keyword; BF : list nat }.

Record upload := {
  number : nat;
  entries : list entry;
  C : list (value * value);  (* each ecnt's prefix and low half [E2] *)
  xtagBF : list value }.

Record server := { TSet : list (entry * nat); current : upload; filters : nat -> list value }.

Record probe := { d0 : value; d1 : value; masks : list (nat * value) }.

(* What passes between user and server for one row, and what the server computes for it. *)
Record exchange := {
  row : nat; saddr : value; xtokens : list value; found : entry; filter_number : nat;
  xtags : list (value * list nat); sBF : probe; opened : value; res : bool }.

Section Algorithms.
Variables (B : bloom) (p : profile).

(* [R1] [E9] *)
Definition filter_of (batch : nat) := match p with paper => 0 | repaired _ => batch end.
Definition bits_for (triples : nat) :=
  size B match p with paper => capacity B | repaired _ => triples end.

(* [SHVE.Enc] A filter is the list of its set bits. *)
Definition shve_enc (f m : nat) (x : list nat) := map (fun l => Cell f (mem l x) l) (seq 0 m).

(* [SHVE.KeyGen] [A3.35-40] `masks` has S, and the cells that d0 mixes with K_0. *)
Definition shve_key_gen (f time j : nat) (S : list nat) :=
  {| d0 := D0 time j; d1 := D1 time j; masks := map (fun l => (l, Cell f true l)) S |}.

(* [SHVE.Query] *)
Definition shve_query (s : probe) (c : list value) :=
  forallb (fun '(l, mask) => same (nth l c Junk) mask) (masks s).

(* [A1.1-2] [A1.8-11] The keys of [A1.4-7], [LFKA.KeyGen] and [SHVE.Setup] are implicit. *)
Definition setup : owner * server :=
  let cells := match p with paper => shve_enc 0 (bits_for 0) [] | repaired _ => [] end in
  ({| batches := 0; triples_so_far := 0; Cnt := fun _ => 0; vocabulary := []; BF := [] |},
   {| TSet := []; current := {| number := 0; entries := []; C := []; xtagBF := cells |};
      filters := assign (fun _ => []) 0 cells |}).

(* [A2.2-5] *)
Fixpoint index (Cnt : keyword -> nat) (L : list triple) : (keyword -> nat) * list entry :=
  match L with
  | [] => (Cnt, [])
  | t :: rest =>
      let c := S (Cnt (word t)) in                               (* [A2.6-10] *)
      let e := Entry (Addr (word t) c) (Val t c) (Alpha t c) in  (* [A2.11-16] *)
      let later := index (assign Cnt (word t) c) rest in
      (fst later, e :: snd later)                                (* [A2.22] *)
  end.

(* [A2.17-21] *)
Definition bits_of (m : nat) (L : list triple) := flat_map (fun t => H B (Xtag t) m) L.

(* [LFKA.FreqSetup] *)
Definition freq_setup (r : nat) (st : owner) :=
  map (fun w => (Prefix r w, Ecnt r w (Cnt st w))) (vocabulary st).

(* [R4] The model does not refuse an update past the bound. Its C then has no dummy. *)
Definition padded_length (triples : nat) :=
  match p with repaired (Some bound) => min triples bound | _ => 0 end.

Definition dummies (r : nat) (st : owner) :=
  let counters := length (vocabulary st) in
  map (fun i => (Dummy r i true, Dummy r i false))
      (seq counters (padded_length (triples_so_far st) - counters)).

Definition update (st : owner) (L : list triple) : owner * upload :=
  let r := S (batches st) in                                     (* [A2.23] [E4] *)
  let m := bits_for (length L) in
  let indexed := index (Cnt st) L in
  let st := {| batches := r; triples_so_far := triples_so_far st + length L; Cnt := fst indexed;
               vocabulary := nodup Nat.eq_dec (vocabulary st ++ map word L);  (* [A2.1] [E1] *)
               BF := match p with paper => BF st | repaired _ => [] end ++ bits_of m L |} in
  (st, {| number := r; entries := snd indexed;
          C := freq_setup r st ++ dummies r st;                               (* [A2.24] *)
          xtagBF := shve_enc (filter_of r) m (BF st) |}).                     (* [A2.25-26] *)

(* [A2.27-31] [E3] *)
Definition store (edb : server) (u : upload) : server :=
  {| TSet := TSet edb ++ map (fun e => (e, number u)) (entries u); current := u;
     filters := assign (filters edb) (filter_of (number u)) (xtagBF u) |}.

(* Both parties after a list of batches, which has the newest first. *)
Fixpoint after (past : list (list triple)) : owner * server :=
  match past with
  | [] => setup
  | L :: earlier =>
      let before := after earlier in
      let updated := update (fst before) L in
      (fst updated, store (snd before) (snd updated))
  end.

Section Search.
Variables (edb : server) (time : nat) (Q : list keyword).
Let r := number (current edb).

(* [LFKA.TokenGen] [A3.1-4] *)
Definition ftoken (w : keyword) := (Prefix r w, Low r w).

(* [LFKA.FreqFind] [A3.5-7] *)
Definition freq_find (token : value * value) : option value :=
  option_map snd (find (fun ecnt => same (fst ecnt) (fst token)) (C (current edb))).

(* [LFKA.Compare] [A3.8-9] [E8] *)
Definition frequency (w : keyword) : nat :=
  match freq_find (ftoken w) with
  | Some ecnt => minus_F_2 r w (minus ecnt (snd (ftoken w)))
  | None => 0
  end.

Definition rarest (count : keyword -> nat) : keyword :=
  fold_left (fun best w => if count w <? count best then w else best) Q (hd 0 Q).

Definition search_row (w_1 : keyword) (j : nat) : exchange :=
  let saddr := Addr w_1 j in                                           (* [A3.12-13] [E5] *)
  let xtokens := map (Xtoken w_1 j) (remove Nat.eq_dec w_1 Q) in       (* [A3.14-17] *)
  let stored := match find (fun e => same (addr (fst e)) saddr) (TSet edb) with
                | Some e => e | None => (Entry Junk Junk Junk, 0) end in  (* [A3.20-24] *)
  let f := filter_of (snd stored) in
  let cells := filters edb f in
  let xtags := map (fun xtoken => let xtag := power xtoken (alpha (fst stored)) in  (* [A3.25-27] *)
                                  (xtag, H B xtag (length cells))) xtokens in       (* [A3.28-29] *)
  let vBFind := nodup Nat.eq_dec (flat_map snd xtags) in               (* [A3.30-34] [E10] *)
  let sBF := shve_key_gen f time j vBFind in                           (* [A3.41-44] *)
  {| row := j; saddr := saddr; xtokens := xtokens; found := fst stored; filter_number := f;
     xtags := xtags; sBF := sBF;
     opened := if length xtokens =? 0 then d0 sBF else K_0' time j;    (* S may be empty. *)
     res := shve_query sBF cells |}.                                   (* [A3.45-47] *)

(* [A3.10-11] [A3.19] *)
Definition search : list exchange :=
  let w_1 := rarest frequency in map (search_row w_1) (seq 1 (frequency w_1)).

(* [A3.57-61] *)
Definition apply (IdRList : list nat) (t : triple) :=
  match op t with add => id t :: IdRList | del => remove Nat.eq_dec (id t) IdRList end.

Definition answer : list nat :=
  let sRList := filter res search in                                   (* [A3.48-52] *)
  fold_left (fun IdRList x =>                                          (* [A3.53-56] [A3.62] *)
    match unpad (rarest frequency) (row x) (val (found x)) with
    | Some t => apply IdRList t | None => IdRList end) sRList [].
End Search.

Definition result (past : list (list triple)) (Q : list keyword) := answer (snd (after past)) 0 Q.
End Algorithms.
