(* R2 gives the precondition, and keeps a version's triples in one filter. *)
From ESPCKS Require Export proofs.Answers.

Lemma batch_for_app committed changes :
  batch_for [] (changes ++ committed) = batch_for [] committed ++ batch_for committed changes.
Proof.
  induction changes; cbn. { now rewrite app_nil_r. } now rewrite IHchanges, app_nil_r, <- app_assoc.
Qed.

Lemma versioned_triples edits : triples_of (versioned edits) = batch_for [] (concat edits).
Proof. induction edits; auto. cbn [versioned concat]. now rewrite triples_cons, batch_for_app, IHedits. Qed.

Lemma header_bound E i w : In w (words (header E i)) -> i < length E.
Proof. induction E; cbn; [tauto|]. destruct (Nat.eqb_spec (length E) i); [lia|intros ?%IHE; lia]. Qed.

Lemma header_stays newer E i : i < length E -> header (newer ++ E) i = header E i.
Proof.
  induction newer; cbn; auto. rewrite app_length.
  destruct (Nat.eqb_spec (length newer + length E) i); auto. lia.
Qed.

Lemma latest_header E n w : In w (snd (latest n E)) ->
  header E (fst (latest n E)) = Change n (snd (latest n E)).
Proof.
  induction E as [|c E IH]; cbn; [tauto|]. destruct (Nat.eqb_spec (name c) n) as [<-|]; cbn.
  - rewrite Nat.eqb_refl. now destruct c.
  - intros I. destruct (Nat.eqb_spec (length E) (fst (latest n E))); auto.
    pose proof (header_bound E (fst (latest n E)) w) as bound. rewrite IH in bound by auto.
    apply bound in I. lia.
Qed.

Definition is_current E i := fst (latest (name (header E i)) E) = i.

Lemma current_words E i w : In w (words (header E i)) -> is_current E i ->
  snd (latest (name (header E i)) E) = words (header E i).
Proof.
  unfold is_current. induction E as [|c E IH]; cbn; auto.
  destruct (Nat.eqb_spec (length E) i). { now rewrite Nat.eqb_refl. }
  destruct (name c =? _); cbn; tauto.
Qed.

Lemma in_triples o i w o' i' ws : In (Triple o i w) (map (Triple o' i') ws) <-> o = o' /\ i = i' /\ In w ws.
Proof. rewrite in_map_iff. split; [now intros (? & [= -> -> ->] & ?)|intros (-> & -> & ?); eauto]. Qed.

Lemma added_spec E i w : In (Triple add i w) (batch_for [] E) <-> In w (words (header E i)).
Proof.
  induction E as [|c E IH]; cbn; [tauto|]. rewrite app_nil_r, !in_app_iff, !in_triples, IH.
  pose proof (header_bound E i w). destruct (Nat.eqb_spec (length E) i); intuition (congruence || lia).
Qed.

Lemma deleted_spec E i w :
  In (Triple del i w) (batch_for [] E) <-> In w (words (header E i)) /\ ~ is_current E i.
Proof.
  induction E as [|c E IH]; [cbn; tauto|]. cbn [batch_for]. rewrite app_nil_r, !in_app_iff, !in_triples, IH.
  pose proof (header_bound E i w) as bound. pose proof (current_words E i w) as now_words.
  assert (old : i = fst (latest (name c) E) -> In w (snd (latest (name c) E)) ->
                name (header E i) = name c /\ In w (words (header E i))).
  { intros -> I. now rewrite (latest_header _ _ _ I). }
  unfold is_current in *. cbn. destruct (Nat.eqb_spec (length E) i).
  - rewrite Nat.eqb_refl. cbn. intuition (congruence || lia).
  - destruct (Nat.eqb_spec (name c) (name (header E i))) as [N|N]; cbn; [|intuition congruence].
    rewrite <- N in *. split; [intuition congruence|]. intros [I _].
    destruct (Nat.eq_dec (fst (latest (name c) E)) i); [rewrite now_words|]; auto 6.
Qed.

Lemma never_added_again_app T more : never_added_again T -> never_added_again more ->
  (forall i w w', In (Triple del i w) T -> ~ In (Triple add i w') more) -> never_added_again (T ++ more).
Proof.
  intros N M across i w w' before later (d & [[-> ->]|[-> ->]])%app_eq_app D A.
  - apply in_app_iff in A as [A|A]; [eapply N|eapply across]; eauto using in_or_app.
  - apply in_app_iff in D as [D|D]; [eapply across|eapply M]; eauto using in_or_app.
Qed.

