(** Lemma D.1. *)

From Coq Require Import Reals Lra Lia.
From CmfoSpec Require Import Space Protocol Lower ConstantCost.
From CmfoProofs Require Import Sums.
Open Scope R_scope.

Lemma unit_cost_until {d} (A : algorithm d) E tau : cost_until A E unit_cost tau = INR tau.
Proof. unfold cost_until, sum_from_1, unit_cost. rewrite sum_below_const. ring. Qed.

Lemma same_infimum (U V : R -> Prop) low :
  (forall u, U u -> exists v, V v /\ v <= u) -> (forall v, V v -> exists u, U u /\ u <= v) ->
  is_infimum U low -> is_infimum V low.
Proof.
  intros UV VU [Lower Greatest]. split.
  - intros v Hv. destruct (VU v Hv) as (u & Hu & Le). specialize (Lower u Hu). lra.
  - intros b B. apply Greatest. intros u Hu. destruct (UV u Hu) as (v & Hv & Le).
    specialize (B v Hv). lra.
Qed.

Theorem lemma_d_1_rounds : Lemma_D_1_rounds.
Proof.
  intros d A E eps sigma. unfold is_cost_complexity. set (stops := fun r => exists t, _).
  assert (forall C, certifies_within A E unit_cost eps C -> exists r, stops r /\ r <= C).
  { intros C (t & T & Paid & Xi). rewrite unit_cost_until in Paid. unfold stops. eauto 6. }
  assert (forall r, stops r -> exists C, certifies_within A E unit_cost eps C /\ C <= r).
  { intros r (t & T & Xi & ->). exists (INR t). split; [|lra]. exists t.
    rewrite unit_cost_until. auto using Rle_refl. }
  split; now apply same_infimum.
Qed.

Definition asking_for_0 {d} (A : algorithm d) : algorithm d :=
  {| next_point := next_point A; next_accuracy := fun _ => 0;
     recommend := recommend A; certify := certify A |}.

Lemma noiseless_environment_0 {d} (X : point d -> Prop) f : is_environment_0 X f (noiseless f).
Proof. intros t x alpha _ _ Pos. unfold noiseless. apply abs_le_iff. lra. Qed.

Lemma answered_exactly {d} (norm : point d -> R) X L A f E :
  is_certified_0 norm X L A -> is_lipschitz norm X L f -> is_environment_0 X f E ->
  forall t, answers (asking_for_0 A) E t = answers A (noiseless f) t.
Proof.
  intros Certified Lip Env. induction t; simpl; auto. rewrite IHt. do 2 f_equal.
  destruct (Certified f _ (S t) Lip (noiseless_environment_0 X f)) as [Inside _]; [lia|].
  unfold x_at in Inside. replace (S t - 1)%nat with t in Inside by lia.
  assert (Exact := Env (S t) _ 0 ltac:(lia) Inside (Rle_refl 0)). apply abs_le_iff in Exact.
  unfold noiseless at 2. lra.
Qed.

Theorem lemma_d_1_exact : Lemma_D_1_exact.
Proof.
  intros d norm X L A Certified. exists (asking_for_0 A). split; [|split; auto].
  - intros f E t Lip Env T. generalize (Certified f _ t Lip (noiseless_environment_0 X f) T).
    unfold x_at, alpha_at, recommendation_at, xi_at. rewrite !(answered_exactly norm X L A f); auto.
    simpl. generalize (Rle_refl 0). tauto.
  - intros f eps W Lip Worst E Env.
    destruct (Worst _ (noiseless_environment_0 X f)) as (sigma & Sigma & Le). exists sigma.
    split; auto. revert Sigma.
    apply same_infimum; intros C (t & Stop); exists C; (split; [exists t|lra]); revert Stop;
      unfold xi_at; rewrite !unit_cost_until, (answered_exactly norm X L A f); auto.
Qed.
