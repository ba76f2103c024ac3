(** Writes the model as OCaml, with Zarith's integers. driver.ml makes a program of it. *)

From Coq Require Import ZArith Extraction ExtrOcamlBasic ExtrOcamlNatInt ExtrOcamlZBigInt.
From CmfoSpec Require Import Model.

(** The library's gcd works bit by bit, which is too slow for thousands of rounds. *)
Extract Constant Z.ggcd =>
  "Big_int_Z.(fun a b -> let g = gcd_big_int a b in (g, (div_big_int a g, div_big_int b g)))".

Extraction "model.ml" rationals ask tell accuracy node_risk batch_size dyadic_arity centre.
