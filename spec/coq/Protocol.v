(** The online protocol of Section 1.1: environments, certified algorithms and their cost.
    Rounds are numbered from 1. *)

From Coq Require Import Reals List.
From CmfoSpec Require Import Space.
Import ListNotations.
Open Scope R_scope.

(** [E t x alpha] is the answer E_t(x, alpha). *)
Definition environment (d : nat) : Type := nat -> point d -> R -> R.

(** A deterministic algorithm is any four functions of the answers so far, oldest first.
    They need not be computable. *)
Record algorithm (d : nat) : Type := {
  next_point : list R -> point d;
  next_accuracy : list R -> R;
  recommend : list R -> point d;
  certify : list R -> R
}.
Arguments next_point {d}.
Arguments next_accuracy {d}.
Arguments recommend {d}.
Arguments certify {d}.

Section Run.
  Context {d : nat} (A : algorithm d) (E : environment d).

  (** The answers y_1, ..., y_t of A's run against E. *)
  Fixpoint answers (t : nat) : list R :=
    match t with
    | O => []
    | S s => let ys := answers s in ys ++ [E t (next_point A ys) (next_accuracy A ys)]
    end.

  Definition x_at (t : nat) : point d := next_point A (answers (t - 1)).
  Definition alpha_at (t : nat) : R := next_accuracy A (answers (t - 1)).
  Definition y_at (t : nat) : R := E t (x_at t) (alpha_at t).
  Definition recommendation_at (t : nat) : point d := recommend A (answers t).
  Definition xi_at (t : nat) : R := certify A (answers t).

  Definition cost_until (c : R -> R) (tau : nat) : R := sum_from_1 tau (fun t => c (alpha_at t)).

  (** The cost complexity sigma(A, E, eps) is the infimum of these C, and infinite if there is
      none. *)
  Definition certifies_within (c : R -> R) (eps C : R) : Prop :=
    exists tau, (1 <= tau)%nat /\ cost_until c tau <= C /\ xi_at tau <= eps.
End Run.

(** E is one of the environments of f. *)
Definition is_environment {d} (X : point d -> Prop) (f : point d -> R) (E : environment d) : Prop :=
  forall t x alpha, (1 <= t)%nat -> X x -> 0 < alpha -> Rabs (E t x alpha - f x) <= alpha.

Definition noiseless {d} (f : point d -> R) : environment d := fun _ x _ => f x.

(** In every round against every environment of every L-Lipschitz function, A keeps to the
    protocol and its certificate is valid. Nothing is asked of it on other lists of answers. *)
Definition is_certified {d} (norm : point d -> R) (X : point d -> Prop) (L : R)
    (A : algorithm d) : Prop :=
  forall f E t, is_lipschitz norm X L f -> is_environment X f E -> (1 <= t)%nat ->
    X (x_at A E t) /\ 0 < alpha_at A E t /\ X (recommendation_at A E t) /\
    forall x, X x -> f x - f (recommendation_at A E t) <= xi_at A E t.
