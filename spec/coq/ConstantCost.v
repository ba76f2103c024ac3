(** Appendix D: every query costs 1, and an algorithm may ask for the accuracy 0.
    The proofs are in proofs_tests/coq/lower/ExactQueries.v. *)

From Coq Require Import Reals.
From CmfoSpec Require Import Space Protocol Lower.
Open Scope R_scope.

Definition unit_cost (alpha : R) : R := 1.

(** [is_environment], [is_certified] and [worst_cost_at_most], with 0 <= alpha for 0 < alpha. *)

Definition is_environment_0 {d} (X : point d -> Prop) (f : point d -> R) (E : environment d) :=
  forall t x alpha, (1 <= t)%nat -> X x -> 0 <= alpha -> Rabs (E t x alpha - f x) <= alpha.

Definition is_certified_0 {d} (norm : point d -> R) (X : point d -> Prop) L (A : algorithm d) :=
  forall f E t, is_lipschitz norm X L f -> is_environment_0 X f E -> (1 <= t)%nat ->
    X (x_at A E t) /\ 0 <= alpha_at A E t /\ X (recommendation_at A E t) /\
    forall x, X x -> f x - f (recommendation_at A E t) <= xi_at A E t.

Definition worst_cost_0_at_most {d} (X : point d -> Prop) (A : algorithm d) f eps W :=
  forall E, is_environment_0 X f E ->
    exists sigma, is_cost_complexity A E unit_cost eps sigma /\ sigma <= W.

(** The cost complexity is the first round whose certificate is at most eps. *)
Definition Lemma_D_1_rounds : Prop :=
  forall d (A : algorithm d) E eps sigma,
    is_cost_complexity A E unit_cost eps sigma <->
    is_infimum (fun r => exists t, (1 <= t)%nat /\ xi_at A E t <= eps /\ r = INR t) sigma.

(** Each certified algorithm is matched, on every f at once, by one that always asks for 0. *)
Definition Lemma_D_1_exact : Prop :=
  forall d (norm : point d -> R) X L A,
    is_certified_0 norm X L A ->
    exists A0, is_certified_0 norm X L A0 /\ (forall ys, next_accuracy A0 ys = 0) /\
      forall f eps W, is_lipschitz norm X L f ->
        worst_cost_0_at_most X A f eps W -> worst_cost_0_at_most X A0 f eps W.
