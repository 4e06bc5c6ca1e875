(* A simulator, and the renaming between its view and the real view of `repaired`. *)
From ESPCKS Require Export proofs.State.

Definition tested bound order (h : list event) := pool (secrets_of (repaired bound) order h) (Tag (Triple add 0 0)).

(* H is public, so a simulator's tags need positions too. It gets H by label: the value at the n-th
   distinct tag that was tested. *)
Definition oracle bound B order (h : list event) (n m : nat) : list nat :=
  match nth_error (tested bound order h) n with Some (Tag t) => H B (Xtag t) m | _ => [] end.

(* The simulator's values are made of public numbers and labels. It never looks ahead. *)
Inductive role :=
  addr' | val' | alpha' | xtoken' | xtag' | r' | prefix' | low' | ecnt' | hidden' | cell'
| d0' | d1' | opened'.
Definition fake : Type := role * list nat.

Section Simulator.
Variables (size : nat -> nat) (oracle : nat -> nat -> list nat).
Let new (kind : role) (names : list nat) : atom fake := Opaque (kind, names).

Definition simulate_term (b : nat) (term : bool * nat) :=
  let names := [b; Nat.b2n (fst term); snd term] in
  [new prefix' names; new low' names] ++
  if fst term then [new ecnt' names; new hidden' names] else [].

Definition simulate_row (time : nat) (x : leaked_row nat) : list (bag fake) :=
  let e := [written_in x; which_entry x] in
  let K_0 := [time; rank x] in
  [ [[new addr' e; new val' e; new alpha' e; Public (written_in x);
      new d0' K_0; new d1' K_0; new (if length (tags x) =? 0 then d0' else opened') K_0;
      Public (Nat.b2n (matched x))]];
    map (fun n => new xtoken' (n :: e) :: new xtag' [n]
                  :: map Public (oracle n (size (batch_size x)))) (tags x) ].

Definition simulate_step (step : leak nat) : list (bag fake) :=
  match step with
  | Updated b triples counters =>
      [ [[Public b; new r' [b]]];
        map (fun n => [new addr' [b; n]; new val' [b; n]; new alpha' [b; n]]) (seq 0 triples);
        map (fun n => [new prefix' [b; 1; n]; new ecnt' [b; 1; n]]) (seq 0 counters);
        map (fun l => [Public l; new cell' [b; l]]) (seq 0 (size triples)) ]
  | Searched time b terms rows =>
      [[new r' [b]]] :: map (simulate_term b) terms :: flat_map (simulate_row time) rows
  end.

Definition simulate (leaks : list (leak nat)) := [] :: flat_map simulate_step leaks.
End Simulator.

Lemma held_triples_pass B p L t : In t L -> passes B p L t = true.
Proof. intros I. apply forallb_forall. intros l P. apply mem_iff, in_flat_map. eauto. Qed.

Lemma matches_plainly B p log Q x : no_false_positive B p log Q -> In x (rows_of (s_term log Q) log) ->
  matches B p log Q x = has_all p log Q x.
Proof.
  intros exact X. apply eq_true_iff_eq. unfold matches, has_all. rewrite !forallb_forall.
  split; intros all w W; specialize (all w W); destruct (in_dec _ _ _) as [|absent];
    auto using held_triples_pass; discriminate.
Qed.

Definition past_after (m : moment) :=
  match happening m with Update L => L :: so_far m | Search _ => so_far m end.

Lemma moments_end h : forall time past, exists final, suffix past final /\
  forall m, In m (moments time past h) -> suffix (past_after m) final.
Proof.
  induction h as [|e h IH]; intros time past. { exists past. cbn. split; [apply suffix_refl|tauto]. }
  destruct (IH (S time) (match e with Update L => L :: past | Search _ => past end)) as (final & start & all).
  exists final. split. { destruct e; eauto using suffix_tail. } intros m [<-|I]; auto.
Qed.

Lemma same_pool_refl s : same_pool s s = true.
Proof. destruct s; cbn; now rewrite ?Nat.eqb_refl, ?eqb_reflx. Qed.

Lemma pool_shared seen a b : same_pool a b = true -> pool seen a = pool seen b.
Proof.
  destruct a, b; cbn; try discriminate; auto.
  - now intros [->%Nat.eqb_eq ->%eqb_prop]%andb_true_iff.
  - intros E%Nat.eqb_eq. unfold pool, same_pool. now rewrite E.
Qed.

Lemma in_pool seen a b : In b (pool seen a) <-> In b seen /\ same_pool a b = true.
Proof. unfold pool. now rewrite in_firsts, filter_In. Qed.

Lemma nth_label seen s : In s seen -> nth_error (pool seen s) (label seen s) = Some s.
Proof. intros. apply nth_place, in_pool. auto using same_pool_refl. Qed.

Lemma label_injective seen a b : In a seen -> In b seen -> same_pool a b = true ->
  label seen a = label seen b -> a = b.
Proof.
  intros A%nth_label B%nth_label P%(pool_shared seen) E. rewrite P, E in A. congruence.
Qed.

Lemma label_stays seen more s : In s seen -> label (seen ++ more) s = label seen s.
Proof.
  intros I. unfold label, pool at 1. rewrite filter_app.
  destruct (firsts_app secret_eq_dec (filter (same_pool s) seen) (filter (same_pool s) more)) as [rest ->].
  apply place_app, in_pool. auto using same_pool_refl.
Qed.

Lemma labels_of_pool seen s0 xs : NoDup xs ->
  (forall s, In s xs <-> In s seen /\ same_pool s0 s = true) ->
  Permutation (map (label seen) xs) (seq 0 (length xs)).
Proof.
  intros N all. assert (P : Permutation xs (pool seen s0)).
  { apply NoDup_Permutation; auto. apply firsts_distinct. intros s. now rewrite in_pool. }
  rewrite (Permutation_length P), <- (places secret_eq_dec), <- P by apply firsts_distinct.
  apply Permutation_refl', map_ext_in. intros s [_ E]%all. unfold label. now rewrite (pool_shared _ _ _ E).
Qed.

Lemma labelled_ext f g step : (forall s, In s (secrets_in step) -> f s = g s) -> labelled f step = labelled g step.
Proof.
  destruct step; auto. cbn. setoid_rewrite in_app_iff. setoid_rewrite in_flat_map. intros E.
  f_equal; apply map_ext_in; intros x I.
  - rewrite E; auto using in_map.
  - f_equal; [|apply map_ext_in; intros]; apply E; right; exists x; cbn; auto.
Qed.

Lemma bag_of_maps {A X Y} (R : X -> Y -> Prop) (f : A -> list (atom X)) g xs b :
  Permutation (map g xs) b -> (forall x, In x xs -> Forall2 (atoms_alike R) (f x) (g x)) ->
  bags_alike R (map f xs) b.
Proof. exists (map g xs). auto using Forall2_maps. Qed.

Lemma bag_of_one {X Y} (R : X -> Y -> Prop) a b : Forall2 (atoms_alike R) a b -> bags_alike R [a] [b].
Proof. exists [b]. auto. Qed.

Lemma bags_joined {X Y} (R : X -> Y -> Prop) a b c d :
  bags_alike R a b -> bags_alike R c d -> bags_alike R (a ++ c) (b ++ d).
Proof. intros (b' & ? & ?) (d' & ? & ?). exists (b' ++ d'). auto using Permutation_app, Forall2_app. Qed.

Section Renaming.
Variables (bound : option nat) (B : bloom) (order : shuffle) (h : list event).
Variable final : list (list triple).
Hypotheses (range : in_range B) (shuffled : shuffles order)
           (exact : meets_no_false_positive B (repaired bound) h)
           (ends : forall m, In m (moments 0 [] h) -> suffix (past_after m) final).
Notation st past := (fst (after B (repaired bound) past)).
Notation facts := (facts (repaired bound) order).

(* What an update stores gets the labels that no search has taken. *)
Definition uploaded (m : moment) : list secret :=
  match happening m with
  | Update L => map Row (numbered (S (length (so_far m))) (log_of (so_far m)) L) ++
                map (Term (S (length (so_far m))) true) (vocabulary (st (L :: so_far m)))
  | Search _ => []
  end.
Definition U := secrets_of (repaired bound) order h ++ flat_map uploaded (moments 0 [] h).
Notation f := (label U).

Definition past_at b := skipn (length final - b) final.
Definition count_at b := count (log_of (past_at b)).

Lemma past_at_length past : suffix past final -> past_at (length past) = past.
Proof.
  unfold past_at. intros [n ->]. rewrite app_length, Nat.add_sub, skipn_app, skipn_all, Nat.sub_diag. auto.
Qed.

Lemma members s : In s U -> match s with
  | Row x => In x (log_of final) | Term b present w => present = (0 <? count_at b w) | Tag _ => True end.
Proof.
  unfold count_at. intros [(m & M%ends & I)%in_flat_map|(m & M%ends & I)%in_flat_map]%in_app_iff;
    unfold Leakage.facts, uploaded, past_after in *; destruct (happening m); try now destruct I.
  - apply in_app_iff in I as [(? & <- & (w & <- & _)%in_map_iff)%in_map_iff|I].
    + cbn [snd]. now rewrite past_at_length.
    + apply in_flat_map in I as (? & (x & <- & [I _]%in_rows)%in_map_iff & [<-|(? & <- & _)%in_map_iff]);
        cbn; eauto using log_included.
  - apply in_app_iff in I as [(x & <- & I)%in_map_iff|(w & <- & I%in_vocabulary)%in_map_iff].
    + apply (log_included _ _ _ M), in_or_app. auto.
    + rewrite (past_at_length _ M : past_at (S (length (so_far m))) = _). symmetry. now apply Nat.ltb_lt.
Qed.

Inductive R : value -> fake -> Prop :=
| R_addr x : In (Row x) U -> R (Addr (word x) (counter x)) (addr', [batch x; f (Row x)])
| R_val x : In (Row x) U -> R (Val x (counter x)) (val', [batch x; f (Row x)])
| R_alpha x : In (Row x) U -> R (Alpha x (counter x)) (alpha', [batch x; f (Row x)])
| R_xtoken x w : In (Row x) U -> In (Tag (tag_for x w)) U ->
    R (Xtoken (word x) (counter x) w) (xtoken', [f (Tag (tag_for x w)); batch x; f (Row x)])
| R_xtag t : In (Tag t) U -> R (Xtag t) (xtag', [f (Tag t)])
| R_nonce b : R (Nonce b) (r', [b])
| R_prefix b present w : In (Term b present w) U ->
    R (Prefix b w) (prefix', [b; Nat.b2n present; f (Term b present w)])
| R_low b present w : In (Term b present w) U ->
    R (Low b w) (low', [b; Nat.b2n present; f (Term b present w)])
| R_ecnt b present w : In (Term b present w) U ->
    R (Ecnt b w (count_at b w)) (ecnt', [b; Nat.b2n present; f (Term b present w)])
| R_hidden b present w : In (Term b present w) U ->
    R (Hidden b w (count_at b w)) (hidden', [b; Nat.b2n present; f (Term b present w)])
| R_dummy b i is_prefix : length (vocabulary (st (past_at b))) <= i ->
    R (Dummy b i is_prefix) (if is_prefix then prefix' else ecnt', [b; 1; i])
| R_cell b l : R (Cell b (mem l (BF (st (past_at b)))) l) (cell', [b; l])
| R_d0 time j : R (D0 time j) (d0', [time; j])
| R_d1 time j : R (D1 time j) (d1', [time; j])
| R_opened time j : R (K_0' time j) (opened', [time; j]).

Lemma rows_agree x y : In (Row x) U -> In (Row y) U ->
  (word x = word y -> counter x = counter y -> x = y) /\ (batch x = batch y -> f (Row x) = f (Row y) -> x = y).
Proof.
  intros X Y. split. { exact (one_line_for_each_counter final x y (members _ X) (members _ Y)). }
  intros P%Nat.eqb_eq E. now apply label_injective in E as [= ->].
Qed.

Lemma tags_agree t u : In (Tag t) U -> In (Tag u) U -> f (Tag t) = f (Tag u) -> t = u.
Proof. intros X Y E. now apply label_injective in E as [= ->]. Qed.

Lemma terms_agree b present present' w w' : In (Term b present w) U -> In (Term b present' w') U ->
  (w = w' -> present = present') /\
  (Nat.b2n present = Nat.b2n present' -> f (Term b present w) = f (Term b present' w') -> w = w').
Proof.
  intros X Y. split. { apply members in X, Y. congruence. }
  intros ->%Nat.b2n_inj E. apply label_injective in E as [= ->]; auto.
  cbn. now rewrite Nat.eqb_refl, eqb_reflx.
Qed.

(* The labels from the size of the vocabulary on are left for the dummies. *)
Lemma counters_come_first b present w : In (Term b present w) U -> Nat.b2n present = 1 ->
  f (Term b present w) < length (vocabulary (st (past_at b))).
Proof.
  destruct present; [|discriminate]. intros I _. apply Nat.lt_le_trans with (length (pool U (Term b true w))).
  { apply nth_error_Some. now rewrite nth_label. }
  rewrite <- (map_length (Term b true)). apply NoDup_incl_length; [apply firsts_distinct|].
  intros s [M%members K]%in_pool. destruct s; try discriminate.
  apply andb_true_iff in K as [<-%Nat.eqb_eq <-%eqb_prop]. now apply in_map, in_vocabulary, Nat.ltb_lt.
Qed.

Lemma R_one_to_one : one_to_one R.
Proof.
  intros a b a' b' [] []; repeat match goal with |- context [Dummy _ _ ?half] => is_var half; destruct half end.
  all: split; try discriminate; intros E; injection E; clear E; intros; subst; auto.
  all: try match goal with X : In (Term _ _ _) U, _ : length _ <= _ |- _ =>
         apply counters_come_first in X; [lia|congruence] end.
  all: try match goal with X : In (Row ?x) U, Y : In (Row ?y) U |- _ =>
         destruct (rows_agree x y X Y) as [by_counter by_label];
         assert (x = y) as -> by first [apply by_counter; congruence | apply by_label; congruence]; auto end.
  all: try match goal with X : In (Term _ _ _) U, Y : In (Term _ _ _) U |- _ =>
         destruct (terms_agree _ _ _ _ _ X Y) as [by_word by_label];
         first [now rewrite by_word | now rewrite by_label] end.
  all: match goal with X : In (Tag _) U, Y : In (Tag _) U |- _ =>
         pose proof (tags_agree _ _ X Y ltac:(congruence)); unfold tag_for in *; congruence end.
Qed.

Ltac tuple := repeat (apply Forall2_cons || apply Forall2_nil || apply same_number || apply renamed).

Lemma update_alike m L : In m (moments 0 [] h) -> happening m = Update L ->
  Forall2 (bags_alike R) (moment_seen B (repaired bound) m)
          (simulate_step (size B) (oracle bound B order h) (labelled f (facts m))).
Proof.
  intros M E. assert (stored : incl (uploaded m) U).
  { intros s I. apply in_or_app. right. apply in_flat_map. eauto. }
  apply ends in M. unfold moment_seen, Leakage.facts, past_after, uploaded in *. rewrite E in *.
  apply incl_app_inv in stored as [rows terms]. set (past := so_far m) in *. set (b := S (length past)) in *.
  pose proof (past_at_length _ M : past_at b = _) as P.
  change (snd (update _ _ _ _)) with (current (snd (after B (repaired bound) (L :: past)))).
  unfold update_seen. rewrite number_after, entries_after, C_after, map_app, !map_map.
  cbn [labelled simulate_step length]. fold b. repeat apply Forall2_cons; auto.
  - apply bag_of_one. tuple. constructor.
  - apply bag_of_maps with (g := fun x => (fun n => map (fun k => Opaque (k, [b; n])) [addr'; val'; alpha']) (f (Row x))).
    + rewrite <- (map_map (fun x => f (Row x)) (fun n => map (fun k => Opaque (k, [b; n])) _)).
      apply Permutation_map. rewrite <- (map_map Row f).
      rewrite <- (numbered_what b L (log_of past)) at 2. rewrite map_length, <- (map_length Row).
      apply (labels_of_pool U (Row (Line b 0 (Triple add 0 0)))).
      { apply FinFun.Injective_map_NoDup; [now intros ? ? [=]|apply numbered_distinct]. }
      intros s. split.
      * intros I. split; auto. apply in_map_iff in I as (x & <- & I%numbered_batch). now apply Nat.eqb_eq.
      * intros [I%members K]. destruct s; try discriminate. apply Nat.eqb_eq in K. apply in_map.
        destruct (log_grows _ _ M) as (more & G & later). rewrite G in I. cbn in I, K, later.
        rewrite !in_app_iff in I. destruct I as [[I%log_batch|I]|I%later]; auto; lia.
    + intros x I. rewrite <- (numbered_batch _ _ _ _ I). cbn [map entry_of addr val alpha].
      tuple; constructor; auto using in_map.
  - unfold dummies. rewrite triples_after, <- (vocabulary_size B (repaired bound)), map_map.
    set (n := length (vocabulary _)). set (padded := padded_length _ _).
    replace (max n padded) with (n + (padded - n)) by lia. rewrite seq_app, map_app. apply bags_joined.
    2: { eapply bag_of_maps; [reflexivity|]. intros i [I _]%in_seq. cbn [fst snd].
         tuple; [apply (R_dummy b i true)|apply (R_dummy b i false)]; now rewrite P. }
    apply bag_of_maps with (g := fun w => (fun n => map (fun k => Opaque (k, [b; 1; n])) [prefix'; ecnt']) (f (Term b true w))).
    + rewrite <- (map_map (fun w => f (Term b true w)) (fun n => map (fun k => Opaque (k, [b; 1; n])) _)).
      apply Permutation_map. rewrite <- (map_map (Term b true) f).
      unfold n. rewrite <- (map_length (Term b true)).
      apply (labels_of_pool U (Term b true 0)).
      { apply FinFun.Injective_map_NoDup; [now intros ? ? [=]|apply vocabulary_distinct]. }
      intros s. split.
      * intros I. split; auto. apply in_map_iff in I as (w & <- & _). apply (same_pool_refl (Term b true w)).
      * intros [I%members K]. destruct s; try discriminate.
        apply andb_true_iff in K as [<-%Nat.eqb_eq <-%eqb_prop].
        apply in_map, in_vocabulary, Nat.ltb_lt. now rewrite <- P.
    + intros w I. rewrite <- P. cbn [map fst snd].
      tuple; [apply (R_prefix b true)|apply (R_ecnt b true)]; auto using in_map.
  - assert (X : xtagBF (current (snd (after B (repaired bound) (L :: past)))) =
                shve_enc b (size B (length L)) (BF (st (past_at b)))).
    { rewrite P. cbn. now rewrite batches_after. }
    rewrite X. unfold cells_seen, shve_enc. rewrite map_length, seq_length.
    rewrite <- (map_id (seq _ _)) at 1. rewrite combine_map, map_map.
    eapply bag_of_maps; [reflexivity|]. intros l _. tuple. constructor.
Qed.

Lemma search_alike m Q : In m (moments 0 [] h) -> happening m = Search Q ->
  Forall2 (bags_alike R) (moment_seen B (repaired bound) m)
          (simulate_step (size B) (oracle bound B order h) (labelled f (facts m))).
Proof.
  intros M E. pose proof (exact m Q M E) as no_error.
  assert (seen : incl (secrets_in (facts m)) (secrets_of (repaired bound) order h)).
  { intros s I. apply in_flat_map. eauto. }
  assert (known : incl (secrets_of (repaired bound) order h) U) by apply incl_appl, incl_refl.
  apply ends in M. unfold moment_seen, Leakage.facts, past_after in *. rewrite E in *.
  apply incl_app_inv in seen as [terms rows]. rewrite map_map in terms. rewrite flat_map_map in rows.
  cbn [labelled simulate_step]. rewrite number_after, search_after, !map_map, !flat_map_map by auto.
  apply Forall2_cons; [|apply Forall2_cons].
  - apply bag_of_one. tuple. constructor.
  - eapply bag_of_maps. { apply Permutation_map, shuffled. }
    intros w I%(Permutation_in _ (shuffled (time m) 0 Q)). eapply in_map, terms, known in I.
    unfold token_seen, simulate_term. rewrite freq_find_after. unfold ftoken. rewrite number_after.
    cbn [fst snd] in *. apply Forall2_app. { tuple; now constructor. }
    destruct (0 <? _); auto. unfold minus. rewrite same_refl.
    replace (count _ w) with (count_at (length (so_far m)) w) by (unfold count_at; now rewrite past_at_length).
    tuple; now constructor.
  - apply Forall2_flat_maps. intros x I.
    assert (mine := fun s S => rows s (proj2 (in_flat_map _ _ s) (ex_intro _ x (conj I S)))).
    cbn [which_entry tags] in mine. assert (X : In (Row x) U) by (apply known, mine; now left).
    unfold row_seen, simulate_row, exchange_of.
    cbn [saddr found val alpha entry_of filter_number sBF d0 d1 shve_key_gen opened res xtokens xtags
         rank written_in batch_size which_entry matched tags filter_of].
    rewrite matches_plainly, !map_length, <- (Permutation_length (shuffled _ _ _)) by auto.
    repeat apply Forall2_cons; auto. { apply bag_of_one. destruct (_ =? 0); tuple; now constructor. }
    rewrite combine_map, !map_map. eapply bag_of_maps. { apply Permutation_map, shuffled. }
    intros w W%(Permutation_in _ (shuffled (time m) (counter x) _)).
    assert (T : In (Tag (tag_for x w)) (secrets_of (repaired bound) order h)).
    { apply mine. right. now apply (in_map (fun w => Tag (tag_for x w))). }
    do 2 (apply Forall2_cons; [do 2 constructor; auto|]). unfold oracle, tested, U.
    rewrite label_stays, (pool_shared _ _ (Tag (tag_for x w))), nth_label by auto.
    apply Forall2_maps. constructor.
Qed.

Lemma views_alike :
  alike (view B (repaired bound) h) (simulate (size B) (oracle bound B order h) (corrected (repaired bound) order h)).
Proof.
  exists R. split; [apply R_one_to_one|]. constructor. { exists []. split; constructor. }
  unfold corrected. rewrite flat_map_map. apply Forall2_flat_maps. intros m M.
  rewrite (labelled_ext _ f).
  - destruct (happening m) eqn:E; eauto using update_alike, search_alike.
  - intros s I. symmetry. apply label_stays, in_flat_map. eauto.
Qed.
End Renaming.

Lemma simulation bound B order h : in_range B -> shuffles order -> meets_no_false_positive B (repaired bound) h ->
  alike (view B (repaired bound) h) (simulate (size B) (oracle bound B order h) (corrected (repaired bound) order h)).
Proof. intros. destruct (moments_end h 0 []) as (final & _ & ends). now apply (views_alike bound B order h final). Qed.
