(* The counter-examples. Each names a fact about a view that renaming keeps, and that only one has. *)
From ESPCKS Require Export Examples proofs.Permuting.

(* A hash function with a position of its own for each tag of a list, and one for all the others. *)
Definition separating (ts : list triple) : bloom :=
  {| size := fun _ => S (length ts); capacity := 0;
     H := fun tag m => match tag with Xtag t => [place triple_eq_dec t ts mod m] | _ => [] end |}.

Lemma separating_in_range ts : in_range (separating ts).
Proof. intros [] n k I; try now destruct I. destruct I as [<-|[]]. now apply Nat.mod_upper_bound. Qed.

Lemma separating_separates ts t u m : m = S (length ts) -> In t ts ->
  place triple_eq_dec u ts mod m = place triple_eq_dec t ts mod m -> u = t.
Proof.
  assert (small : forall x, place triple_eq_dec x ts < S (length ts)).
  { intros x. induction ts; cbn; [|destruct (triple_eq_dec _ _)]; lia. }
  intros ->. rewrite !Nat.mod_small by auto. clear. induction ts as [|a ts IH]; cbn; [tauto|].
  destruct (triple_eq_dec u a), (triple_eq_dec t a); try congruence. intros [->|I] [= E]; tauto.
Qed.

Definition tags_tested (h : list event) : list triple :=
  flat_map (fun m => match happening m with
    | Update _ => []
    | Search Q => let log := log_of (so_far m) in
                  flat_map (fun x => map (tag_for x) (x_terms log Q)) (rows_of (s_term log Q) log)
    end) (moments 0 [] h).

Lemma separating_is_exact ts pi p h : is_permutation pi -> incl (map pi (tags_tested h)) ts ->
  meets_no_false_positive (permuted (separating ts) pi) p h.
Proof.
  intros P listed m Q M E x w X W. unfold passes. cbn [H permuted separating forallb].
  intros [(u & U & [same_place|[]])%mem_iff%in_flat_map _]%andb_true_iff.
  apply separating_separates, permutations_are_injective in same_place as <-; auto.
  apply listed, in_map, in_flat_map. exists m. split; auto. rewrite E. apply in_flat_map. eauto using in_map.
Qed.

Lemma false_positives_can_be_avoided p h h' pi : is_permutation pi -> exists B, in_range B /\
  meets_no_false_positive B p h /\ meets_no_false_positive (permuted B pi) p h'.
