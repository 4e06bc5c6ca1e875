(* What the server sees: the messages of Scheme.v, with the values that it can derive from them. *)
From Coq Require Export Permutation.
From ESPCKS Require Export Scheme.

(* A search starts with the newest r. One that has an older r sends its tokens twice, which the
   model leaves out. *)
Inductive event := Update (L : list triple) | Search (Q : list keyword).

(* An event, with the number of events before it and the batches among them. *)
Record moment := { time : nat; so_far : list (list triple); happening : event }.

Fixpoint moments (time : nat) (past : list (list triple)) (h : list event) : list moment :=
  match h with
  | [] => []
  | e :: later =>
      {| time := time; so_far := past; happening := e |} ::
      moments (S time) (match e with Update L => L :: past | Search _ => past end) later
  end.

(* The server can read a public number, and can only compare an opaque value. *)
Inductive atom (A : Type) := Public (n : nat) | Opaque (a : A).
Arguments Public {A}. Arguments Opaque {A}.

(* A view is a list of bags of tuples. A bag has no order, since the code sorts it by opaque values
   [R3] [E8] or shuffles it [A3.18]. Under `paper` the entries' order shows too, which this omits. *)
Definition bag (A : Type) := list (list (atom A)).

Definition cells_seen (cells : list value) : bag value :=
  map (fun '(l, cell) => [Public l; Opaque cell]) (combine (seq 0 (length cells)) cells).

Definition update_seen (u : upload) : list (bag value) :=
  [ [[Public (number u); Opaque (Nonce (number u))]];
    map (fun e => [Opaque (addr e); Opaque (val e); Opaque (alpha e)]) (entries u);
    map (fun ecnt => [Opaque (fst ecnt); Opaque (snd ecnt)]) (C u);
    cells_seen (xtagBF u) ].

Definition token_seen (edb : server) (token : value * value) : list (atom value) :=
  [Opaque (fst token); Opaque (snd token)] ++
  match freq_find edb token with
  | Some ecnt => [Opaque ecnt; Opaque (minus ecnt (snd token))]
  | None => []
  end.

(* The messages `Positions` and S are the union of the tags' positions. *)
Definition row_seen (x : exchange) : list (bag value) :=
  [ [[Opaque (saddr x); Opaque (val (found x)); Opaque (alpha (found x)); Public (filter_number x);
      Opaque (d0 (sBF x)); Opaque (d1 (sBF x)); Opaque (opened x); Public (Nat.b2n (res x))]];
    map (fun '(xtoken, (xtag, hinds)) => Opaque xtoken :: Opaque xtag :: map Public hinds)
        (combine (xtokens x) (xtags x)) ].

Definition moment_seen B p (m : moment) : list (bag value) :=
  let parties := after B p (so_far m) in
  let edb := snd parties in
  match happening m with
  | Update L => update_seen (snd (update B p (fst parties) L))
  | Search Q => [[Opaque (Nonce (number (current edb)))]]
                :: map (fun w => token_seen edb (ftoken edb w)) Q
                :: flat_map row_seen (search B p edb (time m) Q)
  end.

Definition view B p (h : list event) : list (bag value) :=
  cells_seen (xtagBF (current (snd (setup B p)))) :: flat_map (moment_seen B p) (moments 0 [] h).

(* Equal up to one renaming of opaque values, which is one-to-one across the whole view. *)
Section Alike.
Context {X Y : Type}.

Definition one_to_one (R : X -> Y -> Prop) := forall x y x' y', R x y -> R x' y' -> x = x' <-> y = y'.

Inductive atoms_alike (R : X -> Y -> Prop) : atom X -> atom Y -> Prop :=
| same_number n : atoms_alike R (Public n) (Public n)
| renamed x y : R x y -> atoms_alike R (Opaque x) (Opaque y).

Definition bags_alike R (a : bag X) (b : bag Y) :=
  exists b', Permutation b' b /\ Forall2 (Forall2 (atoms_alike R)) a b'.

Definition alike (a : list (bag X)) (b : list (bag Y)) :=
  exists R, one_to_one R /\ Forall2 (bags_alike R) a b.
End Alike.
