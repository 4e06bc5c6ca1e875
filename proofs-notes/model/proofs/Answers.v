From ESPCKS Require Export proofs.State.

Definition never_added_again (T : list triple) :=
  forall i w w' before later, T = before ++ later ->
    In (Triple del i w) before -> ~ In (Triple add i w') later.

Lemma never_added_again_prefix T more : never_added_again (T ++ more) -> never_added_again T.
Proof.
  intros N i w w' before later -> D A. apply (N i w w' before (later ++ more)); auto using in_or_app.
  now rewrite app_assoc.
Qed.

Lemma holds_spec past i w : never_added_again (triples_of past) ->
  holds past i w = true <-> In (Triple add i w) (triples_of past) /\ ~ In (Triple del i w) (triples_of past).
Proof.
  unfold holds. induction (triples_of past) as [|[o j v] T IH] using rev_ind; intros N.
  { cbn. intuition discriminate. }
  specialize (IH (never_added_again_prefix _ _ N)). specialize (N i w w T _ eq_refl).
  rewrite fold_left_app, !in_app_iff. cbn in *.
  destruct (Nat.eqb_spec j i), (Nat.eqb_spec v w), o; subst; cbn; intuition congruence.
Qed.

(* The answer of a log whose matching rows are those that pass `keep`. *)
Lemma kept_spec (keep : line -> bool) log i : never_added_again (map what log) ->
  In i (fold_left apply (map what (filter keep log)) []) <->
  (exists x, In x log /\ keep x = true /\ op x = add /\ id x = i) /\
  (forall x, In x log -> keep x = true -> id x = i -> op x = add).
Proof.
  induction log as [|y log IH] using rev_ind; intros N. { cbn. firstorder. }
  rewrite map_app in N. specialize (IH (never_added_again_prefix _ _ N)).
  rewrite filter_app, map_app, fold_left_app. setoid_rewrite in_app_iff. cbn [filter In].
  assert (fresh : op y = add -> forall x, In x log -> id x = id y -> op x = add).
  { intros A x I E. destruct x as [b c [[] j v]], y as [b' c' [o j' v']]; cbn in *; subst; auto.
    destruct (N j' v v' _ _ eq_refl); [apply (in_map what _ _ I)|now left]. }
  destruct (keep y) eqn:K; cbn [map fold_left].
  2: { rewrite IH. split; intros [(x & X) all]; (split; [exists x|]); intuition (auto; congruence). }
  unfold apply at 1. destruct (op y) eqn:O, (Nat.eq_dec (id y) i) as [<-|other]; cbn [In].
  - split; auto. intros _. split; [exists y|]; intuition (auto; congruence).
  - rewrite IH. split.
    + intros [|[(x & X) all]]; [tauto|]. split; [exists x|]; intuition (auto; congruence).
    + intros [(x & X) all]. right. split; [exists x|]; intuition (auto; congruence).
  - split; [now intros []%remove_In|]. intros [_ all]. rewrite (all y) in O; auto. discriminate.
  - split.
    + intros [[(x & X) all]%IH _]%in_remove. split; [exists x|]; intuition (auto; congruence).
    + intros [(x & X) all]. apply in_in_remove, IH; auto. split; [exists x|]; intuition (auto; congruence).
Qed.

Lemma filter_twice {A} (f g : A -> bool) xs : filter f (filter g xs) = filter (fun x => g x && f x) xs.
Proof. induction xs; cbn; auto. destruct (g a); cbn; now rewrite IHxs. Qed.

Lemma s_term_in log Q : Q <> [] -> In (s_term log Q) Q.
Proof.
  intros N. unfold s_term, rarest. assert (I : In (hd 0 Q) Q) by (destruct Q; cbn; tauto).
  revert I. generalize (hd 0 Q) (incl_refl Q). generalize Q at 1 4.
  intros rest. induction rest; cbn [fold_left]; auto. intros best [? ?]%incl_cons_inv I.
  apply IHrest; auto. now destruct (_ <? _).
