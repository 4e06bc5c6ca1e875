(* The model as an OCaml module, with machine integers for its small numbers. *)
From Coq Require Import Extraction ExtrOcamlBasic ExtrOcamlNatInt.
From ESPCKS Require Import Leakage Examples.

Extract Inlined Constant Nat.eqb => "Int.equal".
Extraction "model.ml" view result versioned header corrected printed unshuffled.
