(* With R4, the last update's keywords change neither the leakage nor the tags that were tested. So
   the two histories have one simulated view. *)
From ESPCKS Require Export proofs.Witnesses.

Lemma moments_snoc h : forall time past, exists time' past',
  triples_of past' = triples_of past ++ all_triples h /\ forall L',
  moments time past (h ++ [Update L']) = moments time past h ++ [Build_moment time' past' (Update L')].
Proof.
  induction h as [|e h IH]; intros time past. { exists time, past. now rewrite app_nil_r. }
  destruct (IH (S time) (match e with Update L => L :: past | Search _ => past end)) as (t & p & T & M).
  exists t, p. split.
  - rewrite T. destruct e; auto. now rewrite triples_cons, <- app_assoc.
  - intros L'. cbn. now rewrite M.
Qed.

Lemma padding_suffices bound : forward_private (repaired (Some bound)).
Proof.
  intros h L L' as_long%(f_equal (@length _)) within within' B range exact. rewrite !map_length in as_long.
  destruct (moments_snoc h 0 []) as (time & past & T & M). cbn [triples_of rev concat app] in T.
  assert (simulated : forall K, length K = length L' -> is_within_bound (repaired (Some bound)) (h ++ [Update K]) ->
    let p := repaired (Some bound) in
    alike (view B p (h ++ [Update K]))
          (simulate (size B) (oracle (Some bound) B unshuffled h)
             (corrected p unshuffled h ++
              [Updated (S (length past)) (length L') (min (length (all_triples h) + length L') bound)]))).
  2: { eapply alike_through; now apply simulated. }
  intros K E fits p.
  assert (secrets : secrets_of p unshuffled (h ++ [Update K]) = secrets_of p unshuffled h).
  { unfold secrets_of. rewrite M, flat_map_app. apply app_nil_r. }
  rewrite (simulate_ext _ _ (oracle (Some bound) B unshuffled (h ++ [Update K]))).
  2: { intros n m. unfold oracle, tested. fold p. now rewrite secrets. }
  replace (corrected p unshuffled h ++ _) with (corrected p unshuffled (h ++ [Update K])).
  - apply simulation; auto using unshuffled_shuffles. intros m Q. rewrite M.
    intros [I|[<-|[]]]%in_app_iff; [now apply exact|discriminate].
  - unfold corrected. rewrite secrets, M, map_app. f_equal.
    unfold is_within_bound, all_triples in fits. rewrite flat_map_app in fits. fold (all_triples h) in fits.
    cbn [flat_map] in fits. rewrite app_nil_r in fits.
    assert (few : keywords_in (all_triples h ++ K) <= length (all_triples h ++ K)).
    { rewrite <- (map_length word). apply NoDup_incl_length; [apply NoDup_nodup|]. intros w. apply nodup_In. }
    cbn [map]. unfold facts. cbn [happening so_far labelled padded_length p].
    rewrite triples_cons, T, app_length, E in *. do 2 f_equal. lia.
Qed.

(* Bag 11 of these views is the last C. *)
Lemma a_new_keyword_shows B p : p = paper \/ p = repaired None ->
  ~ alike (view B p (new_keyword ka)) (view B p (new_keyword kb)).
Proof.
  intros unpadded (R & _ & bags).
  assert (lengths : forall n, length (nth n (view B p (new_keyword ka)) []) = length (nth n (view B p (new_keyword kb)) [])).
  { induction bags as [|a b ? ? (b' & P%Permutation_length & F) _ IH]; intros [|n]; cbn; auto.
    rewrite <- P. clear P. induction F; cbn; auto. }
  specialize (lengths 11). destruct unpadded as [->| ->]; discriminate lengths.
Qed.

Lemma padding_is_needed : ~ forward_private (repaired None) /\ ~ forward_private paper.
Proof.
  split; intros private; (eapply (a_new_keyword_shows toy); [|
    apply (private [Update (adding 1 [ka]); Search [ka]] (adding 2 [ka]) (adding 2 [kb]) eq_refl I I toy toy_in_range)]); auto.
  all: intros m Q [<-|[<-|[]]] [= <-] x w _ [].
Qed.
