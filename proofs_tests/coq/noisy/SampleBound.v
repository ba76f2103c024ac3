(** Proposition 4.1. Where every mean is within its accuracy, the run is one of c.MF-DOO. *)

From Coq Require Import Reals Lra Lia List FunctionalExtensionality.
From CmfoSpec Require Import Space Protocol Model Upper Ties Probability Noisy.
From CmfoProofs Require Import Sums Rounds Shape Certificates CostBound.
From CmfoProofs Require Import Fields Batches UnionBound Predictable.
Import ListNotations.
Open Scope R_scope.

Lemma stops_at_same xi xi' eps tau :
  (forall t, xi (S t) = xi' (S t)) -> stops_at xi eps tau -> stops_at xi' eps tau.
Proof.
  intros same (T & small & above). destruct tau; [lia|]. repeat split; auto; [now rewrite <- same|].
  intros [|t] ?; [lia|]. rewrite <- same. auto.
Qed.

Lemma some_environment {d} X {P : partition d} {L y st} f : is_search (doo_inputs P L) y st ->
  (forall t, Rabs (y t - f (representative P (queried st t))) <= slack P L (queried st t)) ->
  exists E, is_environment X f E /\ follows_algorithm_1 P L (replaying P L st) E.
Proof.
  intros Hs close.
  set (E t x a := if Rle_dec (Rabs (y (t - 1)%nat - f x)) a then y (t - 1)%nat else f x). exists E.
  split; [intros t x a _ _ A; unfold E; destruct (Rle_dec _ _); auto; cases_lra|].
  exists st. split; [|apply replaying_acts]. replace (fun t => y_at _ E (S t)) with y; auto.
  extensionality t. unfold y_at. destruct (replaying_acts P L E st t) as (-> & -> & _). unfold E.
  replace (S t - 1)%nat with t by lia. destruct (Rle_dec _ _) as [|[]]; auto. apply close.
Qed.

Lemma mean_shift m a sample : (0 < m)%nat -> mean m (fun u => a + sample u) - a = mean m sample.
Proof.
  intros M%lt_0_INR. unfold mean, sum_from_1. rewrite sum_below_plus, sum_below_const. field. lra.
Qed.

Theorem proposition_4_1_for_any_ties : Proposition_4_1_for_any_ties.
Proof.
  intros Omega event Pr zeta v gamma d norm X D P nu L f xstar eps total st visit m y
    Hs known noise Hv Hgamma Hnorm HD HP H21 H22 HL Hx Hf range HS.
  pose proof (arity_pos (L := L) HP) as HK. pose proof H21 as (Hd & HR & _).
  assert (LR : 0 < L * diameter P) by nra.
  destruct (lemma_4_2 Omega event Pr zeta v gamma (arity P)
              (fun t w => slack P L (visit w (t - 1)%nat)) (fun t w => visit w (t - 1)%nat))
    as (good & ev & likely & close); auto.
  - intros [|t] T; [lia|]. replace (S t - 1)%nat with t by lia.
    split; [intros c; apply (known t (fun n => slack P L n <= c))|
            intros n; apply (known t (fun k => k = n))].
  - exists (fun _ => True). destruct noise as [HPr _].
    split; [apply HPr|]. split; [right; symmetry; apply HPr|]. intros w _ t T.
    split; [apply (slack_pos H21 HL)|]. split; [apply (asked_live HP H21 HL (Hs w))|].
    intros s ? ?%(asked_once HP H21 HL (Hs w)). lia.
  - exists good. do 2 (split; auto). intros w G.
    destruct (some_environment X f (Hs w)) as (E & HE & follows).
    { intros t. specialize (close w G (S t) ltac:(lia)). replace (S t - 1)%nat with t in close by lia.
      unfold y. rewrite mean_shift; [apply Rlt_le, close|].
      unfold m. apply batch_pos; try assumption. apply (slack_pos H21 HL). }
    pose proof (replaying_acts P L E (st w)) as acts. set (A := replaying P L (st w)) in *.
    pose proof (lipschitz_is_lipschitz_around _ _ _ _ _ _ Hf (proj1 Hx)).
    pose proof (sample_cost_at_node gamma _ HK Hgamma v P L eq_refl LR Hd) as price. split.
    { intros t. destruct (acts t) as (_ & _ & <- & <-).
      apply (lemma_2_3_for_any_ties d norm X P L); auto. lia. }
    destruct (theorem_2_4_for_any_ties d norm X D P nu L A (sample_cost P L v gamma) f xstar E eps total)
      as (tau & stop & cost); auto; [now apply (sample_cost_is_cost gamma (arity P))|].
    exists tau. split.
    + revert stop. apply stops_at_same. intros t. replace (S t - 1)%nat with t by lia. apply acts.
    + eapply Rle_trans; [|eapply Rle_trans; [apply cost|]]; right.
      * apply sum_below_ext. intros t _. destruct (acts t) as (_ & -> & _).
        etransitivity; [|symmetry; apply price].
        unfold m. apply batch_spec; try assumption. apply (slack_pos H21 HL).
      * f_equal. specialize (price []). unfold slack in price. simpl pow in *.
        rewrite Rmult_1_r in *. rewrite price, weight_eq. do 4 f_equal. simpl. field. lra.
Qed.

Theorem proposition_4_1 : Proposition_4_1.
Proof.
  intros Omega event Pr zeta v gamma d norm X D P nu L f xstar eps total
    noise Hv Hgamma Hnorm HD HP H21 H22 HL Hx Hf range HS.
  set (ys w := means P L v gamma f (fun t u => zeta t u w)).
  set (y w t := mean (next_batch P L v gamma (ys w t))
                  (fun u => f (next_point (doo P L) (ys w t)) + zeta (S t) u w)).
  pose proof (fun w => ask_history P L (ys w) (y w) eq_refl (fun _ => eq_refl)) as asks.
  pose proof (fun w => run_history P L (ys w) (y w) eq_refl (fun _ => eq_refl)) as runs.
  destruct (proposition_4_1_for_any_ties Omega event Pr zeta v gamma d norm X D P nu L f xstar eps
              total (fun w => state_at P L (y w))) as (good & ev & likely & claim); auto.
  - intros w. replace (fun t => mean _ _) with (y w); [apply model_searches|].
    extensionality t. now rewrite <- asks.
  - intros t nodes. pose proof (generated_field zeta _ : is_sigma_field (before zeta (S t))) as G.
    apply (F_same G (fun w => nodes (ask (run reals (doo_inputs P L) (ys w t))))).
    + apply (next_node_known G). intros. apply generator. lia.
    + intros w. now rewrite asks.
  - exists good. do 2 (split; auto). intros w (valid & tau & stop & cost)%claim.
    fold (ys w). cbn [recommend certify doo]. split; [intros [|t] T; [lia|now rewrite runs]|].
    exists tau. split.
    + revert stop. apply stops_at_same. intros t. rewrite runs. now replace (S t - 1)%nat with t by lia.
    + eapply Rle_trans; [right|apply cost]. apply sum_below_ext. intros t _.
      replace (S t - 1)%nat with t by lia. now rewrite <- asks.
Qed.
