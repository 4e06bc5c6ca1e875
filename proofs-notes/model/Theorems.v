(* Every theorem. The definitions are in this folder, and the proofs in proofs/ need no reading.
   There is no axiom: what a theorem assumes stands before its arrows. *)
From ESPCKS Require proofs.Arithmetic proofs.Documents proofs.Permuting proofs.Witnesses proofs.Claims
  proofs.Forward.
(* Only these are imported, so nothing in proofs/ can change what a statement means. *)
From ESPCKS Require Import Examples Crashes Algebra.

(** Algebra: Algebra.v *)

Theorem xtoken_to_the_alpha_is_the_xtag : forall G (g : G) pow order X Y Z Z_inverse,
  is_cyclic g pow order -> ((Z * Z_inverse) mod order = 1 ->
  pow (pow g ((Z * X) mod order)) ((Y * Z_inverse) mod order) = pow g ((X * Y) mod order))%Z.
Proof. exact @Arithmetic.xtoken_to_the_alpha. Qed.

Theorem a_probe_opens_if_its_bits_are_1 : forall CELL Enc Dec x S K_0,
  decrypts Enc Dec -> (forall l, In l S -> x l = true) -> probe_opens CELL Enc Dec x S K_0.
Proof. exact Arithmetic.full_probes_open. Qed.

Theorem a_probe_opens_only_then : forall CELL Enc Dec x S K_0,
  a_wrong_key_fails CELL Enc Dec x S K_0 -> cells_do_not_cancel CELL x S ->
  probe_opens CELL Enc Dec x S K_0 -> forall l, In l S -> x l = true.
Proof. exact Arithmetic.only_full_probes_open. Qed.

Theorem lfka_returns_the_count : forall F_1 F_2 cnt, (0 <= cnt < half)%Z ->
  prefix_of (ecnt_of F_1 F_2 cnt) = prefix_of F_1 /\ count_in (ecnt_of F_1 F_2 cnt) F_1 F_2 = cnt.
Proof. exact Arithmetic.counts_decrypt. Qed.

Theorem without_E2_the_lookup_can_miss : exists F_1 F_2,
  (0 <= F_1 < half * half)%Z /\ (0 <= F_2 < half)%Z /\
  prefix_of (ecnt_without_E2 F_1 F_2 1) <> prefix_of F_1.
Proof. exact Arithmetic.a_carry_moves_the_prefix. Qed.

(** Answers: Scheme.v and Plaintext.v. With R2 these hold under both profiles. *)

Theorem answers_are_exact : forall B p edits Q, in_range B -> Q <> [] ->
  forall i, no_false_positive B p (log_of (versioned edits)) Q ->
  In i (result B p (versioned edits) Q) <-> is_a_match edits Q i.
Proof. exact Documents.documents_exact. Qed.

Theorem false_positives_hide_no_document : forall B p edits Q, in_range B -> Q <> [] ->
  forall i, is_a_match edits Q i -> In i (result B p (versioned edits) Q).
Proof. exact Documents.documents_found. Qed.

Theorem the_header_check_makes_answers_exact : forall B p edits Q, in_range B -> Q <> [] ->
  forall i, In i (header_check edits Q (result B p (versioned edits) Q)) <-> is_a_match edits Q i.
Proof. exact Documents.header_check_exact. Qed.

(** The paper, on triples as they come *)

Theorem paper_is_right_under_its_precondition : forall B past Q,
  in_range B -> Q <> [] -> precondition past -> no_false_positive B paper (log_of past) Q ->
  forall i, In i (result B paper past Q) <-> forall w, In w Q -> holds past i w = true.
Proof. auto using Answers.exact_answers, Answers.together_paper. Qed.

Theorem F3_paper_is_wrong_without_it :
  no_false_positive toy paper (log_of partial_deletion) [ka; kb] /\
  In 1 (result toy paper partial_deletion [ka; kb]) /\ holds partial_deletion 1 kb = false.
Proof. exact Witnesses.a_partial_deletion_is_missed. Qed.

(** Leakage: View.v and Leakage.v, which ends with leaks_only and forward_private. *)

Theorem repaired_leaks_only_the_corrected_function : forall bound,
  leaks_only (corrected (repaired bound)) (repaired bound).
