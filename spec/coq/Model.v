(** c.MF-DOO and c.MF-StoOO as programs. They follow [Doo._algorithm] in cmfo_ref/search/doo.py,
    and the numbers in comments are the lines of the paper's Algorithm 1.

    The one definition serves twice. On [reals] it is what the theorems speak of, and on
    [rationals] it is extracted and run against the Python. *)

From Coq Require Import Reals QArith List.
Import ListNotations.

Record numbers (N : Type) : Type := {
  of_Z : Z -> N;
  add : N -> N -> N;
  sub : N -> N -> N;
  mul : N -> N -> N;
  div : N -> N -> N;
  less : N -> N -> bool
}.
Arguments of_Z {N}. Arguments add {N}. Arguments sub {N}.
Arguments mul {N}. Arguments div {N}. Arguments less {N}.

Definition reals : numbers R := {|
  of_Z := IZR; add := Rplus; sub := Rminus; mul := Rmult; div := Rdiv;
  less a b := if Rlt_dec a b then true else false |}.

Definition rationals : numbers Q := {|
  of_Z := inject_Z; add := Qplus'; sub := Qminus'; mul := Qmult'; div a b := Qred (a / b);
  less a b := negb (Qle_bool b a) |}.

(** A node is the way from it up to the root [[]], and [j :: n] is child number j of n.
    So the paper's node (h, i) is the list of the h digits of i in base K, the units first. *)
Definition node : Type := list nat.
Definition depth (n : node) : nat := length n.
Definition children (K : nat) (n : node) : list node := map (fun j => j :: n) (seq 0 K).

(** All that the search reads: K, which cells meet X, and L, R and delta. *)
Inductive inputs (N : Type) : Type :=
  Inputs (K : nat) (meets : node -> bool) (L R delta : N).
Arguments Inputs {N}.

Record leaf (N : Type) : Type := Leaf { upper : N; place : node }.
Arguments Leaf {N}. Arguments upper {N}. Arguments place {N}.

(** The state after a round. *)
Record state (N : Type) : Type := State {
  selected : leaf N;
  waiting : list node;     (* the children of [selected] that are still to be queried *)
  leaves : list (leaf N);  (* the other leaves, the latest queried first *)
  recommendation : node;
  lower : N;
  certificate : N
}.
Arguments State {N}. Arguments selected {N}. Arguments waiting {N}. Arguments leaves {N}.
Arguments recommendation {N}. Arguments lower {N}. Arguments certificate {N}.

Section Search.
  Context {N : Type} (num : numbers N) (given : inputs N).
  Local Infix "+" := (add num).
  Local Infix "-" := (sub num).
  Local Infix "*" := (mul num).
  Local Infix "/" := (div num).
  Local Infix "<" := (less num).

  Fixpoint power (a : N) (h : nat) : N :=
    match h with O => of_Z num 1 | S k => a * power a k end.

  (** cmfo_ref.core.bounds *)
  Definition variation (h : nat) : N :=
    let (_, _, L, R, delta) := given in L * R * power delta h.
  Definition upper_bound (y alpha : N) (h : nat) : N := y + variation h + alpha.
  Definition lower_bound (y alpha : N) : N := y - alpha.

  Definition accuracy (n : node) : N := variation (depth n).                      (* 1, 9 *)

  Definition children_in_X (n : node) : list node :=
    let (K, meets, _, _, _) := given in filter meets (children K n).              (* 6, 7 *)

  (** The highest leaf, and the others. A later leaf wins only if it is strictly higher. *)
  Fixpoint take_best (latest : leaf N) (earlier : list (leaf N)) : leaf N * list (leaf N) :=
    match earlier with
    | [] => (latest, [])
    | next :: rest =>
        let (best, others) := take_best next rest in
        if upper best < upper latest then (latest, earlier) else (best, latest :: others)
    end.

  Definition first_round (y : N) : state N :=                                     (* 2 *)
    let alpha := accuracy [] in
    {| recommendation := []; lower := lower_bound y alpha;                        (* 3 *)
       certificate := variation 0;
       selected := Leaf (upper_bound y alpha 0) [];                               (* 4 *)
       waiting := children_in_X []; leaves := [] |}.

  (** In a partition some child is always waiting, so [hd] never falls back on the root. *)
  Definition next_child (s : state N) : node := hd [] (waiting s).

  Definition later_round (s : state N) (y : N) : state N :=                       (* 10 *)
    let child := next_child s in
    let alpha := accuracy child in
    let new := Leaf (upper_bound y alpha (depth child)) child in
    let better := lower s < lower_bound y alpha in           (* 11; the earliest wins a tie *)
    let rec := if better then child else recommendation s in
    let low := if better then lower_bound y alpha else lower s in
    match tl (waiting s) with
    | _ :: _ =>
        {| selected := selected s; waiting := tl (waiting s);
           leaves := new :: leaves s;                                             (* 8 *)
           recommendation := rec; lower := low;
           certificate := upper (selected s) - low |}                             (* 12 *)
    | [] =>
        let (best, others) := take_best new (leaves s) in                         (* 13, 14 *)
        {| selected := best; waiting := children_in_X (place best); leaves := others;
           recommendation := rec; lower := low;
           certificate := upper best - low |}                                     (* 15 *)
    end.

  (** Before the first answer there is no state. *)
  Definition ask (s : option (state N)) : node :=
    match s with None => [] | Some s => next_child s end.
  Definition tell (s : option (state N)) (y : N) : option (state N) :=
    Some (match s with None => first_round y | Some s => later_round s y end).
  Definition run (answers : list N) : option (state N) := fold_left tell answers None.

  (** c.MF-StoOO is the same search, told the mean of a batch (cmfo_ref.core.noise).
      [ceil_times_ln a b] stands for the ceiling of a ln b. Noisy.v defines it on the reals.
      On the rationals it is taken as given. *)
  Definition node_risk (gamma : N) (K h : nat) : N :=
    gamma / of_Z num ((Z.of_nat h + 1) * (Z.of_nat h + 2) * Z.of_nat K ^ Z.of_nat h).
  Definition batch_size (ceil_times_ln : N -> N -> Z) (v alpha risk : N) : Z :=
    ceil_times_ln (of_Z num 2 * v / (alpha * alpha)) (of_Z num 2 / risk).
End Search.

(** The tree of cmfo_ref.core.partitions.DyadicPartition, on the box from [low] to [high]. *)
Section Dyadic.
  Context {N : Type} (num : numbers N) (low high : nat -> N).

  Definition is_halved (i : nat) : bool := less num (low i) (high i).

  (** K, for a box in d variables. *)
  Fixpoint dyadic_arity (d : nat) : nat :=
    match d with O => 1 | S k => if is_halved k then 2 * dyadic_arity k else dyadic_arity k end.

  (** Whether child j takes the upper half of variable i: lower half first, last variable fastest. *)
  Fixpoint takes_upper (d j i : nat) : bool :=
    match d with
    | O => false
    | S k => if is_halved k then if i =? k then Nat.odd j else takes_upper k (Nat.div2 j) i
             else takes_upper k j i
    end.

  Definition half_side (h i : nat) : N :=
    div num (sub num (high i) (low i)) (of_Z num (2 ^ Z.of_nat (S h))).

  Fixpoint centre (d : nat) (n : node) (i : nat) : N :=
    match n with
    | [] => add num (low i) (half_side 0 i)
    | j :: parent =>
        (if takes_upper d j i then add num else sub num)
          (centre d parent i) (half_side (depth n) i)
    end.
End Dyadic.

(** * The program that is run is the program of the theorems *)

Definition map_inputs {A B} (F : A -> B) (given : inputs A) : inputs B :=
  let (K, meets, L, R, delta) := given in Inputs K meets (F L) (F R) (F delta).
Definition map_leaf {A B} (F : A -> B) (l : leaf A) : leaf B := Leaf (F (upper l)) (place l).
Definition map_state {A B} (F : A -> B) (s : state A) : state B :=
  State (map_leaf F (selected s)) (waiting s) (map (map_leaf F) (leaves s))
        (recommendation s) (F (lower s)) (F (certificate s)).

(** Read as real numbers, all that is computed on the rationals is what is computed on the reals. *)
Definition Rational_run_is_real_run : Prop :=
  (forall given answers,
     run reals (map_inputs Q2R given) (map Q2R answers)
     = option_map (map_state Q2R) (run rationals given answers)) /\
  (forall given n, accuracy reals (map_inputs Q2R given) n = Q2R (accuracy rationals given n)) /\
  (forall gamma K h, node_risk reals (Q2R gamma) K h = Q2R (node_risk rationals gamma K h)) /\
  (forall on_Q on_R v alpha risk, (forall a b, on_R (Q2R a) (Q2R b) = on_Q a b) ->
     batch_size reals on_R (Q2R v) (Q2R alpha) (Q2R risk) = batch_size rationals on_Q v alpha risk) /\
  (forall low high d n i,
     let low' k := Q2R (low k) in
     let high' k := Q2R (high k) in
     dyadic_arity reals low' high' d = dyadic_arity rationals low high d /\
     centre reals low' high' d n i = Q2R (centre rationals low high d n i)).
