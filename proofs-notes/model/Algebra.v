(* The arithmetic behind the equations of Scheme.v, and what it assumes of the primitives. *)
From Coq Require Export List NArith ZArith.
Export ListNotations.

Section Group.
Open Scope Z_scope.
Context {G : Type} (g : G) (pow : G -> Z -> G) (order : Z).

Definition is_cyclic : Prop :=
  (forall a b, pow (pow g a) b = pow g (a * b)) /\
  (forall a b, a mod order = b mod order -> pow g a = pow g b).
End Group.

Section Probes.
Open Scope N_scope.
Variables (CELL : bool -> nat -> N) (Enc Dec : N -> N -> N).

Definition xor_of (cell : nat -> N) (S : list nat) := fold_right (fun l => N.lxor (cell l)) 0 S.

Definition decrypts : Prop := forall key block, Dec key (Enc key block) = block.

(* One probe: [SHVE.KeyGen] for ones at S, then [SHVE.Query] on the cells of the bits x. *)
Variables (x : nat -> bool) (S : list nat) (K_0 : N).

Definition key_found : N :=
  let d0 := N.lxor K_0 (xor_of (CELL true) S) in N.lxor d0 (xor_of (fun l => CELL (x l) l) S).
Definition probe_opens : Prop := let d1 := Enc K_0 0 in Dec key_found d1 = 0.

(* With an ideal cipher and an S without repeats, each fails with a chance of about 2^-128 [E11]. *)
Definition a_wrong_key_fails : Prop := probe_opens -> key_found = K_0.
Definition cells_do_not_cancel : Prop :=
  let zeros := filter (fun l => negb (x l)) S in
  zeros <> [] -> xor_of (CELL true) zeros <> xor_of (CELL false) zeros.
End Probes.

Section Counters.
Open Scope Z_scope.
Definition half := 2 ^ 256.
Definition prefix_of (n : Z) := n / half mod half.
Definition low_of (n : Z) := n mod half.

(* [LFKA.FreqSetup] with [E2], and with a sum of whole integers. *)
Definition ecnt_of (F_1 F_2 cnt : Z) := prefix_of F_1 * half + (low_of F_1 + F_2 + cnt) mod half.
Definition ecnt_without_E2 (F_1 F_2 cnt : Z) := F_1 + F_2 + cnt.

(* [LFKA.Compare] *)
Definition count_in (ecnt F_1 F_2 : Z) := (low_of ecnt - low_of F_1 - F_2) mod half.
End Counters.