Qed.

(* Each row's filter has all the triples with that row's op and id. *)
Definition together p past := forall x w, In x (log_of past) ->
  In (tag_for x w) (triples_of past) -> In (tag_for x w) (held p (log_of past) (batch x)).

Section Exactness.
Variables (B : bloom) (p : profile) (past : list (list triple)) (Q : list keyword).
Hypotheses (range : in_range B) (nonempty : Q <> []) (pre : precondition past) (near : together p past).
Notation T := (triples_of past).
Notation log := (log_of past).

Lemma result_spec i : In i (result B p past Q) <->
  let keep (x : line) := (word x =? s_term log Q) && matches B p log Q x in
  (exists x, In x log /\ keep x = true /\ op x = add /\ id x = i) /\
  (forall x, In x log -> keep x = true -> id x = i -> op x = add).
Proof.
  rewrite result_after by auto. unfold rows_of. rewrite filter_twice. apply kept_spec.
  rewrite log_what. exact (proj2 pre).
Qed.

Lemma full_rows_match o i : (forall w, In w Q -> In (Triple o i w) T) ->
  exists x, In x log /\ (word x =? s_term log Q) && matches B p log Q x = true /\ op x = o /\ id x = i.
Proof.
  intros all. pose proof (all _ (s_term_in log Q nonempty)) as I.
  rewrite <- log_what in I. apply in_map_iff in I as (x & E & I). exists x.
  rewrite E. cbn [word op id]. rewrite Nat.eqb_refl. repeat split; auto.
  apply forallb_forall. intros w [Hw _]%in_remove. apply forallb_forall. intros l Hl.
  apply mem_iff, in_flat_map. exists (tag_for x w). split; auto. apply near; auto.
  unfold tag_for. rewrite E. now apply all.
Qed.

Lemma misses_none i : (forall w, In w Q -> holds past i w = true) -> In i (result B p past Q).
Proof.
  intros all. setoid_rewrite (holds_spec past i _ (proj2 pre)) in all. apply result_spec. split.
  - apply full_rows_match. now apply all.
  - intros [b c [[] j w]] I [W%Nat.eqb_eq _]%andb_true_iff E; auto. cbn in *. subst.
    destruct (all _ (s_term_in log Q nonempty)) as [_ []]. rewrite <- log_what. apply (in_map what _ _ I).
Qed.

Lemma none_deleted i : In i (result B p past Q) -> (forall w, In w Q -> In (Triple add i w) T) ->
  forall w, In w Q -> holds past i w = true.
Proof.
  intros [_ only_adds]%result_spec all w I. apply holds_spec; [exact (proj2 pre)|]. split; auto.
  intros D. destruct (full_rows_match del i) as (x & Hx & K & O & E).
  - intros w' I'. apply (proj1 pre i w); auto.
  - rewrite only_adds in O; auto. discriminate.
Qed.

Lemma all_added i : no_false_positive B p log Q -> In i (result B p past Q) ->
  forall w, In w Q -> In (Triple add i w) T.
Proof.
  intros exact [(x & I & [W%Nat.eqb_eq M]%andb_true_iff & <- & <-) _]%result_spec w Hw.
  rewrite <- log_what. destruct (Nat.eq_dec w (s_term log Q)) as [->|other].
  - rewrite <- W. apply (in_map what) in I. now destruct (what x).
  - assert (X : In w (x_terms log Q)) by now apply in_in_remove.
    apply (incl_map what (incl_filter (fun y => filter_of p (batch y) =? filter_of p (batch x)) log)).
    apply exact; auto. { now apply in_rows. } now apply (proj1 (forallb_forall _ _) M).
Qed.

Lemma exact_answers i : no_false_positive B p log Q ->
  In i (result B p past Q) <-> forall w, In w Q -> holds past i w = true.
Proof. split; auto using misses_none, none_deleted, all_added. Qed.
End Exactness.

Lemma together_paper past : together paper past.
Proof. intros x w _. now rewrite held_paper, log_what. Qed.
