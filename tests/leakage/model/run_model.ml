(* Runs the extracted model on the history on each line of stdin, and writes a line of JSON for it.
   A line is `paper CAPACITY`, `repaired 0` or `padded BOUND`, and then steps, each after a semicolon:
   `add ID W`, `del ID W`, `change NAME W...`, `commit` or `search W...`.
   A history has changes or triples, never both. *)
open Model

let join items = "[" ^ String.concat "," items ^ "]"
let list show items = join (List.map show items)
let int = string_of_int
let ints = list int

(* The real sizes, with two positions of its own for each tag, so no false positive. *)
let bloom capacity =
  let h tag m =
    match tag with
    | Xtag t ->
        let first = 4 * ((8 * t.id) + t.word) + if t.op = Add then 0 else 2 in
        assert (t.word < 8 && first + 1 < m);
        [ first; first + 1 ]
    | _ -> []
  in
  { size = (fun n -> ((288 * Stdlib.max n 64) + 9) / 10); capacity; h }

let show_view bags =
  let names = Hashtbl.create 4096 in
  let atom = function
    | Public n -> int n
    | Opaque value ->
        if not (Hashtbl.mem names value) then Hashtbl.add names value (Hashtbl.length names);
        "\"" ^ int (Hashtbl.find names value) ^ "\""
  in
  list (list (list atom)) bags

let show_leak = function
  | Updated (batch, triples, counters) -> ints [ batch; triples; counters ]
  | Searched (_, batch, terms, rows) ->
      let term (present, label) = join [ string_of_bool present; int label ] in
      let row x = join [ int x.written_in; int x.which_entry; string_of_bool x.matched; ints x.tags ] in
      Printf.sprintf {|{"batch":%d,"terms":%s,"rows":%s}|} batch (list term terms) (list row rows)

let show_printed name_of search =
  Printf.sprintf {|{"TimeDB":%s,"Upd":%s,"s_term":%s}|}
    (list (fun (id, times) -> join [ int (name_of id); ints times ]) search.timeDB)
    (ints search.upd)
    (Option.fold ~none:"null" ~some:int search.s_term_label)

let read steps =
  let triples = ref [] and changes = ref [] and edits = ref [] in
  let event (command, numbers) =
    match (command, numbers) with
    | "add", [ id; word ] -> triples := { op = Add; id; word } :: !triples; None
    | "del", [ id; word ] -> triples := { op = Del; id; word } :: !triples; None
    | "change", name :: words -> changes := { name; words } :: !changes; None
    | "commit", [] ->
        edits := !changes :: !edits;
        let batch = List.rev !triples @ List.hd (versioned !edits) in
        triples := []; changes := []; Some (Update batch)
    | "search", words -> Some (Search words)
    | _ -> failwith ("bad step " ^ command)
  in
  let history = List.filter_map event steps in
  (history, match List.concat !edits with [] -> Fun.id | all -> fun id -> (header all id).name)

let answer line =
  let parse step =
    let words = String.split_on_char ' ' (String.trim step) in
    (List.hd words, List.map int_of_string (List.tl words))
  in
  let steps = List.map parse (String.split_on_char ';' line) in
  let p, b =
    match List.hd steps with
    | "paper", [ capacity ] -> (Paper, bloom capacity)
    | "repaired", [ 0 ] -> (Repaired None, bloom 0)
    | "padded", [ bound ] -> (Repaired (Some bound), bloom 0)
    | _ -> failwith "bad profile"
  in
  let history, name_of = read (List.tl steps) in
  let found m =
    match m.happening with
    | Search q -> Some (List.map name_of (List.sort_uniq compare (result b p m.so_far q)))
    | Update _ -> None
  in
  Printf.printf "{\"answers\":%s,\"printed\":%s,\"corrected\":%s,\"view\":%s}\n%!"
    (list ints (List.filter_map found (moments 0 [] history)))
    (list (show_printed name_of) (List.filter_map Fun.id (printed history)))
    (list show_leak (corrected p unshuffled history))
    (show_view (view b p history))

let () = try while true do answer (read_line ()) done with End_of_file -> ()
