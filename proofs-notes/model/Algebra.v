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

(* [SHVE.KeyGen] for a predicate of ones, then [SHVE.Query] on the cells of the bits x. *)
Definition probe_opens (x : nat -> bool) (S : list nat) (K_0 : N) : Prop :=
  let d0 := N.lxor K_0 (xor_of (CELL true) S) in
  let d1 := Enc K_0 0 in
  Dec (N.lxor d0 (xor_of (fun l => CELL (x l) l) S)) d1 = 0.

Definition decrypts : Prop := forall key block, Dec key (Enc key block) = block.

(* These two hold of AES for a given probe only with overwhelming probability. *)
Definition wrong_keys_fail : Prop := forall key key', Dec key' (Enc key 0) = 0 -> key' = key.
Definition cells_never_cancel : Prop :=
  forall S, S <> [] -> NoDup S -> xor_of (CELL true) S <> xor_of (CELL false) S.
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
