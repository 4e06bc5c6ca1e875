(* The concrete filter and histories that the counter-examples use. *)
From ESPCKS Require Export Leakage.

(* One position for each tag. Among ids and keywords below 4, only the id 0 has a collision. *)
Definition toy : bloom :=
  {| size := fun _ => 32; capacity := 32;
     H := fun tag m => match tag with
       | Xtag (Triple o i w) =>
           [(match o with add => 0 | del => 16 end + 4 * i + if i =? 0 then min 2 w else w) mod m]
       | _ => [] end |}.

Definition unshuffled (time j : nat) (terms : list keyword) := terms.
Definition adding (i : nat) := map (Triple add i).
Definition ka : keyword := 0.
Definition kb : keyword := 1.
Definition kc : keyword := 2.
Definition kd : keyword := 3.

(* F3. Document 1 loses kb alone. *)
Definition partial_deletion := [[Triple del 1 kb]; adding 1 [ka; kb]].

(* F1. The only row fails, with one of its two x-terms or with neither. *)
Definition pair_result (w : keyword) :=
  [Update (adding 1 [ka; w] ++ adding 2 [kb; kc; kd] ++ adding 3 [kb; kc; kd]); Search [ka; kb; kc]].

(* F4. The second search has the first one's x-term, or another. Both answers are empty, so the
   paper's function is the same with a timestamp for each triple too. *)
Definition repeated_term (w : keyword) :=
  [Update (adding 1 [ka] ++ adding 0 [kb] ++ adding 2 [kc; kd] ++ adding 3 [kc; kd]);
   Search [ka; kc]; Search [kb; w]].

(* F7. The last batch has the keyword that was searched for, or a new one. *)
Definition new_keyword (w : keyword) := [Update (adding 1 [ka]); Search [ka]; Update (adding 2 [w])].

Definition an_edit := [[Change 7 [ka; kc]]; [Change 8 [kb]; Change 7 [ka; kb]]].
