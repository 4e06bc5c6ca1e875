(* The owner's journal and the server's claim on a batch number, from spec/operations.md. *)
From ESPCKS Require Export Scheme.

(* A recorded batch. Its r is drawn afresh, so equal nonces mean equal triples: the pair is r. *)
Definition recorded : Type := nat * list triple.

Definition same_nonce (a b : recorded) : bool :=
  (fst a =? fst b) && if list_eq_dec triple_eq_dec (snd a) (snd b) then true else false.

(* One copy of the owner's folder. Only `admitted`, an open connection, is lost in a crash. *)
Record copy := Copy { done : list recorded; journal : option recorded; admitted : bool }.

Record world := World {
  committed : list recorded; claim : option recorded;  (* on the server's disk *)
  copies : nat -> copy;
  sent : list (list recorded) }.  (* each batch that began to travel, on top of its past *)

(* A crash of the server is a crash of every connection. A lost reply is a crash after its request,
   and a restored backup is a Duplicate that lay unused. *)
Inductive action :=
| Prepare (b : recorded) | Begin | Send | Commit | Crash | Duplicate (source : nat).

Definition step (server_claims : bool) (s : world) (who_does : nat * action) : world :=
  let (who, action) := who_does in
  let me := copies s who in
  let becomes c := assign (copies s) who c in
  let only c := World (committed s) (claim s) (becomes c) (sent s) in
  let is_next := length (done me) =? length (committed s) in
  match action, journal me with
  | Prepare b, None => only (Copy (done me) (Some b) false)
  | Begin, Some b =>
      let is_free := match claim s with Some r => same_nonce r b | None => true end in
      if is_next && (is_free || negb server_claims)
      then World (committed s) (Some b) (becomes (Copy (done me) (Some b) true)) (sent s)
      else match committed s with
           | newest :: earlier =>  (* The reply `State`: this batch is in already. *)
               if (length (done me) =? length earlier) && same_nonce newest b
               then only (Copy (b :: done me) None false) else s
           | [] => s
           end
  | Send, Some b =>
      if admitted me then World (committed s) (claim s) (copies s) ((b :: done me) :: sent s) else s
  | Commit, Some b =>  (* The owner learns of it as after a lost reply, by Begin. *)
      if admitted me && is_next then World (b :: committed s) None (copies s) (sent s) else s
  | Crash, _ => only (Copy (done me) (journal me) false)
  | Duplicate source, _ => only (Copy (done (copies s source)) (journal (copies s source)) false)
  | _, _ => s
  end.

Definition run (server_claims : bool) (actions : list (nat * action)) : world :=
  fold_left (step server_claims) actions (World [] None (fun _ => Copy [] None false) []).

Definition uploads B p (s : world) : list upload :=
  map (fun past => current (snd (after B p (map snd past)))) (sent s).

Definition one_value_for_each_address (us : list upload) : Prop :=
  forall e e', In e (flat_map entries us) -> In e' (flat_map entries us) -> addr e = addr e' -> e = e'.
