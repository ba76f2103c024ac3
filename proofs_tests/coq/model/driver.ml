(* The extracted model as a program that speaks spec/conformance.md. Nothing in this file is proved.
   It reads and writes the messages, and supplies the two things that the model takes as given:
   the box's diameter R, and the ceiling of a ln b in a batch size.

   Beyond the protocol, replies hold "lower", "upper" and "risk", and `start` may hold "diameter",
   "shrink" and "cells": the centres, as "x1,x2", of the only cells that meet X. *)

let num = Model.rationals
let into (q : Q.t) = { Model.qnum = q.num; qden = q.den }
let out_of (q : Model.q) = Q.make q.qnum q.qden

(* The strings from a field's name up to the next name. Messages have no escapes in strings. *)
let field line name =
  let is_name after = String.contains after ':' in
  let rec values = function
    | text :: after :: rest when not (is_name after) -> text :: values rest
    | _ -> [] in
  let rec find = function
    | text :: after :: rest -> if text = name && is_name after then values rest else find rest
    | _ -> [] in
  find (List.tl (String.split_on_char '"' line))

let number line name = Q.of_string (List.hd (field line name))
let number_or default line name = if field line name = [] then default else number line name

let diameter norm sides =
  match norm with
  | "sup" -> List.fold_left Q.max Q.zero sides
  | "l1" -> List.fold_left Q.add Q.zero sides
  | _ ->
      let square = List.fold_left (fun sum side -> Q.(sum + (side * side))) Q.zero sides in
      let root, rest = Z.sqrt_rem (Z.shift_left (Z.mul square.num square.den) 128) in
      Q.make (if Z.sign rest = 0 then root else Z.succ root) (Z.shift_left square.den 64)

(* Bounds on ln m for 1 <= m <= 2, from the series of 2 atanh ((m - 1) / (m + 1)). *)
let ln_between m terms =
  let z = Q.((m - one) / (m + one)) in
  let rec sum k power total =
    if k = terms then (total, Q.(total + (power * of_ints 9 8)))
    else sum (k + 1) Q.(power * z * z) (Q.add total (Q.div power (Q.of_int ((2 * k) + 1)))) in
  sum 0 (Q.add z z) Q.zero

let ceil_times_ln a b =
  let a = out_of a and b = out_of b in
  let doublings = Z.log2 (Q.to_bigint b) in
  let ceiling ln_2 ln_rest =
    let product = Q.(a * ((of_int doublings * ln_2) + ln_rest)) in
    Z.cdiv product.num product.den in
  let rec narrow terms =
    let low_2, high_2 = ln_between (Q.of_int 2) terms in
    let low, high = ln_between (Q.div_2exp b doublings) terms in
    if Z.equal (ceiling low_2 low) (ceiling high_2 high) then ceiling low_2 low
    else narrow (2 * terms) in
  narrow 8

let remembered f =
  let known = Hashtbl.create 64 in
  fun key ->
    if not (Hashtbl.mem known key) then Hashtbl.add known key (f key);
    Hashtbl.find known key

let text q = Q.to_string (out_of q)
let quoted q = "\"" ^ text q ^ "\""
let reply fields =
  print_endline
    ("{" ^ String.concat "," (List.map (fun (name, value) -> "\"" ^ name ^ "\":" ^ value) fields) ^ "}")

(* Replies to `start`, and returns the function that replies to each `observe`. *)
let start line =
  let ends = Array.of_list (List.map Q.of_string (field line "bounds")) in
  let d = Array.length ends / 2 in
  let low i = into ends.(2 * i) and high i = into ends.((2 * i) + 1) in
  let centre show node =
    String.concat "," (List.init d (fun i -> show (Model.centre num low high d node i))) in
  let point node = "[" ^ centre quoted node ^ "]" in
  let arity = Model.dyadic_arity num low high d in
  let cells = field line "cells" in
  let meets node = cells = [] || List.mem (centre text node) cells in
  let sides = List.init d (fun i -> Q.sub (out_of (high i)) (out_of (low i))) in
  let given =
    Model.Inputs
      ( arity, meets, into (number line "lipschitz"),
        into (number_or (diameter (List.hd (field line "norm")) sides) line "diameter"),
        into (number_or (Q.of_ints 1 2) line "shrink") ) in
  let noisy = field line "algorithm" = [ "stoo" ] in
  let batch =
    remembered (fun (depth, alpha) ->
        let risk = Model.node_risk num (into (number line "gamma")) arity depth in
        let size = Model.batch_size num ceil_times_ln (into (number line "variance")) alpha risk in
        [ ("samples", Z.to_string size); ("risk", quoted risk) ]) in
  let state = ref None in
  let query () =
    let node = Model.ask !state in
    let alpha = Model.accuracy num given node in
    [ ("x", point node); ("alpha", quoted alpha) ]
    @ if noisy then batch (Model.depth node, alpha) else [] in
  reply (query ());
  fun y ->
    state := Model.tell num given !state (into y);
    let s = Option.get !state in
    reply
      ([ ("recommendation", point s.recommendation); ("certificate", quoted s.certificate);
         ("lower", quoted s.lower); ("upper", quoted s.selected.upper) ] @ query ())

let rec serve observe =
  match input_line stdin with
  | exception End_of_file -> ()
  | line when field line "type" = [ "start" ] -> serve (start line)
  | line -> observe (number line "y"); serve observe

let () = serve (fun _ -> failwith "observe before start")
