(* Views that are alike have equally many distinct opaque values in the tuples of each shape. *)
From ESPCKS Require Export Examples proofs.State.

Definition shape {A} := map (fun a : atom A => match a with Public n => Some n | Opaque _ => None end).
Definition opaques {A} := flat_map (fun a : atom A => match a with Public _ => [] | Opaque x => [x] end).
Definition values {A} (keep : list (option nat) -> bool) (v : list (bag A)) :=
  flat_map (flat_map (fun t => if keep (shape t) then opaques t else [])) v.
Definition distinct keep (v : list (bag value)) := length (nodup value_eq_dec (values keep v)).

Definition covers {X Y} (R : X -> Y -> Prop) xs ys :=
  (forall x, In x xs -> exists y, In y ys /\ R x y) /\ (forall y, In y ys -> exists x, In x xs /\ R x y).

Lemma covers_nil {X Y} (R : X -> Y -> Prop) : covers R [] [].
Proof. split; intros ? []. Qed.

Lemma covers_flat {A B X Y} (R : X -> Y -> Prop) (P : A -> B -> Prop) f g xs ys :
  (forall a b, P a b -> covers R (f a) (g b)) -> Forall2 P xs ys -> covers R (flat_map f xs) (flat_map g ys).
Proof.
  intros each. induction 1 as [|a b xs ys [there back]%each _ [there' back']]; [apply covers_nil|].
  split; cbn; setoid_rewrite in_app_iff.
  - intros x [(y & ? & ?)%there|(y & ? & ?)%there']; eauto.
  - intros y [(x & ? & ?)%back|(x & ? & ?)%back']; eauto.
Qed.

Lemma values_cover {X Y} (R : X -> Y -> Prop) keep a b :
  Forall2 (bags_alike R) a b -> covers R (values keep a) (values keep b).
Proof.
  apply covers_flat. clear. intros a b (b' & P & E). unfold covers. setoid_rewrite <- P.
  revert E. apply covers_flat. clear. intros a b E. replace (shape a) with (shape b).
  - destruct (keep _); [|apply covers_nil]. revert E. apply covers_flat.
    intros ? ? []; [apply covers_nil|]. split; intros ? [<-|[]]; cbn; eauto.
  - induction E as [|? ? ? ? []]; cbn; f_equal; auto.
Qed.

Lemma pigeonholes {X Y} (R : X -> Y -> Prop) xs : (forall x x' y, R x y -> R x' y -> x = x') -> NoDup xs ->
  forall ys, (forall x, In x xs -> exists y, In y ys /\ R x y) -> length xs <= length ys.
Proof.
  intros injective. induction 1 as [|x xs fresh _ IH]; intros ys all; [cbn; lia|].
  destruct (all x) as (y & (l & r & ->)%in_split & xy); [now left|].
  specialize (IH (l ++ r)). rewrite app_length in *. cbn. enough (length xs <= length l + length r) by lia.
  apply IH. intros x' I. destruct (all x') as (y' & [->|J]%in_elt_inv & xy'); [now right| |eauto].
  destruct fresh. now rewrite (injective _ _ _ xy xy').
Qed.

Lemma no_view_is_like_both {Y} keep a b (s : list (bag Y)) :
  alike a s -> alike b s -> distinct keep a <= distinct keep b.
Proof.
  intros (R & one & [there _]%(values_cover R keep)) (R' & one' & [_ back]%(values_cover R' keep)).
  apply (pigeonholes (fun x z => exists y, R x y /\ R' z y)); [|apply NoDup_nodup|].
  - intros x x' z (y & E & F) (y' & E' & F'). now apply (one _ _ _ _ E E'), (one' _ _ _ _ F F').
  - intros x (y & (z & I & F)%back & E)%nodup_In%there. exists z. rewrite nodup_In. eauto.
Qed.

Lemma told_apart keep a b : (distinct keep b <? distinct keep a) = true ->
  forall Y (s : list (bag Y)), ~ (alike a s /\ alike b s).
Proof. intros more%Nat.ltb_lt Y s [A D]. apply (no_view_is_like_both keep _ _ _ A) in D. lia. Qed.

Lemma toy_in_range : in_range toy.
Proof.
  intros tag n k I. destruct tag; try now destruct I.
  destruct t, I as [<-|[]]. now apply Nat.mod_upper_bound.
Qed.

(* The server counts the distinct cells at the position of a tag that it has computed. *)
Definition at_the_tested_position (s : list (option nat)) :=
  match s with [Some l; None] => mem l (H toy (Xtag (Triple add 1 kb)) 32) | _ => false end.

Lemma paper_is_not_simulatable :
  let h := pair_result kb in let h' := pair_result kd in
  corrected toy paper unshuffled h = corrected toy paper unshuffled h' /\
  oracle toy paper unshuffled h = oracle toy paper unshuffled h' /\ printed h = printed h' /\
  forall Y (s : list (bag Y)), ~ (alike (view toy paper h) s /\ alike (view toy paper h') s).
Proof.
  do 3 (split; [vm_compute; reflexivity|]). apply (told_apart at_the_tested_position). now vm_compute.
Qed.

Lemma repaired_leaks_more_than_printed :
  let h := repeated_term kd in let h' := repeated_term kc in
  printed h = printed h' /\
  (forall n m, oracle toy repaired unshuffled h n m = oracle toy repaired unshuffled h' n m) /\
  forall Y (s : list (bag Y)), ~ (alike (view toy repaired h) s /\ alike (view toy repaired h') s).
Proof.
  split; [vm_compute; reflexivity|]. split. { intros [|[|[|]]] m; vm_compute; reflexivity. }
  apply (told_apart (fun _ => true)). now vm_compute.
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

Lemma unshuffled_shuffles : shuffles unshuffled.
Proof. now intros time j terms. Qed.
