(* Two histories with one leakage have one simulated view, once their tested tags are exchanged. *)
From ESPCKS Require Export proofs.Simulator.

Lemma Forall2_joined {X Y Z} (P : X -> Y -> Prop) (Q : Z -> Y -> Prop) (T : X -> Z -> Prop) xs ys :
  (forall x y z, P x y -> Q z y -> T x z) -> Forall2 P xs ys ->
  forall zs, Forall2 Q zs ys -> Forall2 T xs zs.
Proof. intros join. induction 1; intros zs E; inversion E; subst; eauto. Qed.

Lemma Forall2_flipped {X Y} (P : X -> Y -> Prop) xs ys : Forall2 P xs ys -> Forall2 (fun y x => P x y) ys xs.
Proof. induction 1; auto. Qed.

Lemma alike_through {X Y Z} (a : list (bag X)) (s : list (bag Y)) (b : list (bag Z)) :
  alike a s -> alike b s -> alike a b.
Proof.
  intros (P & one & A) (Q & one' & D). exists (fun x z => exists y, P x y /\ Q z y). split.
  { intros x z x' z' (y & E & F) (y' & E' & F'). now rewrite (one _ _ _ _ E E'), (one' _ _ _ _ F F'). }
  revert b D. revert A. apply Forall2_joined. clear. intros a s b (s1 & P1 & A) (s2 & P2 & D%Forall2_flipped).
  assert (same_bag : Permutation s2 s1) by now rewrite P1.
  destruct (Permutation_Forall2 same_bag D) as (b' & moved & D'%Forall2_flipped).
  exists b'. split; [now symmetry|]. clear moved. revert b' D'. revert A. apply Forall2_joined.
  intros x y z F. revert z. revert F. apply Forall2_joined.
  intros ? ? ? [] E; inversion E; subst; constructor. eauto.
Qed.

Definition swap (a b t : triple) := if triple_eq_dec t a then b else if triple_eq_dec t b then a else t.

Lemma swap_twice a b t : swap a b (swap a b t) = t.
Proof.
  unfold swap. destruct (triple_eq_dec t a), (triple_eq_dec t b); repeat destruct (triple_eq_dec _ _); congruence.
Qed.

Lemma permutations_are_injective pi a b : is_permutation pi -> pi a = pi b -> a = b.
Proof. intros [inverse undo] E. now rewrite <- (proj1 (undo a)), E, (proj1 (undo b)). Qed.

Lemma a_permutation_maps xs : NoDup xs -> forall ys, NoDup ys -> length xs = length ys ->
  exists pi, is_permutation pi /\ map pi xs = ys.
Proof.
  induction 1 as [|x xs fresh _ IH]; intros ? [|y ys fresh' N] L; try discriminate.
  { exists (fun t => t). split; auto. now exists (fun t => t). }
  destruct (IH ys N) as (pi & P & E); auto. exists (fun t => swap (pi x) y (pi t)). split.
  - destruct P as [inverse undo]. exists (fun t => inverse (swap (pi x) y t)). intros t.
    now rewrite swap_twice, (proj1 (undo _)), (proj2 (undo _)), swap_twice.
  - cbn. f_equal. { unfold swap. now destruct (triple_eq_dec _ _). }
    rewrite <- E in *. apply map_ext_in. intros t I. unfold swap.
    destruct (triple_eq_dec _ _) as [->%permutations_are_injective|]; try tauto.
    destruct (triple_eq_dec _ _) as [<-|]; auto. destruct fresh'. now apply in_map.
Qed.

Lemma tested_are_tags bound order h : exists ts, tested bound order h = map Tag ts /\ NoDup ts.
Proof.
  assert (only : forall s, In s (tested bound order h) -> exists t, s = Tag t).
  { intros [] [_ E]%in_pool; try discriminate. eauto. }
  enough (exists ts, tested bound order h = map Tag ts) as [ts E].
  { exists ts. split; auto. apply (NoDup_map_inv Tag). rewrite <- E. apply firsts_distinct. }
  induction (tested bound order h) as [|s rest IH]. { now exists []. }
  destruct (only s) as [t ->], IH as [ts ->]; auto using in_eq, in_cons. now exists (t :: ts).
Qed.

Definition tags_in {S} (step : leak S) : list S :=
  match step with Updated _ _ _ => [] | Searched _ _ _ rows => flat_map tags rows end.

Lemma tags_in_labelled f step : tags_in (labelled f step) = map f (tags_in step).
Proof.
  destruct step as [|? ? ? rows]; auto. cbn. induction rows; cbn; auto. now rewrite map_app, IHrows.
Qed.

Lemma tags_in_facts bound order m s : In s (tags_in (facts (repaired bound) order m)) <->
  In s (secrets_in (facts (repaired bound) order m)) /\ same_pool (Tag (Triple add 0 0)) s = true.
Proof.
  unfold facts. destruct (happening m); cbn [tags_in secrets_in]; [cbn; tauto|].
  rewrite !flat_map_map, map_map, in_app_iff, !in_flat_map. cbn [tags which_entry snd]. split.
  - intros (x & X & I). split; [right; eauto using in_cons|]. now apply in_map_iff in I as (w & <- & _).
  - intros [[(w & <- & _)%in_map_iff|(x & X & [<-|I])] E]; try discriminate. eauto.
Qed.

(* The leakage shows how many distinct tags were tested, since it uses the labels below that number. *)
Lemma labels_in_use bound order h n :
  In n (flat_map tags_in (corrected (repaired bound) order h)) <-> n < length (tested bound order h).
Proof.
  assert (all : In n (seq 0 (length (tested bound order h))) <-> n < length (tested bound order h)).
  { rewrite in_seq. lia. }
  rewrite <- all, <- (places secret_eq_dec) by apply firsts_distinct.
  unfold corrected. rewrite flat_map_map, in_flat_map, in_map_iff.
  setoid_rewrite tags_in_labelled. setoid_rewrite in_map_iff. setoid_rewrite tags_in_facts. split.
  - intros (m & M & s & <- & I & E). exists s. split. { unfold label, tested. now rewrite (pool_shared _ _ _ E). }
    apply in_pool. split; auto. apply in_flat_map. eauto.
  - intros (s & <- & [(m & M & I)%in_flat_map E]%in_pool). exists m. split; auto. exists s. split; auto.
    unfold label, tested. now rewrite (pool_shared _ _ _ E).
Qed.

Lemma simulate_ext size f g leaks : (forall n m, f n m = g n m) -> simulate size f leaks = simulate size g leaks.
Proof.
  intros E. unfold simulate. f_equal. apply flat_map_ext. intros []; auto. cbn. do 2 f_equal.
  apply flat_map_ext. intros x. unfold simulate_row. do 2 f_equal. apply map_ext. intros n. now rewrite E.
Qed.

Lemma permuted_in_range B pi : in_range B -> in_range (permuted B pi).
Proof. intros range tag n l. apply range. Qed.

Lemma repaired_leaks_only_corrected bound : leaks_only (corrected (repaired bound)) (repaired bound).
Proof.
  intros order order' h h' shuffled shuffled' equal.
  destruct (tested_are_tags bound order h) as (ts & T & N), (tested_are_tags bound order' h') as (ts' & T' & N').
  assert (as_many : length ts' = length ts).
  { assert (below : forall n, n < length ts <-> n < length ts').
    { intros n. now rewrite <- !(map_length Tag), <- T, <- T', <- !labels_in_use, equal. }
    pose proof (below (length ts)). pose proof (below (length ts')). lia. }
  destruct (a_permutation_maps ts' N' ts N as_many) as (pi & P & <-). exists pi. split; auto.
  intros B range exact exact'. eapply alike_through. { now apply (simulation bound B order). }
  rewrite equal, (simulate_ext _ _ (oracle bound (permuted B pi) order' h')).
  - apply (simulation bound (permuted B pi)); auto using permuted_in_range.
  - intros n m. unfold oracle. rewrite T, T', !nth_error_map. now destruct (nth_error ts' n).
Qed.
