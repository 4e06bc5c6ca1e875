From Coq Require Import Lia.
From ESPCKS Require Export Algebra.

Section Group.
Open Scope Z_scope.

Lemma xtoken_to_the_alpha {G} (g : G) pow order x y z z_inverse :
  is_cyclic g pow order -> (z * z_inverse) mod order = 1 ->
  pow (pow g ((z * x) mod order)) ((y * z_inverse) mod order) = pow g ((x * y) mod order).
Proof.
  intros [twice wraps] inverse. rewrite twice. apply wraps. rewrite <- Zmult_mod, Zmod_mod.
  replace (z * x * (y * z_inverse)) with (z * z_inverse * (x * y)) by ring.
  now rewrite <- Zmult_mod_idemp_l, inverse, Z.mul_1_l.
Qed.

Lemma integers_are_cyclic order : is_cyclic 1 (fun a n => (a * n) mod order) order.
Proof. split; intros a b; rewrite !Z.mul_1_l; auto using Zmult_mod_idemp_l. Qed.

Lemma counts_decrypt F_1 F_2 cnt : 0 <= cnt < half ->
  prefix_of (ecnt_of F_1 F_2 cnt) = prefix_of F_1 /\ count_in (ecnt_of F_1 F_2 cnt) F_1 F_2 = cnt.
Proof.
  intros small. unfold ecnt_of, count_in, prefix_of, low_of. split.
  - rewrite Z.div_add_l, (Z.div_small (_ mod half)), Z.add_0_r, Zmod_mod; try apply Z.mod_pos_bound; lia.
  - rewrite (Z.add_comm (_ * half)), Z_mod_plus_full, Zmod_mod, <- Z.sub_add_distr, Zminus_mod_idemp_l.
    rewrite Z.add_simpl_l. now apply Z.mod_small.
Qed.

Lemma a_carry_moves_the_prefix : exists F_1 F_2, 0 <= F_1 < half * half /\ 0 <= F_2 < half /\
  prefix_of (ecnt_without_E2 F_1 F_2 1) <> prefix_of F_1.
Proof. exists (2 ^ 255), (2 ^ 255). vm_compute. intuition discriminate. Qed.
End Group.

Open Scope N_scope.

Lemma xor_of_ext f g S : (forall l, In l S -> f l = g l) -> xor_of f S = xor_of g S.
Proof. induction S; cbn; auto. intros E. rewrite E by auto. f_equal. apply IHS. auto. Qed.

Lemma full_probes_open CELL Enc Dec x S K_0 : decrypts Enc Dec ->
  (forall l, In l S -> x l = true) -> probe_opens CELL Enc Dec x S K_0.
Proof.
  intros D all. unfold probe_opens, key_found. rewrite (xor_of_ext (fun l => CELL (x l) l) (CELL true)).
  - now rewrite N.lxor_assoc, N.lxor_nilpotent, N.lxor_0_r.
  - now intros l ->%all.
Qed.

Ltac by_bits := apply N.bits_inj; intro; rewrite ?N.lxor_spec; repeat destruct (N.testbit _ _); reflexivity.

Lemma only_zeros_remain CELL (x : nat -> bool) S : let zeros := filter (fun l => negb (x l)) S in
  N.lxor (xor_of (CELL true) S) (xor_of (fun l => CELL (x l) l) S) =
  N.lxor (xor_of (CELL true) zeros) (xor_of (CELL false) zeros).
Proof.
  unfold xor_of. induction S as [|l S IH]; cbn in *; auto. destruct (x l); cbn.
  - rewrite <- IH. by_bits.
  - assert (swap : forall a b c d, N.lxor (N.lxor a b) (N.lxor c d) = N.lxor (N.lxor a c) (N.lxor b d))
      by (intros; by_bits).
    now rewrite swap, IH, swap.
Qed.

Lemma only_full_probes_open CELL Enc Dec x S K_0 :
  a_wrong_key_fails CELL Enc Dec x S K_0 -> cells_do_not_cancel CELL x S ->
  probe_opens CELL Enc Dec x S K_0 -> forall l, In l S -> x l = true.
Proof.
  intros wrong never E%wrong l I. unfold key_found in E. destruct (x l) eqn:zero; auto.
  destruct never.
  - intros none. apply (@in_nil _ l). rewrite <- none, filter_In, zero. auto.
  - apply N.lxor_eq. rewrite <- only_zeros_remain, <- (N.lxor_nilpotent K_0). rewrite <- E at 1. by_bits.
Qed.

Lemma ciphers_exist : exists CELL Enc Dec, decrypts Enc Dec /\
  forall x S K_0, NoDup S -> a_wrong_key_fails CELL Enc Dec x S K_0 /\ cells_do_not_cancel CELL x S.
Proof.
  exists (fun (b : bool) l => if b then 2 ^ N.of_nat l else 0), N.lxor, N.lxor.
  split; [|intros x all K_0 distinct%(NoDup_filter (fun l => negb (x l))); split].
  - intros key block. by_bits.
  - intros E%N.lxor_eq. now rewrite N.lxor_0_r in E.
  - unfold cells_do_not_cancel. intros nonempty E. destruct (filter _ all) as [|l S]; auto.
    inversion distinct as [|? ? fresh _]; subst.
    apply (f_equal (fun n => N.testbit n (N.of_nat l))) in E. unfold xor_of in E. cbn [fold_right] in E.
    rewrite !N.lxor_spec, N.pow2_bits_true, N.bits_0 in E. clear nonempty distinct.
    induction S as [|k S IH]; [discriminate|]. cbn [fold_right In] in *.
    rewrite !N.lxor_spec, N.pow2_bits_false, N.bits_0, !Bool.xorb_false_l in E by (intuition lia).
    apply IH; [now rewrite Bool.xorb_false_l|tauto].
Qed.
