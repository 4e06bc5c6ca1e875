From ESPCKS Require Export Leakage.
From Coq Require Export Lia.

Lemma same_iff a b : same a b = true <-> a = b.
Proof. unfold same. destruct (value_eq_dec a b); split; congruence. Qed.

Lemma same_refl a : same a a = true.
Proof. now apply same_iff. Qed.

Lemma mem_iff x xs : mem x xs = true <-> In x xs.
Proof.
  unfold mem. rewrite existsb_exists. split.
  - intros (y & Hy & E). apply Nat.eqb_eq in E. now subst.
  - exists x. now rewrite Nat.eqb_refl.
Qed.

Lemma find_only {A} (f : A -> bool) xs x :
  In x xs -> f x = true -> (forall y, In y xs -> f y = true -> y = x) -> find f xs = Some x.
Proof.
  intros Hx Fx only. destruct (find f xs) as [y|] eqn:E.
  - apply find_some in E. f_equal. now apply only.
  - rewrite (find_none _ _ E _ Hx) in Fx. discriminate.
Qed.

Lemma filter_all {A} (f : A -> bool) xs : (forall x, In x xs -> f x = true) -> filter f xs = xs.
Proof. induction xs; cbn; intros E; auto. rewrite E, IHxs; auto. Qed.

Lemma filter_none {A} (f : A -> bool) xs : (forall x, In x xs -> f x = false) -> filter f xs = [].
Proof. induction xs; cbn; intros E; auto. rewrite E, IHxs; auto. Qed.

Lemma filter_map {A B} (g : A -> B) f xs : filter f (map g xs) = map g (filter (fun x => f (g x)) xs).
Proof. induction xs; cbn; auto. destruct (f (g a)); cbn; congruence. Qed.

Lemma flat_map_map {A B C} (g : A -> B) (f : B -> list C) xs :
  flat_map f (map g xs) = flat_map (fun x => f (g x)) xs.
Proof. induction xs; cbn; congruence. Qed.

Lemma combine_map {A B C} (f : A -> B) (g : A -> C) xs :
  combine (map f xs) (map g xs) = map (fun x => (f x, g x)) xs.
Proof. induction xs; cbn; congruence. Qed.

Lemma nth_tabulated {A} (f : nat -> A) m l d : l < m -> nth l (map f (seq 0 m)) d = f l.
Proof.
  intros. rewrite (nth_indep _ d (f 0)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

Lemma NoDup_map_injective {A B} (f : A -> B) xs x y :
  NoDup (map f xs) -> In x xs -> In y xs -> f x = f y -> x = y.
Proof.
  induction xs; cbn; [tauto|]. intros N. inversion N as [|? ? fresh rest]; subst.
  intros [->|Hx] [->|Hy] E; auto; exfalso; apply fresh; [rewrite E|rewrite <- E]; now apply in_map.
Qed.

Lemma Forall2_maps {A X Y} (R : X -> Y -> Prop) (f : A -> X) g xs :
  (forall x, In x xs -> R (f x) (g x)) -> Forall2 R (map f xs) (map g xs).
Proof. induction xs; cbn; auto. Qed.

Lemma Forall2_flat_maps {A X Y} (R : X -> Y -> Prop) (f : A -> list X) g xs :
  (forall x, In x xs -> Forall2 R (f x) (g x)) -> Forall2 R (flat_map f xs) (flat_map g xs).
Proof. induction xs; cbn; auto using Forall2_app. Qed.

Definition suffix {A} (part whole : list A) := exists newer, whole = newer ++ part.

Lemma suffix_refl {A} (xs : list A) : suffix xs xs.
Proof. now exists []. Qed.

Lemma suffix_cons {A} (x : A) xs ys : suffix xs ys -> suffix xs (x :: ys).
Proof. intros [n ->]. now exists (x :: n). Qed.

Lemma suffix_tail {A} (x : A) xs ys : suffix (x :: xs) ys -> suffix xs ys.
Proof. intros [n ->]. exists (n ++ [x]). now rewrite <- app_assoc. Qed.

Lemma suffix_unique {A} (a b whole : list A) :
  suffix a whole -> suffix b whole -> length a = length b -> a = b.
Proof.
  intros [n ->] [m E] L. apply app_eq_app in E as (d & [[_ ->]|[_ ->]]);
    rewrite app_length in L; destruct d; cbn in *; auto; lia.
Qed.

Section Labels.
Context {A : Type} (dec : forall a b : A, {a = b} + {a <> b}).

Lemma in_firsts x xs : In x (firsts dec xs) <-> In x xs.
Proof.
  induction xs; cbn; [tauto|]. split.
  - intros [E|I]; auto. apply in_remove in I. tauto.
  - destruct (dec a x); auto. intros [E|I]; auto. right. apply in_in_remove; [congruence|tauto].
Qed.

Lemma firsts_distinct xs : NoDup (firsts dec xs).
Proof.
  induction xs; cbn; constructor. { apply remove_In. }
  rewrite <- remove_alt. now apply NoDup_filter.
Qed.

Lemma firsts_app xs ys : exists rest, firsts dec (xs ++ ys) = firsts dec xs ++ rest.
Proof.
  induction xs as [|x xs [rest E]]; cbn; eauto. rewrite E, remove_app. eauto.
Qed.

Lemma nth_place x xs : In x xs -> nth_error xs (place dec x xs) = Some x.
Proof. induction xs; cbn; [tauto|]. destruct (dec x a); cbn; intuition congruence. Qed.

Lemma place_app x xs ys : In x xs -> place dec x (xs ++ ys) = place dec x xs.
Proof. induction xs; cbn; [tauto|]. destruct (dec x a); intuition congruence. Qed.

Lemma places xs : NoDup xs -> map (fun x => place dec x xs) xs = seq 0 (length xs).
Proof.
  induction 1 as [|x xs fresh _ IH]; cbn; auto. destruct (dec x x); [|tauto].
  f_equal. rewrite <- seq_shift, <- IH, map_map. apply map_ext_in.
  intros y Hy. destruct (dec y x); congruence.
Qed.
End Labels.