Proof.
  intros P. exists (separating (tags_tested h ++ map pi (tags_tested h'))).
  split; [apply separating_in_range|]. split.
  - apply (separating_is_exact _ (fun t => t)). { now exists (fun t => t). }
    rewrite map_id. apply incl_appl, incl_refl.
  - apply separating_is_exact; auto using incl_appr, incl_refl.
Qed.

Lemma unshuffled_shuffles : shuffles unshuffled.
Proof. now intros time j terms. Qed.

Lemma refuted_by {Output} (leakage : shuffle -> list event -> Output) p h h' :
  leakage unshuffled h = leakage unshuffled h' ->
  (forall B B', in_range B -> in_range B' -> meets_no_false_positive B' p h' ->
     ~ alike (view B p h) (view B' p h')) ->
  ~ leaks_only leakage p.
Proof.
  intros equal apart only.
  destruct (only _ _ h h' unshuffled_shuffles unshuffled_shuffles equal) as (pi & P & all).
  destruct (false_positives_can_be_avoided p h h' pi P) as (B & range & exact & exact').
  apply (apart B (permuted B pi)); auto using permuted_in_range.
Qed.

Lemma tuple_in_bag {X Y} (R : X -> Y -> Prop) a b : Forall2 (bags_alike R) a b ->
  forall n t, In t (nth n a []) -> exists u, In u (nth n b []) /\ Forall2 (atoms_alike R) t u.
Proof.
  induction 1 as [|x y a b (y' & P & E) _ IH]; intros [|n] t; cbn; try tauto; auto.
  setoid_rewrite <- P. clear P. induction E as [|? ? ? ? ? _ IHE]; cbn; [tauto|].
  intros [<-|(u & ? & ?)%IHE]; eauto.
Qed.

Lemma in_cells_seen f m bits t : In t (cells_seen (shve_enc f m bits)) <->
  exists l, [Public l; Opaque (Cell f (mem l bits) l)] = t /\ l < m.
Proof.
  unfold cells_seen, shve_enc. rewrite map_length, seq_length. rewrite <- (map_id (seq _ _)) at 1.
  rewrite combine_map, map_map, in_map_iff. setoid_rewrite in_seq. split; intros (l & ? & ?); exists l; intuition lia.
Qed.

Lemma public_numbers_stay {X Y} (R : X -> Y -> Prop) ls ls' :
  Forall2 (atoms_alike R) (map Public ls) (map Public ls') -> ls = ls'.
Proof.
  revert ls'. induction ls; intros [|] E; inversion E as [|? ? ? ? first]; auto.
  inversion first. f_equal; auto.
Qed.

(* Bag 0 of these views is Setup's cells, bag 4 the update's, and bag 8 the tags of the only row. *)
Section PairResult.
Variables (B : bloom) (w : keyword).
Definition batch_of_pair_result := adding 1 [ka; w] ++ adding 2 [kb; kc; kd] ++ adding 3 [kb; kc; kd].
Let m := size B (capacity B).

Lemma pair_result_bags : w = kb \/ w = kd -> let v := view B paper (pair_result w) in
  nth 0 v [] = cells_seen (shve_enc 0 m []) /\
  nth 4 v [] = cells_seen (shve_enc 0 m (bits_of B m batch_of_pair_result)) /\
  nth 8 v [] = map (fun x => Opaque (Xtoken ka 1 x) :: Opaque (Xtag (Triple add 1 x))
                             :: map Public (H B (Xtag (Triple add 1 x)) m)) [kb; kc].
Proof.
  intros choice. split; [reflexivity|]. split; [reflexivity|].
  replace m with (length (shve_enc 0 m (bits_of B m batch_of_pair_result)))
    by (unfold shve_enc; now rewrite map_length, seq_length).
  unfold batch_of_pair_result. now destruct choice as [->| ->].
Qed.
End PairResult.

Lemma pair_result_shows B B' : in_range B -> in_range B' -> meets_no_false_positive B' paper (pair_result kd) ->
  ~ alike (view B paper (pair_result kb)) (view B' paper (pair_result kd)).
Proof.
  intros range range' exact (R & one & bags). pose proof (tuple_in_bag R _ _ bags) as find.
  pose proof (find 0) as setup. pose proof (find 4) as update. specialize (find 8).
  destruct (pair_result_bags B kb) as (E0 & E4 & E8), (pair_result_bags B' kd) as (F0 & F4 & F8); auto.
  rewrite E0, F0 in setup. rewrite E4, F4 in update. rewrite E8, F8 in find. clear E0 E4 E8 F0 F4 F8 bags.
  (* The tag of (add, 1, kb) is present. Its partner in the other view is absent, yet passes. *)
  destruct (find _ (in_eq _ _)) as (? & (x & <- & X)%in_map_iff & E).
  inversion_clear E as [|? ? ? ? _ E']. inversion_clear E' as [|? ? ? ? _ positions].
  apply public_numbers_stay in positions.
  assert (absent : ~ In (Triple add 1 x) (batch_of_pair_result kd)).
  { destruct X as [<-|[<-|[]]]; cbn; intuition discriminate. }
  apply absent, (exact _ _ (or_intror (or_introl eq_refl)) eq_refl (Line 1 1 (Triple add 1 ka)) x);
    [now left|exact X|].
  apply forallb_forall. intros l I. change (In l (H B' (Xtag (Triple add 1 x)) (size B' (capacity B')))) in I.
  change (mem l (bits_of B' (size B' (capacity B')) (batch_of_pair_result kd)) = true).
  rewrite <- positions in I. pose proof (range _ _ _ I) as small.
  assert (set : mem l (bits_of B (size B (capacity B)) (batch_of_pair_result kb)) = true).
  { apply mem_iff, in_flat_map. exists (Triple add 1 kb). split; [cbn; tauto|exact I]. }
  edestruct setup as (? & (l0 & <- & _)%in_cells_seen & before). { apply in_cells_seen. eauto. }
  edestruct update as (? & (l1 & <- & _)%in_cells_seen & later). { apply in_cells_seen. eauto. }
  assert (l0 = l /\ l1 = l) as [-> ->].
  { inversion_clear before as [|? ? ? ? A0 _]. inversion_clear later as [|? ? ? ? A1 _].
    inversion A0. inversion A1. now subst. }
  apply not_false_is_true. intros unset. rewrite set, unset in later.
  inversion_clear before as [|? ? ? ? A0 rest]. inversion_clear rest as [|? ? ? ? C0 _].
  inversion_clear later as [|? ? ? ? A1 rest]. inversion_clear rest as [|? ? ? ? C1 _].
  inversion_clear C0 as [|? ? R0]. inversion_clear C1 as [|? ? R1].
  now assert (Cell 0 false l = Cell 0 true l) by now apply (one _ _ _ _ R0 R1).
Qed.

Lemma paper_leaks_more : ~ leaks_only (corrected paper) paper /\ ~ leaks_only (fun _ => printed) paper.
Proof.
  split; (apply (refuted_by _ _ (pair_result kb) (pair_result kd)); [now vm_compute|apply pair_result_shows]).
Qed.

(* Bags 6 and 10 of these views are the tokens of the two searches. *)
Lemma repeated_term_bags bound B w : w = kc \/ w = kd -> let v := view B (repaired bound) (repeated_term w) in
  let token cnt x := map Opaque [Prefix 1 x; Low 1 x; Ecnt 1 x cnt; Hidden 1 x cnt] in
  nth 6 v [] = [token 1 ka; token 2 kc] /\ nth 10 v [] = [token 1 kb; token 2 w].
Proof. now intros [->| ->]. Qed.

Lemma repeated_term_shows bound B B' : ~ alike (view B (repaired bound) (repeated_term kc)) (view B' (repaired bound) (repeated_term kd)).
Proof.
  intros (R & one & bags). pose proof (tuple_in_bag R _ _ bags 6) as first. pose proof (tuple_in_bag R _ _ bags 10) as second.
  destruct (repeated_term_bags bound B kc) as (E6 & E10), (repeated_term_bags bound B' kd) as (F6 & F10); auto.
  rewrite E6, F6 in first. rewrite E10, F10 in second.
  destruct (first _ (or_intror (or_introl eq_refl))) as (? & [<-|[<-|[]]] & E),
           (second _ (or_intror (or_introl eq_refl))) as (? & [<-|[<-|[]]] & F);
    inversion_clear E as [|? ? ? ? A _]; inversion_clear F as [|? ? ? ? D _];
    inversion_clear A as [|? ? R0]; inversion_clear D as [|? ? R1];
    discriminate (proj1 (one _ _ _ _ R0 R1) eq_refl).
Qed.

Lemma repaired_leaks_more_than_printed bound : ~ leaks_only (fun _ => printed) (repaired bound).
Proof.
  apply (refuted_by _ _ (repeated_term kc) (repeated_term kd)); [now vm_compute|auto using repeated_term_shows].
Qed.

Lemma toy_in_range : in_range toy.
Proof.
  intros tag n k I. destruct tag; try now destruct I.
  destruct t, I as [<-|[]]. now apply Nat.mod_upper_bound.
Qed.

Lemma paper_shows_the_filter B past t : in_range B ->
  let cells past := xtagBF (current (snd (after B paper past))) in
  forallb (fun l => negb (same (nth l (cells past) Junk) (nth l (cells []) Junk)))
          (H B (Xtag t) (length (cells past))) = passes B paper (triples_of past) t.
Proof.
  intros range cells. unfold cells. rewrite !paper_cells by auto. unfold cells_for, passes, shve_enc, bits_for.
  rewrite map_length, seq_length. specialize (range (Xtag t) (capacity B)).
  induction (H B (Xtag t) _) as [|l S IH]; auto. cbn [forallb]. rewrite IH by auto using in_cons.
  f_equal. rewrite !nth_tabulated by auto using in_eq. cbn [triples_of rev concat bits_of flat_map mem existsb].
  destruct (mem l _); [|now rewrite same_refl]. now destruct (same _ _) eqn:E; [apply same_iff in E|].
Qed.

Lemma a_partial_deletion_is_missed :
  no_false_positive toy paper (log_of partial_deletion) [ka; kb] /\
  In 1 (result toy paper partial_deletion [ka; kb]) /\ holds partial_deletion 1 kb = false.
Proof. split; [intros x w [<-|[]] [<-|[]] _|]; vm_compute; auto. Qed.

Lemma an_exact_search p : no_false_positive toy p (log_of (versioned an_edit)) [ka; kc] /\
  result toy p (versioned an_edit) [ka; kc] = [2].
Proof.
  split; [|destruct p; now vm_compute]. intros x w X W _. vm_compute in X, W.
  destruct X as [<-|[]], W as [<-|[]], p; vm_compute; auto 10.
Qed.
