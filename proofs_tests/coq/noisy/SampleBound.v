(** Proposition 4.1. Where every mean is within its accuracy, the run is one of c.MF-DOO. *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Protocol Model Upper Probability Noisy.
From CmfoProofs Require Import Sums Rounds Shape Certificates CostBound.
From CmfoProofs Require Import Fields Batches UnionBound Predictable.
Import ListNotations.
Open Scope R_scope.

Section OneRun.
  Context {d : nat} {norm : point d -> R} {X : point d -> Prop} {P : partition d} {L : R}.
  Hypothesis HP : is_partition X P.
  Hypothesis H21 : Assumption_2_1 norm P.
  Hypothesis HL : 0 < L.
  Variables (v gamma : R) (f : point d -> R) (noise : nat -> nat -> R).
  Notation ys := (means P L v gamma f noise).

  Definition visited (t : nat) : node := ask (run reals (doo_inputs P L) (ys (t - 1))).
  Definition observed (t : nat) : R :=
    mean (next_batch P L v gamma (ys t)) (fun u => f (next_point (doo P L) (ys t)) + noise (S t) u).

  Lemma visited_eq t : visited (S t) = asked P L observed t.
  Proof. unfold visited. replace (S t - 1)%nat with t by lia. now apply (ask_history P L ys). Qed.

  Lemma visits_are_distinct_nodes t : (1 <= t)%nat ->
    is_node (arity P) (visited t) /\ forall s, (1 <= s)%nat -> visited s = visited t -> s = t.
  Proof.
    destruct t; [lia|]. intros _. rewrite visited_eq. split; [apply (asked_live HP H21 HL)|].
    intros [|s] ?; [lia|]. rewrite visited_eq. now intros ->%(asked_once HP H21 HL).
  Qed.

  Hypothesis Hv : 0 < v.
  Hypothesis Hgamma : 0 < gamma < 1.
  Hypothesis close : forall t, (1 <= t)%nat ->
    let alpha := slack P L (visited t) in
    Rabs (mean (batch v gamma (arity P) alpha (visited t)) (noise t)) < alpha.

  Lemma some_environment : exists E, is_environment X f E /\ forall t, answers (doo P L) E t = ys t.
  Proof.
    exists (fun t x a => if Rle_dec (Rabs (observed (t - 1) - f x)) a then observed (t - 1) else f x).
    split; [intros t x a _ _ A; destruct (Rle_dec _ _); auto; cases_lra|].
    induction t; auto. cbn [answers means]. rewrite IHt. do 2 f_equal.
    specialize (close (S t) ltac:(lia)). unfold visited in close.
    replace (S t - 1)%nat with t in * by lia. destruct (Rle_dec _ _) as [|far]; auto. destruct far.
    eapply Rle_trans; [|apply Rlt_le, close]. right. f_equal. unfold observed.
    change (batch _ _ _ _ _) with (next_batch P L v gamma (ys t)).
    assert (0 < INR (next_batch P L v gamma (ys t))).
    { apply lt_0_INR, batch_pos; auto; [apply (arity_pos (L := L) HP)|apply (slack_pos H21 HL)]. }
    unfold mean, sum_from_1. rewrite sum_below_plus, sum_below_const. field. lra.
  Qed.
End OneRun.

Theorem proposition_4_1 : Proposition_4_1.
Proof.
  intros Omega event Pr zeta v gamma d norm X D P nu L f xstar eps total
    noise Hv Hgamma Hnorm HD HP H21 H22 HL Hx Hf range HS.
  pose proof (arity_pos (L := L) HP) as HK. pose proof H21 as (Hd & HR & _).
  assert (LR : 0 < L * diameter P) by nra.
  set (visit t w := visited (P := P) (L := L) v gamma f (fun t u => zeta t u w) t).
  destruct (lemma_4_2 Omega event Pr zeta v gamma (arity P) (fun t w => slack P L (visit t w)) visit)
    as (good & ev & likely & close); auto.
  - intros t T.
    assert (known : forall claim, before zeta t (fun w => claim (visit t w))).
    { intros claim. apply (next_node_known (generated_field zeta _)). intros. apply generator. lia. }
    split; [intros c; apply (known (fun n => slack P L n <= c))|intros n; apply (known (fun m => m = n))].
  - exists (fun _ => True). destruct noise as [HPr _].
    split; [apply HPr|]. split; [right; symmetry; apply HPr|]. intros w _ t T.
    split; [apply (slack_pos H21 HL)|now apply (visits_are_distinct_nodes HP H21 HL)].
  - exists good. do 2 (split; auto). intros w G ys xi.
    destruct (some_environment HP H21 HL v gamma f _ Hv Hgamma (close w G)) as (E & HE & same).
    fold ys in same. pose proof (lipschitz_is_lipschitz_around _ _ _ _ _ _ Hf (proj1 Hx)).
    pose proof (sample_cost_at_node gamma _ HK Hgamma v P L eq_refl LR Hd) as price.
    split; [intros t T; unfold xi; rewrite <- same; now apply (lemma_2_3 d norm X)|].
    destruct (theorem_2_4 d norm X D P nu L (sample_cost P L v gamma) f xstar E eps total)
      as (tau & stop & cost); auto; [now apply (sample_cost_is_cost gamma (arity P))|].
    exists tau. split.
    + unfold stops_at, xi_at, xi in *. now setoid_rewrite <- same.
    + eapply Rle_trans; [|eapply Rle_trans; [apply cost|]]; right.
      * apply sum_below_ext. intros t _. unfold alpha_at. rewrite same.
        etransitivity; [|symmetry; apply price]. apply batch_spec; auto. apply (slack_pos H21 HL).
      * f_equal. specialize (price []). unfold slack in price. simpl pow in *.
        rewrite Rmult_1_r in *. rewrite price, weight_eq. do 4 f_equal. simpl. field. lra.
Qed.
