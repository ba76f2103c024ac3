(** Algorithm 1 leaves three choices open: the order of a node's children, which of the highest
    leaves to select, and which of the best points to recommend. Model.v fixes them. Here they are
    free, and may change from round to round. The proofs are in proofs_tests/coq/upper/. *)

From Coq Require Import Reals List Permutation.
From CmfoSpec Require Import Space Protocol Model Upper.
Import ListNotations.
Open Scope R_scope.

(** Rounds are counted from 0 here: [y t] answers [queried t] and leads to the state [st t].
    The numbers in comments are the lines of Algorithm 1. *)
Definition queried (st : nat -> state R) (t : nat) : node :=
  match t with O => [] | S s => next_child (st s) end.

Section Search.
  Context (given : inputs R) (y : nat -> R) (st : nat -> state R).

  Definition new_leaf (t : nat) : leaf R :=
    let n := queried st t in
    Leaf (upper_bound reals given (y t) (accuracy reals given n) (depth n)) n.

  Definition guarantee (t : nat) : R := y t - accuracy reals given (queried st t).

  (** s has taken a highest leaf out of [pool], and will query its children in some order. *)
  Definition selects (pool : list (leaf R)) (s : state R) : Prop :=
    Permutation (selected s :: leaves s) pool /\
    (forall l, In l pool -> upper l <= upper (selected s)) /\
    Permutation (waiting s) (children_in_X given (place (selected s))).

  Record is_search : Prop := {
    first_certificate : certificate (st O) = variation reals given 0;                  (* 3 *)
    first_selection : selects [new_leaf 0] (st O);                                     (* 4 *)
    best_point : forall t, exists best,                                                (* 11 *)
      (best <= t)%nat /\ recommendation (st t) = queried st best /\ lower (st t) = guarantee best /\
      forall u, (u <= t)%nat -> guarantee u <= lower (st t);
    later_certificate : forall t,                                                      (* 12, 15 *)
      certificate (st (S t)) = upper (selected (st (S t))) - lower (st (S t));
    later_selection : forall t,
      let pool := new_leaf (S t) :: leaves (st t) in                                   (* 8 *)
      let rest := tl (waiting (st t)) in
      let s := st (S t) in
      rest <> [] /\ selected s = selected (st t) /\ waiting s = rest /\ leaves s = pool
      \/ rest = [] /\ selects pool s                                                   (* 13, 14 *)
  }.
End Search.

Section Follows.
  Context {d : nat} (P : partition d) (L : R) (A : algorithm d) (E : environment d).

  (** A's queries and outputs are those of the states [st]. *)
  Definition acts_as (st : nat -> state R) : Prop :=
    forall t,
      x_at A E (S t) = representative P (queried st t) /\
      alpha_at A E (S t) = accuracy reals (doo_inputs P L) (queried st t) /\
      recommendation_at A E (S t) = representative P (recommendation (st t)) /\
      xi_at A E (S t) = certificate (st t).

  (** Against E, all that A does is what Algorithm 1 may do. *)
  Definition follows_algorithm_1 : Prop :=
    exists st, is_search (doo_inputs P L) (fun t => y_at A E (S t)) st /\ acts_as st.
End Follows.

Definition Model_follows_algorithm_1 : Prop :=
  forall d (P : partition d) L E, follows_algorithm_1 P L (doo P L) E.

Definition Lemma_2_3_for_any_ties : Prop :=
  forall d (norm : point d -> R) X P L A f xstar E t,
    is_partition X P -> Assumption_2_1 norm P -> 0 < L -> follows_algorithm_1 P L A E ->
    is_maximiser X f xstar -> is_lipschitz_around norm X L f xstar -> is_environment X f E ->
    (1 <= t)%nat ->
    f xstar - f (recommendation_at A E t) <= xi_at A E t.

Definition Theorem_2_4_for_any_ties : Prop :=
  forall d (norm : point d -> R) X D P nu L A c f xstar E eps S,
    is_norm norm -> is_diameter norm X D -> is_cost c ->
    is_partition X P -> Assumption_2_1 norm P -> Assumption_2_2 norm P nu -> 0 < L ->
    follows_algorithm_1 P L A E ->
    is_maximiser X f xstar -> is_lipschitz_around norm X L f xstar -> is_environment X f E ->
    0 < eps < L * D ->
    is_complexity norm X f (f xstar) L c (shrink P / 3) (L * D) eps S ->
    exists tau, stops_at (xi_at A E) eps tau /\
      cost_until A E c tau <= upper_constant P nu * S + c (L * diameter P).

(** The remark after the theorem: the layers may be those of any scales e 0, ..., e m. *)
Definition Theorem_2_4_for_any_scales : Prop :=
  forall d (norm : point d -> R) X D P nu L A c f xstar E (m : nat) (e : nat -> R) n0 n,
    is_norm norm -> is_diameter norm X D -> is_cost c ->
    is_partition X P -> Assumption_2_1 norm P -> Assumption_2_2 norm P nu -> 0 < L ->
    follows_algorithm_1 P L A E ->
    is_maximiser X f xstar -> is_lipschitz_around norm X L f xstar -> is_environment X f E ->
    L * D <= e O -> (forall k, (k <= m)%nat -> 0 < e k) ->
    is_packing_number norm (near_optimal X f (f xstar) (e m)) (e m / L) n0 ->
    (forall k, (1 <= k <= m)%nat ->
       is_packing_number norm (layer X f (f xstar) (e k) (e (k - 1)%nat)) (e k / L) (n k)) ->
    let price k := c (shrink P / 3 * e k) in
    exists tau, stops_at (xi_at A E) (e m) tau /\
      cost_until A E c tau
      <= upper_constant P nu * (INR n0 * price m + sum_from_1 m (fun k => INR (n k) * price k))
         + c (L * diameter P).
