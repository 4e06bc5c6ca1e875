(* The parties' state, and each search, as functions of the plaintext log. *)
From ESPCKS Require Export proofs.Lists.

Definition entry_of (x : line) := Entry (Addr (word x) (counter x)) (Val x (counter x)) (Alpha x (counter x)).

Lemma triples_cons L past : triples_of (L :: past) = triples_of past ++ L.
Proof. unfold triples_of. cbn. rewrite concat_app. cbn. now rewrite app_nil_r. Qed.

Lemma numbered_what b L : forall log, map what (numbered b log L) = L.
Proof. induction L; cbn; intros; congruence. Qed.

Lemma numbered_batch b L x : forall log, In x (numbered b log L) -> batch x = b.
Proof. induction L; cbn; [tauto|]. intros log [<-|I]; eauto. Qed.

Lemma log_what past : map what (log_of past) = triples_of past.
Proof. induction past; auto. cbn [log_of]. now rewrite triples_cons, map_app, numbered_what, IHpast. Qed.

Lemma log_batch past x : In x (log_of past) -> 0 < batch x <= length past.
Proof.
  induction past; cbn; [tauto|]. rewrite in_app_iff. intros [I|I].
  - apply IHpast in I. lia.
  - apply numbered_batch in I. lia.
Qed.

Lemma log_grows part whole : suffix part whole ->
  exists more, log_of whole = log_of part ++ more /\ forall x, In x more -> length part < batch x.
Proof.
  intros [newer ->]. induction newer as [|L newer (more & E & later)].
  - exists []. rewrite app_nil_r. cbn. tauto.
  - cbn. eexists. split. { rewrite E at 1. rewrite <- app_assoc. reflexivity. }
    intros x [I|I]%in_app_iff; auto. apply numbered_batch in I. rewrite I, app_length. lia.
Qed.

Lemma log_included part whole x : suffix part whole -> In x (log_of part) -> In x (log_of whole).
Proof. intros (more & -> & _)%log_grows. auto using in_or_app. Qed.

Lemma in_rows w log x : In x (rows_of w log) <-> In x log /\ word x = w.
Proof. unfold rows_of. now rewrite filter_In, Nat.eqb_eq. Qed.

Lemma rows_snoc w log (x : line) :
  rows_of w (log ++ [x]) = rows_of w log ++ if word x =? w then [x] else [].
Proof. unfold rows_of. now rewrite filter_app. Qed.

Definition counts_up log := forall w, map counter (rows_of w log) = seq 1 (count log w).

Lemma numbered_counts b L : forall log, counts_up log -> counts_up (log ++ numbered b log L).
Proof.
  induction L as [|t L IH]; cbn; intros log up. { now rewrite app_nil_r. }
  change (log ++ ?x :: ?r) with (log ++ [x] ++ r). rewrite app_assoc. apply IH.
  intros w. unfold count. rewrite rows_snoc. cbn. destruct (Nat.eqb_spec (word t) w) as [->|].
  - now rewrite map_app, app_length, seq_app, up.
  - rewrite app_nil_r. apply up.
Qed.

Lemma log_counts past : counts_up (log_of past).
Proof. induction past; [now intros w|now apply numbered_counts]. Qed.

Lemma one_line_for_each_counter past x y : In x (log_of past) -> In y (log_of past) ->
  word x = word y -> counter x = counter y -> x = y.
Proof.
  intros Hx Hy W. apply (NoDup_map_injective counter (rows_of (word y) (log_of past))).
  - rewrite log_counts. apply seq_NoDup.
  - now apply in_rows.
  - now apply in_rows.
Qed.

Lemma numbered_distinct b L : forall log, NoDup (numbered b log L) /\
  forall x, In x (numbered b log L) -> count log (word x) < counter x.
Proof.
  induction L as [|t L IH]; cbn; intros log. { split; [constructor|tauto]. }
  destruct (IH (log ++ [Line b (S (count log (word t))) t])) as [N above].
  unfold count in *. setoid_rewrite rows_snoc in above. setoid_rewrite app_length in above. split.
  - constructor; auto. intros I%above. cbn in I. rewrite Nat.eqb_refl in I. cbn in I. lia.
  - intros x [<-|I%above]; cbn; lia.
Qed.

Lemma index_spec b L : forall cnt log, (forall w, cnt w = count log w) ->
  snd (index cnt L) = map entry_of (numbered b log L) /\
  forall w, fst (index cnt L) w = count (log ++ numbered b log L) w.
Proof.
  induction L as [|t L IH]; cbn; intros cnt log E. { now rewrite app_nil_r. }
  rewrite E. set (x := Line b _ t).
  destruct (IH (assign cnt (word t) (S (count log (word t)))) (log ++ [x])) as [-> F].
  - intros w. unfold assign, count. rewrite rows_snoc, app_length, (Nat.eqb_sym w). cbn.
    destruct (Nat.eqb_spec (word t) w) as [->|]; cbn; rewrite ?E; unfold count; lia.
  - split; auto. intros w. now rewrite F, <- app_assoc.
Qed.

Lemma count_positive log w : 0 < count log w <-> In w (map word (map what log)).
Proof.
  rewrite map_map, in_map_iff. unfold count. split.
  - destruct (rows_of w log) as [|x r] eqn:E; cbn; [lia|]. exists x. apply and_comm, in_rows.
    rewrite E. now left.
  - intros (x & I%and_comm%in_rows). destruct (rows_of w log); cbn in *; [tauto|lia].
Qed.

Lemma held_paper log b : held paper log b = map what log.
Proof. unfold held. now rewrite filter_all. Qed.

Lemma held_newest bound L past : held (repaired bound) (log_of (L :: past)) (S (length past)) = L.
Proof.
  unfold held. cbn [log_of filter_of length]. rewrite filter_app, filter_none, filter_all.
  - apply numbered_what.
  - intros x ->%numbered_batch. apply Nat.eqb_refl.
  - intros x I%log_batch. apply Nat.eqb_neq. lia.
Qed.

Lemma held_stays bound part whole b : suffix part whole -> b <= length part ->
  held (repaired bound) (log_of whole) b = held (repaired bound) (log_of part) b.
Proof.
  intros (more & -> & later)%log_grows old. unfold held.
  rewrite filter_app, (filter_none _ more), app_nil_r; auto.
  intros x I%later. apply Nat.eqb_neq. cbn. lia.
Qed.

Section State.
Variables (B : bloom) (p : profile).
Notation st past := (fst (after B p past)).
Notation edb past := (snd (after B p past)).

Lemma batches_after past : batches (st past) = length past.
Proof. induction past; cbn; congruence. Qed.

Lemma triples_after past : triples_so_far (st past) = length (triples_of past).
Proof. induction past as [|L past IH]; auto. rewrite triples_cons, app_length, <- IH. reflexivity. Qed.

Lemma number_after past : number (current (edb past)) = length past.
Proof. destruct past; cbn; now rewrite ?batches_after. Qed.

Lemma Cnt_after past w : Cnt (st past) w = count (log_of past) w.
Proof. revert w. induction past; auto. now apply index_spec. Qed.

Lemma entries_after L past :
  entries (current (edb (L :: past))) = map entry_of (numbered (S (length past)) (log_of past) L).
Proof. apply index_spec, Cnt_after. Qed.

Lemma TSet_after past : TSet (edb past) = map (fun x => (entry_of x, batch x)) (log_of past).
Proof.
  induction past as [|L past IH]; auto. pose proof (entries_after L past) as E. cbn in *.
  rewrite IH, E, map_app, map_map, batches_after. f_equal. apply map_ext_in.
  now intros x ->%numbered_batch.
Qed.

Lemma vocabulary_after past w : In w (vocabulary (st past)) <-> In w (map word (triples_of past)).
Proof.
  induction past; [reflexivity|]. rewrite triples_cons, map_app. cbn [after update fst vocabulary].
  now rewrite nodup_In, !in_app_iff, IHpast.
Qed.

Lemma vocabulary_distinct past : NoDup (vocabulary (st past)).
Proof. destruct past; [constructor|apply NoDup_nodup]. Qed.

Lemma in_vocabulary past w : In w (vocabulary (st past)) <-> 0 < count (log_of past) w.
Proof. now rewrite count_positive, log_what, vocabulary_after. Qed.

Lemma vocabulary_size past : length (vocabulary (st past)) = keywords_in (triples_of past).
Proof.
  apply Permutation_length, NoDup_Permutation; auto using vocabulary_distinct, NoDup_nodup.
  intros w. now rewrite vocabulary_after, nodup_In.
Qed.

Lemma C_after past : C (current (edb past)) =
  map (fun w => (Prefix (length past) w, Ecnt (length past) w (count (log_of past) w)))
      (vocabulary (st past)) ++ dummies p (length past) (st past).
Proof.
  destruct past as [|L past]. { now destruct p as [|[]]. }
  change (C _) with (freq_setup (S (batches (st past))) (st (L :: past)) ++
                     dummies p (S (batches (st past))) (st (L :: past))).
  rewrite batches_after. f_equal. apply map_ext. intros w. now rewrite Cnt_after.
Qed.

Lemma freq_find_after past w : freq_find (edb past) (ftoken (edb past) w) =
  if 0 <? count (log_of past) w then Some (Ecnt (length past) w (count (log_of past) w)) else None.
Proof.
  unfold freq_find, ftoken. rewrite C_after, number_after. cbn [fst].
  destruct (find _ _) as [e|] eqn:E.
  - apply find_some in E as [[I|(i & <- & _)%in_map_iff]%in_app_iff E%same_iff]; [|discriminate].
    apply in_map_iff in I as (w' & <- & I%in_vocabulary). injection E as ->.
    now apply Nat.ltb_lt in I as ->.
  - destruct (Nat.ltb_spec 0 (count (log_of past) w)) as [I%in_vocabulary|]; auto.
    eapply in_map, or_introl, in_or_app, (find_none _ _ E) in I. cbn [fst] in I. now rewrite same_refl in I.
Qed.

Lemma frequency_after past w : frequency (edb past) w = count (log_of past) w.
Proof.
  unfold frequency. rewrite freq_find_after. destruct (Nat.ltb_spec 0 (count (log_of past) w)); [|lia].
  unfold ftoken, minus. rewrite number_after. cbn [snd]. rewrite same_refl. cbn.
  now rewrite !Nat.eqb_refl.
Qed.

Lemma rarest_after past Q : rarest Q (frequency (edb past)) = s_term (log_of past) Q.
Proof.
  unfold s_term, rarest. generalize (hd 0 Q). induction Q; cbn [fold_left]; auto.
  intros. now rewrite !frequency_after, IHQ.
Qed.

Definition cells_for f (L : list triple) :=
  let m := bits_for B p (length L) in shve_enc f m (bits_of B m L).

Lemma BF_after past : p = paper -> BF (st past) = bits_of B (bits_for B p 0) (triples_of past).
Proof.
  intros ->. induction past; auto. rewrite triples_cons. unfold bits_of in *.
  rewrite flat_map_app, <- IHpast. reflexivity.
Qed.

Lemma paper_cells past : p = paper -> xtagBF (current (edb past)) = cells_for 0 (triples_of past).
Proof.
  intros E. pose proof (BF_after past E) as F. unfold cells_for. subst p.
  change (bits_for B paper _) with (bits_for B paper 0). rewrite <- F. now destruct past.
Qed.

Lemma filters_after past x : In x (log_of past) ->
  filters (edb past) (filter_of p (batch x)) =
  cells_for (filter_of p (batch x)) (held p (log_of past) (batch x)).
Proof.
  intros I%log_batch. pose proof (paper_cells past) as P. pose proof batches_after as N.
  unfold cells_for in *. destruct p.
  - cbn [filter_of]. rewrite held_paper, log_what, <- P by auto. now destruct past.
  - clear P. induction past as [|L past IH]. { cbn in I. lia. }
    cbn [after snd store filters update number xtagBF filter_of BF]. unfold assign.
    rewrite N. destruct (Nat.eqb_spec (batch x) (S (length past))) as [->|].
    + now rewrite held_newest.
    + cbn [length] in I. rewrite (held_stays _ past) by (auto using suffix_cons, suffix_refl; lia).
      apply IH. lia.
Qed.

Hypothesis range : in_range B.

Definition exchange_of past time Q (x : line) : exchange :=
  let log := log_of past in
  let m := bits_for B p (length (held p log (batch x))) in
  let xtags := map (fun w => (Xtag (tag_for x w), H B (Xtag (tag_for x w)) m)) (x_terms log Q) in
  {| row := counter x; saddr := Addr (word x) (counter x);
     xtokens := map (Xtoken (word x) (counter x)) (x_terms log Q); found := entry_of x;
     filter_number := filter_of p (batch x); xtags := xtags;
     sBF := shve_key_gen (filter_of p (batch x)) time (counter x) (nodup Nat.eq_dec (flat_map snd xtags));
     opened := if length (x_terms log Q) =? 0 then D0 time (counter x) else K_0' time (counter x);
     res := matches B p log Q x |}.

Lemma probe_spec f time j m bits S : (forall l, In l S -> l < m) ->
  shve_query (shve_key_gen f time j S) (shve_enc f m bits) = true <->
  forall l, In l S -> mem l bits = true.
Proof.
  intros small. unfold shve_query, shve_enc. cbn [masks shve_key_gen].
  rewrite forallb_forall. split.
  - intros all l I. specialize (all _ (in_map _ _ _ I)). cbn beta iota in all.
    rewrite nth_tabulated, same_iff in all by auto. congruence.
  - intros all ? (l & <- & I)%in_map_iff. now rewrite nth_tabulated, all, same_refl by auto.
Qed.

Lemma search_row_after past time Q x : In x (rows_of (s_term (log_of past) Q) (log_of past)) ->
  search_row B p (edb past) time Q (s_term (log_of past) Q) (counter x) = exchange_of past time Q x.
Proof.
  intros [I W]%in_rows. unfold search_row, exchange_of. fold (x_terms (log_of past) Q). rewrite <- W.
  rewrite TSet_after, (find_only _ _ (entry_of x, batch x)).
  2: now apply (in_map (fun x => (entry_of x, batch x))).
  2: apply same_refl.
  2: { intros ? (y & <- & Hy)%in_map_iff [= ? ?]%same_iff.
       now rewrite (one_line_for_each_counter past y x). }
  cbn [fst snd]. rewrite filters_after by auto. unfold cells_for.
  set (m := bits_for _ _ _). replace (length (shve_enc _ m _)) with m
    by (unfold shve_enc; now rewrite map_length, seq_length).
  rewrite map_map, map_length. cbn [power alpha entry_of]. rewrite !Nat.eqb_refl. cbn [andb]. f_equal.
  apply eq_true_iff_eq. rewrite flat_map_map, probe_spec; cbn [snd].
  - unfold matches, passes. fold m. rewrite forallb_forall. setoid_rewrite forallb_forall.
    setoid_rewrite nodup_In. setoid_rewrite in_flat_map. split; [eauto|]. intros all l (w & ? & ?). eauto.
  - intros l (w & _ & Hl)%nodup_In%in_flat_map. now apply range in Hl.
Qed.

Lemma search_after past time Q : search B p (edb past) time Q =
  map (exchange_of past time Q) (rows_of (s_term (log_of past) Q) (log_of past)).
Proof.
  unfold search. rewrite rarest_after, frequency_after, <- log_counts, map_map.
  apply map_ext_in, search_row_after.
Qed.

Lemma result_after past Q : result B p past Q =
  fold_left apply (map what (filter (matches B p (log_of past) Q)
                                    (rows_of (s_term (log_of past) Q) (log_of past)))) [].
Proof.
  unfold result, answer. rewrite search_after, rarest_after, filter_map. cbn [res exchange_of].
  assert (own := fun x => proj1 (in_rows (s_term (log_of past) Q) (log_of past) x)).
  generalize (@nil nat). induction (rows_of _ _) as [|x rows IH]; auto. intros ids. cbn [filter].
  destruct (matches _ _ _ _ x); [|apply IH; intros; apply own; now right].
  cbn [map fold_left]. rewrite IH by (intros; apply own; now right). f_equal.
  destruct (own x) as [_ <-]; [now left|]. cbn. now rewrite !Nat.eqb_refl.
Qed.
End State.
