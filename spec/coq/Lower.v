(** Section 3 and Appendix B: the best certificate err_tau, and the lower bound on the cost of every
    certified algorithm. The proofs are in proofs_tests/coq/lower/. *)

From Coq Require Import Reals.
From CmfoSpec Require Import Space Protocol.
Open Scope R_scope.

(** * Definitions *)

(** [min_from_1 n u] is the least of u 1, ..., u n, for n >= 1. *)
Fixpoint min_from_1 (n : nat) (u : nat -> R) : R :=
  match n with O => u 1%nat | S k => Rmin (min_from_1 k u) (u n) end.

Definition is_infimum (values : R -> Prop) (low : R) : Prop :=
  (forall r, values r -> low <= r) /\ (forall b, (forall r, values r -> b <= r) -> b <= low).

(** Observations (x_t, alpha_t, y_t), for t from 1 to [rounds]. *)
Record log (d : nat) : Type := {
  rounds : nat; log_x : nat -> point d; log_alpha : nat -> R; log_y : nat -> R
}.
Arguments rounds {d}.
Arguments log_x {d}.
Arguments log_alpha {d}.
Arguments log_y {d}.

Definition log_of {d} (A : algorithm d) (E : environment d) (tau : nat) : log d :=
  {| rounds := tau; log_x := x_at A E; log_alpha := alpha_at A E; log_y := y_at A E |}.

(** sigma(A, E, eps) is finite, and equals [sigma]. *)
Definition is_cost_complexity {d} (A : algorithm d) (E : environment d) (c : R -> R)
    (eps sigma : R) : Prop :=
  is_infimum (certifies_within A E c eps) sigma.

