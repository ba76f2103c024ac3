(** Assumptions 2.1 and 2.2 hold for the dyadic partition of a box.
    This is proved in proofs_tests/coq/upper/DyadicBox.v. *)

From Coq Require Import Reals.
From CmfoSpec Require Import Space Model Upper.
Open Scope R_scope.

Section Box.
  Context (d : nat) (low high : nat -> R).

  Definition box (x : point d) : Prop := forall i, (i < d)%nat -> low i <= coord x i <= high i.
  Definition is_box : Prop := forall i, (i < d)%nat -> low i <= high i.

  Definition diagonal : point d := point_of d (fun i => high i - low i).
  Definition edge (i : nat) : point d := point_of d (fun k => if k =? i then high k - low k else 0).

  (** A cell is half-open, but closed on the box's upper faces. *)
  Definition dyadic_cell (n : node) (x : point d) : Prop :=
    forall i, (i < d)%nat ->
      let c := centre reals low high d n i in
      let r := half_side reals low high (depth n) i in
      c - r <= coord x i <= c + r /\ (coord x i = c + r -> c + r = high i).

  Definition dyadic (across : R) : partition d := {|
    arity := dyadic_arity reals low high d;
    cell := dyadic_cell;
    representative n := point_of d (centre reals low high d n);
    meets _ := true;
    diameter := across;
    shrink := 1 / 2 |}.
End Box.

Definition is_monotone {d} (norm : point d -> R) : Prop :=
  forall u v, (forall i, (i < d)%nat -> Rabs (coord u i) <= Rabs (coord v i)) -> norm u <= norm v.

Definition Shipped_norms_are_monotone : Prop :=
  forall d,
    is_monotone (@sup_norm d) /\ is_monotone (@l1_norm d) /\ is_monotone (@l2_norm d) /\
    forall w, (forall i, (i < d)%nat -> 0 <= w i) -> is_monotone (@weighted_l1_norm d w).

Definition Dyadic_is_partition : Prop :=
  forall d low high across,
    is_box d low high -> is_partition (box d low high) (dyadic d low high across).

(** R is the length of the diagonal, which may be rounded up. *)
Definition Dyadic_meets_2_1 : Prop :=
  forall d (norm : point d -> R) low high across,
    is_norm norm -> is_monotone norm -> is_box d low high ->
    0 < across -> norm (diagonal d low high) <= across ->
    Assumption_2_1 norm (dyadic d low high across).

(** nu is the least of half the diagonal and the halved edges, which may be rounded down. *)
Definition Dyadic_meets_2_2 : Prop :=
  forall d (norm : point d -> R) low high across nu,
    is_norm norm -> is_monotone norm -> is_box d low high ->
    0 < nu <= norm (diagonal d low high) / 2 ->
    (forall i, (i < d)%nat -> low i < high i -> nu <= norm (edge d low high i)) ->
    Assumption_2_2 norm (dyadic d low high across) nu.

(** In any other norm some R and nu will do, if the box is more than a point. *)
Definition Dyadic_meets_both_in_any_norm : Prop :=
  forall d (norm : point d -> R) low high,
    is_norm norm -> is_box d low high -> (exists i, (i < d)%nat /\ low i < high i) ->
    exists across nu,
      Assumption_2_1 norm (dyadic d low high across) /\
      Assumption_2_2 norm (dyadic d low high across) nu.
