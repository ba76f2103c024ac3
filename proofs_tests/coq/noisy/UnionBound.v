(** Lemma 4.2. The batch size depends on the past, so each of its values is a case of its own. *)

From Coq Require Import Reals Lra Lia List Classical.
From CmfoSpec Require Import Space Model Upper Probability Noisy.
From CmfoProofs Require Import Sums Counting Fields Laws Chernoff Batches.
Open Scope R_scope.

Section UnionBound.
  Context {Omega : Type} {event : (Omega -> Prop) -> Prop} {Pr : (Omega -> Prop) -> R}.
  Context {zeta : nat -> nat -> Omega -> R} {v gamma : R} {K : nat}.
  Variables (alpha : nat -> Omega -> R) (visit : nat -> Omega -> node).
  Hypothesis noise : is_noise event Pr zeta v.
  Hypothesis Hv : 0 < v.
  Hypothesis Hgamma : 0 < gamma < 1.
  Hypothesis HK : (1 <= K)%nat.
  Hypothesis predictable : forall t, (1 <= t)%nat ->
    is_measurable (before zeta t) (alpha t) /\ forall n, before zeta t (fun w => visit t w = n).
  Let HPr := proj1 noise.
  Let HF := events_are_a_field _ _ HPr.

  (** Round t + 1 visits n, with a batch of m + 1. *)
  Definition case n t m w :=
    visit (S t) w = n /\ 0 < alpha (S t) w /\ batch v gamma K (alpha (S t) w) n = S m.

  (** The finest accuracy for which that batch is enough. *)
  Definition finest n m := sqrt (2 * v * ln (2 / weight gamma K n) / INR (S m)).

  Definition miss n t m w := case n t m w /\ finest n m <= Rabs (mean (S m) (fun u => zeta (S t) u w)).

  Lemma case_known n t m : before zeta (S t) (case n t m).
  Proof.
    destruct (predictable (S t)) as [A V]; [lia|].
    pose proof (generated_field zeta _ : is_sigma_field (before zeta (S t))) as G.
    assert (U : forall k, before zeta (S t)
                  (fun w => 0 < alpha (S t) w /\ (batch v gamma K (alpha (S t) w) n <= k)%nat)).
    { intros k. apply (F_upward G _ (fun a => 0 < a /\ (batch v gamma K a n <= k)%nat) A).
      intros a b [pos small] le. pose proof (batch_mono gamma K HK Hgamma v Hv a b n pos le).
      split; [lra|lia]. }
    apply (F_and G); auto. apply (F_same G _ _ (F_and G _ _ (U (S m)) (F_not G _ (U m)))).
    intros w. intuition lia.
  Qed.

  Lemma finest_spec n m :
    0 < finest n m /\ INR (S m) * finest n m ^ 2 = 2 * v * ln (2 / weight gamma K n).
  Proof.
    pose proof (log_weight_pos gamma K HK Hgamma n). pose proof (lt_0_INR (S m) ltac:(lia)).
    assert (0 < 2 * v * ln (2 / weight gamma K n) / INR (S m)) by (apply Rdiv_lt_0_compat; nra).
    split; [now apply sqrt_lt_R0|]. unfold finest. rewrite pow2_sqrt by lra. field. lra.
  Qed.

  Lemma finest_enough n t m w : case n t m w -> finest n m <= alpha (S t) w.
  Proof.
    intros (_ & pos & size). destruct (finest_spec n m) as [A B].
    destruct (batch_spec gamma K HK Hgamma v Hv _ n pos) as [_ C]. rewrite size in C.
    set (a := alpha _ _) in *. set (need := _ * ln _) in C.
    assert (E : need * (a * a) = INR (S m) * finest n m ^ 2) by (rewrite B; unfold need; field; lra).
    apply Rsqr_incr_0_var; [|lra]. apply (Rmult_le_reg_l (INR (S m))); [apply lt_0_INR; lia|].
    rewrite (Rsqr_pow2 (finest n m)), <- E, C.
    apply Rmult_le_compat_r; [apply Rle_0_sqr|apply ceiling_spec].
  Qed.

  Lemma miss_rare n t m : event (miss n t m) /\ Pr (miss n t m) <= weight gamma K n * Pr (case n t m).
  Proof.
    destruct (finest_spec n m) as [A B]. pose proof (weight_range gamma K HK Hgamma n).
    replace (weight gamma K n) with (2 * exp (- (INR (S m) * finest n m ^ 2 / (2 * v)))).
    - apply (both_tails noise _ _ (case_known n t m)); auto. lia.
    - rewrite B. replace (_ / (2 * v)) with (ln (2 / weight gamma K n)) by (field; lra).
      rewrite exp_Ropp, exp_ln by (apply Rdiv_lt_0_compat; lra). field. lra.
  Qed.

  Variable sure : Omega -> Prop.
  Hypothesis sure_event : event sure.
  Hypothesis sure_1 : 1 <= Pr sure.
  Hypothesis once : forall w s t, sure w -> visit (S s) w = visit (S t) w -> s = t.

  Definition node_missed n w := exists t m, miss n t m w.

  Lemma node_missed_event n : event (node_missed n).
  Proof. do 2 (apply (F_exists HF); intro). apply miss_rare. Qed.

  Lemma node_missed_rare n : Pr (node_missed n) <= weight gamma K n.
  Proof.
    pose proof (weight_range gamma K HK Hgamma n) as [pos%Rlt_le _].
    assert (V : forall t, event (fun w => visit (S t) w = n)).
    { intros t. eapply (generated_event noise), predictable. lia. }
    pose proof (fun t m => proj1 (miss_rare n t m)) as M.
    rewrite <- Rmult_1_r, <- (Pr_whole _ _ HPr).
    apply (Pr_by_cases HPr (fun t w => visit (S t) w = n /\ sure w));
      auto using (F_and HF), (F_exists HF), (F_const HF).
    - intros s t w [] []. apply (once w); congruence.
    - intros t. eapply Rle_trans; [|apply Rmult_le_compat_l, (Pr_within_sure HPr); auto].
      apply (Pr_by_cases HPr (case n t)); auto.
      + intros m. apply (generated_event noise _ _ (case_known n t m)).
      + intros i j w (_ & _ & ?) (_ & _ & ?). lia.
      + now intros m w [].
      + apply miss_rare.
  Qed.

  Definition missed w := exists h, Exists (fun n => node_missed n w) (nodes_at K h).

  Lemma missed_rare : event missed /\ Pr missed <= gamma.
  Proof.
    pose proof (fun h => F_among HF node_missed (nodes_at K h) node_missed_event) as ev.
    pose proof (F_exists HF _ ev). split; auto. apply (Pr_cover HPr _ _ _ ev); auto. intros k.
    eapply Rle_trans.
    - apply sum_below_le. intros h _. apply (Pr_among HPr _ _ _ node_missed_event node_missed_rare).
    - rewrite weights_above by auto. pose proof (pos_INR k).
      assert (0 < gamma / (INR k + 1)) by (apply Rdiv_lt_0_compat; lra). lra.
  Qed.
