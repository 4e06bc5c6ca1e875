(* What a history means, with no cryptography. Lists of batches and of changes have the newest
   first. A batch's triples are in the order of L. *)
From ESPCKS Require Export Scheme.

Definition triples_of (past : list (list triple)) := concat (rev past).

(* Whether the last operation on (i, w) is an addition. *)
Definition holds (past : list (list triple)) (i : nat) (w : keyword) : bool :=
  fold_left (fun so_far t =>
    if (id t =? i) && (word t =? w) then match op t with add => true | del => false end else so_far)
    (triples_of past) false.

(* What the paper needs: an id is deleted whole, and is never added after a deletion. *)
Definition precondition (past : list (list triple)) : Prop :=
  let T := triples_of past in
  (forall i w w', In (Triple del i w) T -> In (Triple add i w') T -> In (Triple del i w') T) /\
  (forall i w w' before later, T = before ++ later ->
     In (Triple del i w) before -> ~ In (Triple add i w') later).

(* A triple with its batch, and its keyword's counter. *)
Record line := Line { batch : nat; counter : nat; what :> triple }.

Definition rows_of (w : keyword) (log : list line) := filter (fun x : line => word x =? w) log.
Definition count (log : list line) (w : keyword) := length (rows_of w log).

Fixpoint numbered (b : nat) (log : list line) (L : list triple) : list line :=
  match L with
  | [] => []
  | t :: rest => let x := Line b (S (count log (word t))) t in x :: numbered b (log ++ [x]) rest
  end.

Fixpoint log_of (past : list (list triple)) : list line :=
  match past with
  | [] => []
  | L :: earlier => let log := log_of earlier in log ++ numbered (length past) log L
  end.

Section Filters.
Variables (B : bloom) (p : profile) (log : list line) (Q : list keyword).

Definition s_term := rarest Q (count log).
Definition x_terms := remove Nat.eq_dec s_term Q.
Definition tag_for (x : line) (w : keyword) := Triple (op x) (id x) w.

(* The triples in the filter that a row of batch b is tested against. *)
Definition held (b : nat) : list triple :=
  map what (filter (fun x => filter_of p (batch x) =? filter_of p b) log).

Definition passes (L : list triple) (t : triple) : bool :=
  let m := bits_for B p (length L) in
  forallb (fun l => mem l (bits_of B m L)) (H B (Xtag t) m).

Definition matches (x : line) := forallb (fun w => passes (held (batch x)) (tag_for x w)) x_terms.

(* This speaks only of the tags that the search for Q tests. *)
Definition no_false_positive : Prop :=
  forall x w, In x (rows_of s_term log) -> In w x_terms ->
    passes (held (batch x)) (tag_for x w) = true -> In (tag_for x w) (held (batch x)).
End Filters.

Definition in_range (B : bloom) : Prop :=
  forall tag n l, In l (H B tag (size B n)) -> l < size B n.

(* [R2] A change gives a named document its new keywords, or none to remove it. The version's id is
   the number of earlier changes, and its header is the change. *)
Record change := Change { name : nat; words : list keyword }.

Fixpoint latest (n : nat) (changes : list change) : nat * list keyword :=
  match changes with
  | [] => (0, [])
  | c :: earlier => if name c =? n then (length earlier, words c) else latest n earlier
  end.

Fixpoint header (changes : list change) (i : nat) : change :=
  match changes with
  | [] => Change 0 []
  | c :: earlier => if length earlier =? i then c else header earlier i
  end.

Fixpoint batch_for (committed changes : list change) : list triple :=
  match changes with
  | [] => []
  | c :: earlier =>
      let old := latest (name c) (earlier ++ committed) in
      batch_for committed earlier ++ map (Triple del (fst old)) (snd old)
                                  ++ map (Triple add (length (earlier ++ committed))) (words c)
  end.

Fixpoint versioned (edits : list (list change)) : list (list triple) :=
  match edits with
  | [] => []
  | changes :: earlier => batch_for (concat earlier) changes :: versioned earlier
  end.

(* Whether i is the id of a document's current version, and that has all of Q. *)
Definition is_a_match (edits : list (list change)) (Q : list keyword) (i : nat) : Prop :=
  exists n, fst (latest n (concat edits)) = i /\ incl Q (snd (latest n (concat edits))).

Definition header_check (edits : list (list change)) (Q : list keyword) : list nat -> list nat :=
  filter (fun i => forallb (fun w => mem w (words (header (concat edits) i))) Q).
