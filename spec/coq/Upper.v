(** Section 2: partitions, the two assumptions, Lemma 2.3 and Theorem 2.4.
    They are proved in proofs_tests/coq/upper/. *)

From Coq Require Import Reals List.
From CmfoSpec Require Import Space Protocol Lower Model.
Import ListNotations.
Open Scope R_scope.

Record partition (d : nat) : Type := {
  arity : nat;                          (* K *)
  cell : node -> point d -> Prop;       (* X_(h,i) *)
  representative : node -> point d;     (* x_(h,i) *)
  meets : node -> bool;                 (* whether the cell meets X *)
  diameter : R;                         (* R *)
  shrink : R                            (* delta *)
}.
Arguments arity {d}. Arguments cell {d}. Arguments representative {d}.
Arguments meets {d}. Arguments diameter {d}. Arguments shrink {d}.

Definition is_node (K : nat) (n : node) : Prop := Forall (fun j => (j < K)%nat) n.

Section Partition.
  Context {d : nat} (norm : point d -> R) (X : point d -> Prop) (P : partition d).
  Let K := arity P.

  Record is_partition : Prop := {
    not_empty : exists x, X x;
    root_holds_X : forall x, X x -> cell P [] x;
    children_cover : forall n x, is_node K n ->
      cell P n x <-> exists j, (j < K)%nat /\ cell P (j :: n) x;
    children_disjoint : forall n j j' x, is_node K (j :: n) -> is_node K (j' :: n) ->
      cell P (j :: n) x -> cell P (j' :: n) x -> j = j';
    meets_X : forall n, is_node K n -> meets P n = true <-> exists x, X x /\ cell P n x;
    represented : forall n, is_node K n -> meets P n = true ->
      X (representative P n) /\ cell P n (representative P n)
  }.

  Definition Assumption_2_1 : Prop :=
    0 < shrink P < 1 /\ 0 < diameter P /\
    forall n u v, is_node K n -> cell P n u -> cell P n v ->
      distance norm u v <= diameter P * shrink P ^ depth n.

  (** It is asked only of the cells that meet X. *)
  Definition Assumption_2_2 (nu : R) : Prop :=
    0 < nu /\
    forall n n', is_node K n -> is_node K n' -> meets P n = true -> meets P n' = true -> n <> n' ->
      nu * shrink P ^ Nat.max (depth n) (depth n')
      <= distance norm (representative P n) (representative P n').

  Definition doo_inputs (L : R) : inputs R := Inputs K (meets P) L (diameter P) (shrink P).

  (** c.MF-DOO: the program of Model.v, as an algorithm in the sense of Protocol.v. *)
  Definition doo (L : R) : algorithm d :=
    let after := run reals (doo_inputs L) in {|
      next_point ys := representative P (ask (after ys));
      next_accuracy ys := accuracy reals (doo_inputs L) (ask (after ys));
      recommend ys :=
        representative P (match after ys with Some s => recommendation s | None => [] end);
      certify ys := match after ys with Some s => certificate s | None => 0 end |}.

  (** The constant a. By erratum 10 the paper's other case never arises. *)
  Definition upper_constant (nu : R) : R := INR K * (1 + 6 * diameter P / nu) ^ d.
End Partition.

(** tau is the first round whose certificate is at most eps. *)
Definition stops_at (xi : nat -> R) (eps : R) (tau : nat) : Prop :=
  (1 <= tau)%nat /\ xi tau <= eps /\ forall t, (1 <= t < tau)%nat -> eps < xi t.

(** As the footnote of Section 1.1 says, f need be Lipschitz only around its maximiser. *)
Definition is_lipschitz_around {d} norm (X : point d -> Prop) L (f : point d -> R) xstar : Prop :=
  forall x, X x -> f xstar - L * distance norm xstar x <= f x.

Definition Lipschitz_is_lipschitz_around : Prop :=
  forall d (norm : point d -> R) X L f xstar,
    is_lipschitz norm X L f -> X xstar -> is_lipschitz_around norm X L f xstar.

Definition Lemma_2_3 : Prop :=
  forall d (norm : point d -> R) X P L f xstar E t,
    is_partition X P -> Assumption_2_1 norm P -> 0 < L ->
    is_maximiser X f xstar -> is_lipschitz_around norm X L f xstar -> is_environment X f E ->
    (1 <= t)%nat ->
    f xstar - f (recommendation_at (doo P L) E t) <= xi_at (doo P L) E t.

(** The lemma for the value of Line 12, even where Line 15 overwrites it: the upper bound of any
    round may be paired with the lower bound of any other. *)
Definition Lemma_2_3_bounds : Prop :=
  forall d (norm : point d -> R) X P L f xstar E t s,
    is_partition X P -> Assumption_2_1 norm P -> 0 < L ->
    is_maximiser X f xstar -> is_lipschitz_around norm X L f xstar -> is_environment X f E ->
    run reals (doo_inputs P L) (answers (doo P L) E t) = Some s ->
    f xstar <= upper (selected s) /\ lower s <= f (representative P (recommendation s)).

(** So Theorem 3.1, which is about every certified algorithm, speaks of c.MF-DOO too. *)
Definition Doo_is_certified : Prop :=
  forall d (norm : point d -> R) X P L,
    is_partition X P -> Assumption_2_1 norm P -> 0 < L -> is_certified norm X L (doo P L).

(** Erratum 9. The run ends whatever E answers, and without Assumption 2.2. *)
Definition Run_ends : Prop :=
  forall d (norm : point d -> R) X P L E eps,
    is_partition X P -> Assumption_2_1 norm P -> 0 < L -> 0 < eps ->
    exists tau, stops_at (xi_at (doo P L) E) eps tau.

(** [is_cost] includes c >= 0 (erratum 3), so the cost up to the stop is sigma(c.MF-DOO, E, eps). *)
Definition Cost_at_stop_is_sigma : Prop :=
  forall d (norm : point d -> R) P L c E eps tau,
    Assumption_2_1 norm P -> 0 < L -> is_cost c -> stops_at (xi_at (doo P L) E) eps tau ->
    is_cost_complexity (doo P L) E c eps (cost_until (doo P L) E c tau).

Definition Theorem_2_4 : Prop :=
  forall d (norm : point d -> R) X D P nu L c f xstar E eps S,
    is_norm norm -> is_diameter norm X D -> is_cost c ->
    is_partition X P -> Assumption_2_1 norm P -> Assumption_2_2 norm P nu -> 0 < L ->
    is_maximiser X f xstar -> is_lipschitz_around norm X L f xstar -> is_environment X f E ->
    0 < eps < L * D ->
    is_complexity norm X f (f xstar) L c (shrink P / 3) (L * D) eps S ->
    exists tau, stops_at (xi_at (doo P L) E) eps tau /\
      cost_until (doo P L) E c tau <= upper_constant P nu * S + c (L * diameter P).

Definition Erratum_10 : Prop :=
  forall d (norm : point d -> R) X P nu,
    is_partition X P -> Assumption_2_1 norm P -> Assumption_2_2 norm P nu -> nu <= diameter P.