End UnionBound.

Theorem lemma_4_2 : Lemma_4_2.
Proof.
  intros Omega event Pr zeta v gamma K alpha visit noise Hv Hgamma HK predictable
    (sure & ev & one & good).
  pose proof (proj1 noise) as HPr. pose proof (events_are_a_field _ _ HPr) as HF.
  destruct (missed_rare alpha visit noise Hv Hgamma HK predictable sure ev one) as [bad rare].
  { intros w s t G same. apply eq_add_S, (good w G); auto; lia. }
  eexists. split; [apply (F_and HF _ _ (F_not HF _ bad) ev)|]. split.
  - eapply Rle_trans; [|apply (Pr_within_sure HPr); auto using (F_not HF)].
    rewrite (Pr_not HPr) by auto. lra.
  - intros w [fine G] [|t] T; [lia|]. destruct (good w G _ T) as (pos & N & _).
    pose proof (batch_pos gamma K HK Hgamma v Hv _ (visit (S t) w) pos).
    destruct (batch _ _ _ _ _) as [|m] eqn:size; [lia|]. apply Rnot_le_lt. contradict fine.
    exists (depth (visit (S t) w)). apply Exists_exists. exists (visit (S t) w).
    split; [now apply in_nodes_at|]. exists t, m. split; [easy|].
    eapply Rle_trans; [|apply fine]. now apply (finest_enough alpha visit).
Qed.