(** The supremum of sigma(A, E, eps) over the environments of f is at most W. So "the supremum is at
    least B" reads "B <= W for every such W", which covers an infinite supremum too. *)
Definition worst_cost_at_most {d} (X : point d -> Prop) (A : algorithm d) (f : point d -> R)
    (c : R -> R) (eps W : R) : Prop :=
  forall E, is_environment X f E -> exists sigma, is_cost_complexity A E c eps sigma /\ sigma <= W.

Section Problem.
  Context {d : nat} (norm : point d -> R) (X : point d -> Prop) (L : R).

  (** g is L-Lipschitz, and could have given the observations. *)
  Definition fits (seen : log d) (g : point d -> R) : Prop :=
    is_lipschitz norm X L g /\
    forall t, (1 <= t <= rounds seen)%nat ->
      Rabs (log_y seen t - g (log_x seen t)) <= log_alpha seen t.

  (** err is the supremum of max g - g(p) over all g that fit. *)
  Definition is_err (seen : log d) (p : point d) (err : R) : Prop :=
    is_lub (fun r => exists g x, fits seen g /\ X x /\ r = g x - g p) err.

  (** err = err_tau(A, E). *)
  Definition is_err_at (A : algorithm d) (E : environment d) (tau : nat) (err : R) : Prop :=
    is_err (log_of A E tau) (recommendation_at A E tau) err.

  (** C_inf(f, eps) is the infimum of these C. *)
  Definition budget_suffices (f : point d -> R) (c : R -> R) (eps C : R) : Prop :=
    exists A, is_certified norm X L A /\
      forall E, is_environment X f E ->
        exists tau err,
          (1 <= tau)%nat /\ cost_until A E c tau <= C /\ is_err_at A E tau err /\ err <= eps.

  (** The highest and the lowest function that fit, and the one that makes p look worst. *)
  Definition upper_envelope (seen : log d) (x : point d) : R :=
    min_from_1 (rounds seen)
      (fun t => log_y seen t + log_alpha seen t + L * distance norm x (log_x seen t)).
  Definition lower_envelope (seen : log d) (x : point d) : R :=
    - min_from_1 (rounds seen)
      (fun t => - (log_y seen t - log_alpha seen t - L * distance norm x (log_x seen t))).
  Definition worst_function (seen : log d) (p x : point d) : R :=
    Rmin (upper_envelope seen x) (lower_envelope seen p + L * distance norm x p).
End Problem.

(** * Statements. In them D is diam(X), so that L * D is eps_0. *)

(** Not in the paper: one function attains err, for any log that some function fits. *)
Definition Closed_form_of_err : Prop :=
  forall d (norm : point d -> R) (X : point d -> Prop) L seen p,
    is_norm norm -> 0 <= L -> X p ->
    (1 <= rounds seen)%nat -> (forall t, (1 <= t <= rounds seen)%nat -> X (log_x seen t)) ->
    (exists g, fits norm X L seen g) ->
    let g := worst_function norm L seen p in
    fits norm X L seen g /\ g p = lower_envelope norm L seen p /\
    forall err, is_err norm X L seen p err <-> is_lub (fun r => exists x, X x /\ r = g x - g p) err.

Definition Lemma_3_2 : Prop :=
  forall d (norm : point d -> R) X L f E A tau,
    is_lipschitz norm X L f -> is_environment X f E -> is_certified norm X L A -> (1 <= tau)%nat ->
    exists err, is_err_at norm X L A E tau err /\ err <= xi_at A E tau.

(** It holds for every eps. *)
Definition Lemma_3_3 : Prop :=
  forall d (norm : point d -> R) X L f c A eps W,
    is_cost c -> is_certified norm X L A -> is_lipschitz norm X L f ->
    worst_cost_at_most X A f c eps W ->
    exists C_inf, is_infimum (budget_suffices norm X L f c eps) C_inf /\ C_inf <= W.

(** Erratum 4 adds that X is connected. *)
Definition Lemma_B_1 : Prop :=
  forall d (norm : point d -> R) X D L f A tau,
    is_norm norm -> is_compact norm X -> is_connected norm X -> is_diameter norm X D -> 0 < L ->
    is_lipschitz norm X L f -> is_certified norm X L A -> (1 <= tau)%nat ->
    exists err, is_err_at norm X L A (noiseless f) tau err /\
      Rmin (min_from_1 tau (alpha_at A (noiseless f))) (L * D / 2) <= err.

(** c(eps) is below every budget that suffices, and so below their infimum C_inf. *)
Definition Lemma_3_4 : Prop :=
  forall d (norm : point d -> R) X D L f c eps C,
    is_norm norm -> is_compact norm X -> is_connected norm X -> is_diameter norm X D -> 0 < L ->
    is_cost c -> is_lipschitz norm X L f -> 0 < eps < L * D / 2 ->
    budget_suffices norm X L f c eps C -> c eps <= C.

Definition lower_constant (d : nat) (L lip : R) (m : nat) : R :=
  1 / 65 ^ d * (1 - lip / L) ^ d / (1 + INR m).

(** [lip] is any Lipschitz constant of f up to L. The least one is the paper's Lip(f). *)
Definition Theorem_3_1 : Prop :=
  forall d (norm : point d -> R) X D L c A f lip xstar eps S W,
    is_norm norm -> is_compact norm X -> is_connected norm X -> is_diameter norm X D -> 0 < L ->
    is_cost c -> is_certified norm X L A ->
    0 <= lip <= L -> is_lipschitz norm X lip f -> is_maximiser X f xstar ->
    0 < eps < L * D / 2 ->
    is_complexity norm X f (f xstar) L c 16 (L * D) eps S ->
    worst_cost_at_most X A f c eps W ->
    lower_constant d L lip (scale_count (L * D) eps) * S <= W.

(** What [lower_cost_bound] in the Python claims: the bound is paid already when the answers are
    exact, and eps_0 may be rounded up. *)
Definition Theorem_3_1_noiseless : Prop :=
  forall d (norm : point d -> R) X D L c A f lip xstar eps0 eps S C,
    is_norm norm -> is_compact norm X -> is_connected norm X -> is_diameter norm X D -> 0 < L ->
    is_cost c -> is_certified norm X L A ->
    0 <= lip <= L -> is_lipschitz norm X lip f -> is_maximiser X f xstar ->
    0 < eps < L * D / 2 -> L * D <= eps0 ->
    is_complexity norm X f (f xstar) L c 16 eps0 eps S ->
    certifies_within A (noiseless f) c eps C ->
    lower_constant d L lip (scale_count eps0 eps) * S <= C.
