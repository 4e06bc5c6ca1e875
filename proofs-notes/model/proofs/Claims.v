(* With the claim, everything that was ever sent lies on one line of batches. *)
From ESPCKS Require Export Crashes proofs.State.

Definition the_line (s : world) := match claim s with Some b => b :: committed s | None => committed s end.

Definition follows (s : world) (c : copy) := suffix (done c) (committed s) /\
  forall b, admitted c = true -> journal c = Some b -> suffix (b :: done c) (the_line s).

Definition safe (s : world) :=
  (forall who, follows s (copies s who)) /\ forall past, In past (sent s) -> suffix past (the_line s).

Lemma same_nonce_eq a b : same_nonce a b = true -> a = b.
Proof.
  destruct a, b. intros [E%Nat.eqb_eq L]%andb_true_iff. destruct (list_eq_dec _ _ _); cbn in *; congruence.
Qed.

Lemma safe_idle s who d j : safe s -> suffix d (committed s) ->
  safe (World (committed s) (claim s) (assign (copies s) who (Copy d j false)) (sent s)).
Proof.
  intros [all old] D. split; auto. intros i. cbn. unfold assign. destruct (i =? who); [now split|apply all].
Qed.

Lemma step_safe s a : safe s -> safe (step true s a).
Proof.
  intros S. destruct a as [who a]. pose proof S as [all old]. destruct (all who) as [D A]. unfold step.
  destruct a, (journal (copies s who)) as [j|] eqn:J; auto using safe_idle; try (apply safe_idle, all; auto).
  - destruct (_ && _) eqn:E.
    + rewrite orb_false_r in E. apply andb_true_iff in E as [N%Nat.eqb_eq free].
      apply (suffix_unique _ _ _ D (suffix_refl _)) in N.
      assert (grows : forall past, suffix past (the_line s) -> suffix past (j :: committed s)).
      { unfold the_line. destruct (claim s); [now apply same_nonce_eq in free as ->|auto using suffix_cons]. }
      split; [|cbn; auto]. intros i. cbn. unfold assign, follows. destruct (i =? who); cbn.
      * rewrite N. split; [|intros ? _ [= <-]]; apply suffix_refl.
      * destruct (all i). auto.
    + clear E. pose proof (safe_idle s who) as idle. destruct (committed s) as [|newest earlier]; auto.
      destruct (_ && _) eqn:E; auto. apply andb_true_iff in E as [N%Nat.eqb_eq <-%same_nonce_eq].
      apply idle; auto. rewrite (suffix_unique _ earlier _ D); auto using suffix_cons, suffix_refl.
  - destruct (admitted _); auto. split; auto. intros past [<-|I]; [now apply A|now apply old].
  - destruct (_ && _) eqn:E; auto. apply andb_true_iff in E as [open N%Nat.eqb_eq].
    assert (L : the_line s = j :: committed s).
    { destruct (A j open eq_refl) as [newer E]. rewrite (suffix_unique _ _ _ D (suffix_refl _) N) in E.
      rewrite E. destruct newer; auto. apply (f_equal (@length _)) in E. unfold the_line in E.
      destruct (claim s); rewrite app_length in E; cbn in E; lia. }
    unfold safe, follows in *. rewrite L in *. cbn. split; auto. intros i. destruct (all i). auto using suffix_cons.
Qed.

Lemma run_safe actions : safe (run true actions).
Proof.
  unfold run. induction actions using rev_ind.
  - split; [split; [apply suffix_refl|discriminate]|intros ? []].
  - rewrite fold_left_app. now apply step_safe.
Qed.

Lemma one_upload_for_each_number B p actions u u' :
  In u (uploads B p (run true actions)) -> In u' (uploads B p (run true actions)) ->
  number u = number u' -> u = u'.
Proof.
  intros (a & <- & A%run_safe)%in_map_iff (b & <- & D%run_safe)%in_map_iff.
  rewrite !number_after, !map_length. intros E. now rewrite (suffix_unique _ _ _ A D E).
Qed.

Lemma claims_suffice B p actions : one_value_for_each_address (uploads B p (run true actions)).
Proof.
  set (whole := map snd (the_line (run true actions))).
  assert (logged : forall e, In e (flat_map entries (uploads B p (run true actions))) ->
                   exists x, e = entry_of x /\ In x (log_of whole)).
  { intros e (? & ([|b past] & <- & [newer E]%run_safe)%in_map_iff & I)%in_flat_map; [destruct I|].
    cbn [map] in I. rewrite entries_after in I. apply in_map_iff in I as (x & <- & I). exists x. split; auto.
    apply (log_included (map snd (b :: past))); [|apply in_or_app; auto].
    exists (map snd newer). unfold whole. now rewrite E, map_app. }
  intros e e' (x & -> & X)%logged (y & -> & Y)%logged [= ? ?].
  now rewrite (one_line_for_each_counter whole x y).
Qed.

Lemma claims_are_needed B p : exists actions, ~ one_value_for_each_address (uploads B p (run false actions)).
Proof.
  exists [(0, Prepare (0, [Triple add 1 0])); (0, Begin); (0, Send); (0, Crash);
          (1, Prepare (1, [Triple add 2 0])); (1, Begin); (1, Send)].
  intros one. specialize (one _ _ (or_introl eq_refl) (or_intror (or_introl eq_refl)) eq_refl). discriminate.
Qed.

Lemma retries_succeed B p : exists actions, let s := run true actions in
  length (committed s) = 2 /\ map number (uploads B p s) = [2; 1; 1].
Proof.
  exists [(0, Prepare (0, [Triple add 1 0])); (0, Begin); (0, Send); (0, Crash); (0, Begin); (0, Send);
          (0, Commit); (0, Begin); (0, Prepare (1, [Triple add 2 0])); (0, Begin); (0, Send); (0, Commit)].
  unfold uploads. cbv zeta. rewrite map_map. erewrite map_ext by (intro; apply number_after). now vm_compute.
Qed.
