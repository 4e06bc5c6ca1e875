(* The two leakage functions of spec/leakage.md, and what it means to leak no more than one. *)
From ESPCKS Require Export Plaintext View.

(* The distinct items of a list, by first appearance, and an item's place among them. *)
Section Labels.
Context {A : Type} (eq_dec : forall a b : A, {a = b} + {a <> b}).

Fixpoint firsts (xs : list A) : list A :=
  match xs with [] => [] | x :: rest => x :: remove eq_dec x (firsts rest) end.

Fixpoint place (x : A) (xs : list A) : nat :=
  match xs with [] => 0 | y :: rest => if eq_dec x y then 0 else S (place x rest) end.
End Labels.

(* The paper's function. An update gives nothing, and a batch has one timestamp. The audit also
   grants which rows belong to TimeDB, which is empty in both witnesses. *)
Record printed_search := { TimeDB : list (nat * list nat); Upd : list nat; s_term_label : option nat }.

Definition first_batch (log : list line) (t : triple) : option nat :=
  option_map batch (find (fun x => if triple_eq_dec (what x) t then true else false) log).

Definition time_db (log : list line) (Q : list keyword) : list (nat * list nat) :=
  let times i := flat_map (fun w =>
    match first_batch log (Triple add i w), first_batch log (Triple del i w) with
    | Some b, None => [b] | _, _ => [] end) Q in
  filter (fun found => length (snd found) =? length Q)
         (map (fun i => (i, times i)) (firsts Nat.eq_dec (map (fun x : line => id x) log))).

Definition s_term_with_rows (m : moment) : list keyword :=
  let log := log_of (so_far m) in
  match happening m with
  | Search Q => if count log (s_term log Q) =? 0 then [] else [s_term log Q]
  | Update _ => []
  end.

Definition printed (h : list event) : list (option printed_search) :=
  let s_terms := firsts Nat.eq_dec (flat_map s_term_with_rows (moments 0 [] h)) in
  map (fun m => match happening m with
    | Update _ => None
    | Search Q => let log := log_of (so_far m) in Some
        {| TimeDB := time_db log Q; Upd := map batch (rows_of (s_term log Q) log);
           s_term_label := option_map (fun w => place Nat.eq_dec w s_terms)
                                      (hd_error (s_term_with_rows m)) |}
    end) (moments 0 [] h).

(* The corrected function. S is `secret` at first, and then a label that shows only equality. *)
Record leaked_row (S : Type) := {
  rank : nat; written_in : nat; batch_size : nat; which_entry : S; matched : bool; tags : list S }.
Inductive leak (S : Type) :=
| Updated (batch triples counters : nat)
| Searched (time batch : nat) (terms : list (bool * S)) (rows : list (leaked_row S)).
Arguments rank {S}. Arguments written_in {S}. Arguments batch_size {S}. Arguments which_entry {S}.
Arguments matched {S}. Arguments tags {S}. Arguments Updated {S}. Arguments Searched {S}.

Inductive secret :=
| Term (b : nat) (present : bool) (w : keyword) | Row (x : line) | Tag (t : triple).

Definition secret_eq_dec (a b : secret) : {a = b} + {a <> b}.
Proof.
  decide equality; auto using Nat.eq_dec, bool_dec, triple_eq_dec.
  decide equality; auto using Nat.eq_dec, triple_eq_dec.
Defined.

(* Labels count from 0 in each pool. The leakage says which pool a label is from. *)
Definition same_pool (a b : secret) : bool :=
  match a, b with
  | Term b present _, Term b' present' _ => (b =? b') && eqb present present'
  | Row x, Row x' => batch x =? batch x'
  | Tag _, Tag _ => true
  | _, _ => false
  end.

Definition pool (seen : list secret) (s : secret) := firsts secret_eq_dec (filter (same_pool s) seen).
Definition label (seen : list secret) (s : secret) := place secret_eq_dec s (pool seen s).

Definition secrets_in (step : leak secret) : list secret :=
  match step with
  | Updated _ _ _ => []
  | Searched _ _ terms rows => map snd terms ++ flat_map (fun x => which_entry x :: tags x) rows
  end.

Definition labelled (f : secret -> nat) (step : leak secret) : leak nat :=
  match step with
  | Updated b triples counters => Updated b triples counters
  | Searched time b terms rows =>
      Searched time b (map (fun term => (fst term, f (snd term))) terms)
        (map (fun x => {| rank := rank x; written_in := written_in x; batch_size := batch_size x;
                          which_entry := f (which_entry x); matched := matched x;
                          tags := map f (tags x) |}) rows)
  end.

(* Each list of terms is shuffled before it is labelled, so that the labels' order shows nothing. *)
Definition shuffle := nat -> nat -> list keyword -> list keyword.
Definition shuffles (order : shuffle) : Prop :=
  forall time j terms, Permutation terms (order time j terms).

Definition keywords_in (triples : list triple) := length (nodup Nat.eq_dec (map word triples)).

Section Corrected.
Variables (p : profile) (order : shuffle).

(* The plaintext's match bit: the filter of the row holds the triple of each x-term. *)
Definition has_all (log : list line) (Q : list keyword) (x : line) : bool :=
  forallb (fun w => if in_dec triple_eq_dec (tag_for x w) (held p log (batch x)) then true else false)
          (x_terms log Q).

Definition facts (m : moment) : leak secret :=
  let b := length (so_far m) in
  let log := log_of (so_far m) in
  match happening m with
  | Update L =>
      let all := triples_of (L :: so_far m) in
      Updated (S b) (length L) (max (keywords_in all) (padded_length p (length all)))
  | Search Q =>
      Searched (time m) b
        (map (fun w => let present := 0 <? count log w in (present, Term b present w))
             (order (time m) 0 Q))
        (map (fun x => {| rank := counter x; written_in := batch x;
                          batch_size := length (held (repaired None) log (batch x));
                          which_entry := Row x; matched := has_all log Q x;
                          tags := map (fun w => Tag (tag_for x w))
                                      (order (time m) (counter x) (x_terms log Q)) |})
             (rows_of (s_term log Q) log))
  end.

Definition secrets_of (h : list event) := flat_map (fun m => secrets_in (facts m)) (moments 0 [] h).

Definition corrected (h : list event) : list (leak nat) :=
  let seen := secrets_of h in map (fun m => labelled (label seen) (facts m)) (moments 0 [] h).
End Corrected.

(* What it means for a profile to leak no more than a function. *)
Definition is_permutation (pi : triple -> triple) : Prop :=
  exists inverse, forall t, inverse (pi t) = t /\ pi (inverse t) = t.

(* The same filter, with H after pi in the place of H. *)
Definition permuted (B : bloom) (pi : triple -> triple) : bloom :=
  {| size := size B; capacity := capacity B;
     H := fun tag => H B (match tag with Xtag t => Xtag (pi t) | other => other end) |}.

Definition meets_no_false_positive B p (h : list event) : Prop :=
  forall m Q, In m (moments 0 [] h) -> happening m = Search Q ->
    no_false_positive B p (log_of (so_far m)) Q.

(* pi is chosen before B, so it cannot depend on H. If H is a random oracle, then so is H after pi,
   and the two views have one distribution until either meets a false positive. *)
Definition leaks_only {Output} (leakage : shuffle -> list event -> Output) (p : profile) : Prop :=
  forall order order' h h', shuffles order -> shuffles order' ->
    leakage order h = leakage order' h' ->
    exists pi, is_permutation pi /\ forall B, in_range B ->
      meets_no_false_positive B p h -> meets_no_false_positive (permuted B pi) p h' ->
      alike (view B p h) (view (permuted B pi) p h').

(* Forward privacy, as in the paper's Section 5.2: an update may show its ops and ids, and nothing of
   its keywords. L and L' are as the scheme gets them, so what R2 does to an edit is not covered. *)
Definition all_triples (h : list event) := flat_map (fun e => match e with Update L => L | _ => [] end) h.

Definition is_within_bound (p : profile) (h : list event) : Prop :=
  match p with repaired (Some bound) => keywords_in (all_triples h) <= bound | _ => True end.

Definition forward_private (p : profile) : Prop :=
  forall h L L', map (fun t => (op t, id t)) L = map (fun t => (op t, id t)) L' ->
    is_within_bound p (h ++ [Update L]) -> is_within_bound p (h ++ [Update L']) ->
    forall B, in_range B -> meets_no_false_positive B p h ->
      alike (view B p (h ++ [Update L])) (view B p (h ++ [Update L'])).
