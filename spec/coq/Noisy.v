(** Section 4: the weights, Lemma 4.2 and Proposition 4.1.
    They are proved in proofs_tests/coq/noisy/. *)

From Coq Require Import Reals List.
From CmfoSpec Require Import Space Protocol Model Upper Ties Probability.
Import ListNotations.
Open Scope R_scope.

(** gamma_(h,i), and m_t for that accuracy and node. *)
Definition weight (gamma : R) (K : nat) (n : node) : R := node_risk reals gamma K (depth n).
Definition batch (v gamma : R) (K : nat) (alpha : R) (n : node) : nat :=
  Z.to_nat (batch_size reals (fun a b => ceiling (a * ln b)) v alpha (weight gamma K n)).

Definition mean (m : nat) (sample : nat -> R) : R := sum_from_1 m sample / INR m.

Fixpoint nodes_at (K h : nat) : list node :=
  match h with O => [[]] | S k => flat_map (children K) (nodes_at K k) end.

Definition Weights_sum_to_gamma : Prop :=
  forall gamma K, (1 <= K)%nat ->
    infinite_sum (fun h => fold_right Rplus 0 (map (weight gamma K) (nodes_at K h))) gamma.

Definition Lemma_4_2 : Prop :=
  forall Omega event Pr zeta v gamma K (alpha : nat -> Omega -> R) (visit : nat -> Omega -> node),
    is_noise event Pr zeta v -> 0 < v -> 0 < gamma < 1 -> (1 <= K)%nat ->
    (forall t, (1 <= t)%nat ->
       is_measurable (before zeta t) (alpha t) /\ forall n, before zeta t (fun w => visit t w = n)) ->
    with_probability event Pr 1 (fun w => forall t, (1 <= t)%nat ->
       0 < alpha t w /\ is_node K (visit t w) /\
       forall s, (1 <= s)%nat -> visit s w = visit t w -> s = t) ->
    with_probability event Pr (1 - gamma) (fun w => forall t, (1 <= t)%nat ->
       Rabs (mean (batch v gamma K (alpha t w) (visit t w)) (fun u => zeta t u w)) < alpha t w).

Section Stoo.
  Context {d : nat} (P : partition d) (L v gamma : R).

  (** The batch size that follows the means [ys]. *)
  Definition next_batch (ys : list R) : nat :=
    batch v gamma (arity P) (next_accuracy (doo P L) ys) (ask (run reals (doo_inputs P L) ys)).

  (** c.MF-StoOO's means y_1, ..., y_t, where sample u of round t is off by [noise t u]. *)
  Fixpoint means (f : point d -> R) (noise : nat -> nat -> R) (t : nat) : list R :=
    match t with
    | O => []
    | S s => let ys := means f noise s in
             ys ++ [mean (next_batch ys) (fun u => f (next_point (doo P L) ys) + noise t u)]
    end.

  (** c_gamma, with max(h, 0) for h (erratum 2). *)
  Definition sample_cost (alpha : R) : R :=
    let h := Rmax (ln (L * diameter P / alpha) / ln (1 / shrink P)) 0 in
    IZR (ceiling (2 * v / alpha ^ 2
                  * ln (2 * (h + 1) * (h + 2) * Rpower (INR (arity P)) h / gamma))).
End Stoo.

Definition Proposition_4_1 : Prop :=
  forall Omega event Pr (zeta : nat -> nat -> Omega -> R) v gamma
         d (norm : point d -> R) X D P nu L f xstar eps S,
    is_noise event Pr zeta v -> 0 < v -> 0 < gamma < 1 ->
    is_norm norm -> is_diameter norm X D ->
    is_partition X P -> Assumption_2_1 norm P -> Assumption_2_2 norm P nu -> 0 < L ->
    is_maximiser X f xstar -> is_lipschitz norm X L f -> 0 < eps < L * D ->
    is_complexity norm X f (f xstar) L (sample_cost P L v gamma) (shrink P / 3) (L * D) eps S ->
    with_probability event Pr (1 - gamma) (fun w =>
      let ys := means P L v gamma f (fun t u => zeta t u w) in
      let xi t := certify (doo P L) (ys t) in
      (forall t, (1 <= t)%nat -> f xstar - f (recommend (doo P L) (ys t)) <= xi t) /\
      exists tau, stops_at xi eps tau /\
        sum_from_1 tau (fun t => INR (next_batch P L v gamma (ys (t - 1)%nat)))
        <= upper_constant P nu * S + IZR (ceiling (2 * v / (L * diameter P) ^ 2 * ln (4 / gamma)))).

(** The same with the choices of Ties.v left free, and so with rounds counted from 0. They may be
    made in any way, if each queried node is a measurable function of the samples before it. *)
Definition Proposition_4_1_for_any_ties : Prop :=
  forall Omega event Pr (zeta : nat -> nat -> Omega -> R) v gamma
         d (norm : point d -> R) X D P nu L f xstar eps total (st : Omega -> nat -> state R),
    let visit w t := queried (st w) t in
    let m w t := batch v gamma (arity P) (accuracy reals (doo_inputs P L) (visit w t)) (visit w t) in
    let y w t := mean (m w t) (fun u => f (representative P (visit w t)) + zeta (S t) u w) in
    (forall w, is_search (doo_inputs P L) (y w) (st w)) ->
    (forall t (nodes : node -> Prop), before zeta (S t) (fun w => nodes (visit w t))) ->
    is_noise event Pr zeta v -> 0 < v -> 0 < gamma < 1 ->
    is_norm norm -> is_diameter norm X D ->
    is_partition X P -> Assumption_2_1 norm P -> Assumption_2_2 norm P nu -> 0 < L ->
    is_maximiser X f xstar -> is_lipschitz norm X L f -> 0 < eps < L * D ->
    is_complexity norm X f (f xstar) L (sample_cost P L v gamma) (shrink P / 3) (L * D) eps total ->
    with_probability event Pr (1 - gamma) (fun w =>
      (forall t, f xstar - f (representative P (recommendation (st w t))) <= certificate (st w t)) /\
      exists tau, stops_at (fun t => certificate (st w (t - 1)%nat)) eps tau /\
        sum_below tau (fun t => INR (m w t))
        <= upper_constant P nu * total + IZR (ceiling (2 * v / (L * diameter P) ^ 2 * ln (4 / gamma)))).