Lemma one_operation o j ws : never_added_again (map (Triple o j) ws).
Proof.
  intros i w w' before later E D A.
  assert (I : In (Triple del i w) (map (Triple o j) ws) /\ In (Triple add i w') (map (Triple o j) ws))
    by (rewrite E; auto using in_or_app).
  rewrite !in_triples in I. intuition congruence.
Qed.

Lemma versioned_precondition edits : precondition (versioned edits).
Proof.
  unfold precondition. rewrite versioned_triples. split.
  { intros i w w'. rewrite added_spec, !deleted_spec. tauto. }
  change (never_added_again (batch_for [] (concat edits))). induction (concat edits) as [|c E IH].
  { intros i w w' [|] later [=] []. }
  cbn. rewrite app_nil_r. repeat apply never_added_again_app; auto using one_operation; intros i w w'.
  - rewrite !in_triples. intros (_ & -> & I) (_ & N & _).
    pose proof (header_bound E (fst (latest (name c) E)) w) as bound.
    rewrite (latest_header _ _ _ I) in bound. apply bound in I. lia.
  - rewrite deleted_spec, in_app_iff, !in_triples. intros [?%header_bound _]. intuition (congruence || lia).
Qed.

Lemma batch_is_whole committed changes o i w : In (Triple o i w) (batch_for committed changes) ->
  i < length (changes ++ committed) /\
  forall w', In w' (words (header (changes ++ committed) i)) -> In (Triple o i w') (batch_for committed changes).
Proof.
  induction changes as [|c earlier IH]; cbn; [tauto|]. set (E := earlier ++ committed) in *.
  repeat setoid_rewrite in_app_iff. setoid_rewrite in_triples.
  intros [[bound all]%IH|[(-> & -> & I)|(-> & -> & I)]].
  - destruct (Nat.eqb_spec (length E) i); [lia|auto].
  - pose proof (header_bound E (fst (latest (name c) E)) w) as bound.
    rewrite (latest_header _ _ _ I) in *. apply bound in I.
    destruct (Nat.eqb_spec (length E) (fst (latest (name c) E))); [lia|auto 7].
  - rewrite Nat.eqb_refl. auto 7.
Qed.

Lemma line_in_batch padding edits x : In x (log_of (versioned edits)) ->
  exists changes earlier, suffix (changes :: earlier) edits /\
    In (what x) (batch_for (concat earlier) changes) /\
    held (repaired padding) (log_of (versioned edits)) (batch x) = batch_for (concat earlier) changes.
Proof.
  induction edits as [|changes earlier IH]; [now cbn|]. cbn [versioned]. intros [I|I]%in_app_iff.
  - rewrite (held_stays _ (versioned earlier)); auto using suffix_cons, suffix_refl; [|now apply log_batch].
    destruct (IH I) as (c & e & ? & ?). eauto using suffix_cons.
  - exists changes, earlier. rewrite (numbered_batch _ _ _ _ I). cbn [length]. rewrite held_newest.
    apply (in_map what) in I. rewrite numbered_what in I. auto using suffix_refl.
Qed.

Lemma versioned_together p edits : together p (versioned edits).
Proof.
  destruct p as [|padding]; [apply together_paper|].
  intros x w (changes & earlier & [newer E] & I & ->)%(line_in_batch padding). unfold tag_for.
  destruct (what x) as [o i v]. apply batch_is_whole in I as [bound all]. cbn [op id].
  rewrite versioned_triples. intros I. apply all.
  rewrite <- (header_stays (concat newer)) by auto. rewrite E, concat_app in I.
  destruct o; [now apply added_spec|now apply deleted_spec].
Qed.

Lemma versioned_holds edits i w : holds (versioned edits) i w = true <->
  In w (words (header (concat edits) i)) /\ is_current (concat edits) i.
Proof.
  rewrite holds_spec by exact (proj2 (versioned_precondition edits)).
  rewrite versioned_triples, added_spec, deleted_spec.
  destruct (Nat.eq_dec (fst (latest (name (header (concat edits) i)) (concat edits))) i); unfold is_current; tauto.
Qed.

Section Documents.
Variables (B : bloom) (p : profile) (edits : list (list change)) (Q : list keyword).
Hypotheses (range : in_range B) (nonempty : Q <> []).

Lemma match_holds i : is_a_match edits Q i <-> forall w, In w Q -> holds (versioned edits) i w = true.
Proof.
  setoid_rewrite versioned_holds. pose proof (s_term_in [] Q nonempty) as some. split.
  - intros (n & <- & all) w I. unfold is_current. rewrite (latest_header _ _ _ (all _ some)). auto.
  - intros all. destruct (all _ some) as [I now]. eexists. split; [exact now|].
    rewrite (current_words _ _ _ I now). intros w. apply all.
Qed.

Lemma documents_found i : is_a_match edits Q i -> In i (result B p (versioned edits) Q).
Proof. rewrite match_holds. apply misses_none; auto using versioned_precondition, versioned_together. Qed.

Lemma header_check_exact i :
  In i (header_check edits Q (result B p (versioned edits) Q)) <-> is_a_match edits Q i.
Proof.
  unfold header_check. rewrite filter_In, forallb_forall. setoid_rewrite mem_iff. split.
  - intros [I all]. apply match_holds, (none_deleted B p); auto using versioned_precondition, versioned_together.
    intros. rewrite versioned_triples. apply added_spec. auto.
  - intros M. split; [now apply documents_found|]. intros w I. now apply versioned_holds, (proj1 (match_holds i) M).
Qed.

Lemma documents_exact i : no_false_positive B p (log_of (versioned edits)) Q ->
  In i (result B p (versioned edits) Q) <-> is_a_match edits Q i.
Proof. rewrite match_holds. apply exact_answers; auto using versioned_precondition, versioned_together. Qed.
End Documents.