Proof. exact Permuting.repaired_leaks_only_corrected. Qed.

(* The paper's function has no list that could be shuffled, so it ignores that argument. *)
Theorem F1_paper_leaks_more_than_either_function :
  ~ leaks_only (corrected paper) paper /\ ~ leaks_only (fun _ => printed) paper.
Proof. exact Witnesses.paper_leaks_more. Qed.

(* The witness for it, from Examples.v, works whatever hash function each history is run under. *)
Theorem F1_the_two_views_are_never_alike : forall B B', in_range B -> in_range B' ->
  meets_no_false_positive B' paper (pair_result kd) ->
  ~ alike (view B paper (pair_result kb)) (view B' paper (pair_result kd)).
Proof. exact Witnesses.pair_result_shows. Qed.

(* In every history, comparing cells with Setup's tests any one tag against the filter. *)
Theorem F1_paper_shows_each_pair : forall B past t, in_range B ->
  let cells past := xtagBF (current (snd (after B paper past))) in
  forallb (fun l => negb (same (nth l (cells past) Junk) (nth l (cells []) Junk)))
          (H B (Xtag t) (length (cells past))) = passes B paper (triples_of past) t.
Proof. exact Witnesses.paper_shows_the_filter. Qed.

Theorem repaired_leaks_more_than_the_papers_function : forall bound,
  ~ leaks_only (fun _ => printed) (repaired bound).
Proof. exact Witnesses.repaired_leaks_more_than_printed. Qed.

Theorem R4_gives_forward_privacy : forall bound, forward_private (repaired (Some bound)).
Proof. exact Forward.padding_suffices. Qed.

Theorem without_R4_forward_privacy_fails : ~ forward_private (repaired None) /\ ~ forward_private paper.
Proof. exact Forward.padding_is_needed. Qed.

(** Crashes: Crashes.v *)

Theorem no_address_is_sent_with_two_values : forall B p actions,
  one_value_for_each_address (uploads B p (run true actions)).
Proof. exact Claims.claims_suffice. Qed.

Theorem no_batch_number_serves_two_uploads : forall B p actions u u',
  In u (uploads B p (run true actions)) -> In u' (uploads B p (run true actions)) ->
  number u = number u' -> u = u'.
Proof. exact Claims.one_upload_for_each_number. Qed.

Theorem without_the_claim_one_is : forall B p,
  exists actions, ~ one_value_for_each_address (uploads B p (run false actions)).
Proof. exact Claims.claims_are_needed. Qed.

(* The claim does not get its safety by stopping everything. *)
Theorem an_interrupted_batch_can_finish : forall B p, exists actions, let s := run true actions in
  length (committed s) = 2 /\ map number (uploads B p s) = [2; 1; 1].
Proof. exact Claims.retries_succeed. Qed.

(** Each hypothesis has an instance. *)

Theorem the_assumptions_can_be_met :
  (forall order, is_cyclic 1%Z (fun a n => (a * n) mod order)%Z order) /\
  (exists CELL Enc Dec, decrypts Enc Dec /\ forall x S K_0, NoDup S ->
     a_wrong_key_fails CELL Enc Dec x S K_0 /\ cells_do_not_cancel CELL x S) /\
  in_range toy /\ shuffles unshuffled /\ (forall edits, precondition (versioned edits)) /\
  forall p, no_false_positive toy p (log_of (versioned an_edit)) [ka; kc] /\
            result toy p (versioned an_edit) [ka; kc] = [2].
Proof.
  exact (conj Arithmetic.integers_are_cyclic (conj Arithmetic.ciphers_exist
        (conj Witnesses.toy_in_range (conj Witnesses.unshuffled_shuffles
        (conj Documents.versioned_precondition Witnesses.an_exact_search))))).
Qed.

(* So leaks_only is not true merely because its last hypotheses fail. *)
Theorem false_positives_can_be_avoided : forall p h h' pi, is_permutation pi -> exists B,
  in_range B /\ meets_no_false_positive B p h /\ meets_no_false_positive (permuted B pi) p h'.
Proof. exact Witnesses.false_positives_can_be_avoided. Qed.
