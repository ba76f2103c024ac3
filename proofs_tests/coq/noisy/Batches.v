(** The weights, the batch sizes, and the cost function c_gamma. *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Model Upper Noisy.
From CmfoProofs Require Import Sums Rounds Counting.
Open Scope R_scope.

Lemma ceiling_mono a b : a <= b -> (ceiling a <= ceiling b)%Z.
Proof.
  intros. pose proof (ceiling_spec a). pose proof (ceiling_spec b).
  apply Z.lt_succ_r, lt_IZR. rewrite succ_IZR. lra.
Qed.

Lemma ln_mono a b : 0 < a -> a <= b -> ln a <= ln b.
Proof. intros A [H| ->]; [now apply Rlt_le, ln_increasing|lra]. Qed.

Lemma ln_pos a : 1 < a -> 0 < ln a.
Proof. intros. rewrite <- ln_1. apply ln_increasing; lra. Qed.

Lemma over_square c a b : 0 <= c -> 0 < a -> a <= b -> c / (b * b) <= c / (a * a).
Proof. intros. apply Rmult_le_compat_l, Rinv_le_contravar; nra. Qed.

Section Weights.
  Variables (gamma : R) (K : nat).
  Hypothesis HK : (1 <= K)%nat.

  Lemma weight_eq n :
    weight gamma K n = gamma / ((INR (depth n) + 1) * (INR (depth n) + 2) * INR K ^ depth n).
  Proof.
    unfold weight, node_risk. cbn [div of_Z reals].
    now rewrite !mult_IZR, !plus_IZR, <- pow_IZR, <- !INR_IZR_INZ.
  Qed.

  Lemma weights_at_depth h :
    total (weight gamma K) (nodes_at K h) = gamma / (INR h + 1) - gamma / (INR h + 2).
  Proof.
    set (share := gamma / ((INR h + 1) * (INR h + 2) * INR K ^ h)).
    transitivity (INR (length (nodes_at K h)) * share).
    - assert (all : Forall (fun n => weight gamma K n = share) (nodes_at K h)).
      { apply Forall_forall. intros n [_ D]%in_nodes_at. now rewrite weight_eq, D. }
      unfold total. induction all; cbn [length map fold_right]; rewrite ?S_INR; simpl; lra.
    - rewrite nodes_at_count, pow_INR. unfold share. pose proof (pos_INR h).
      pose proof (pow_lt _ h (lt_0_INR _ HK)). field. lra.
  Qed.

  Lemma weights_above k :
    sum_below k (fun h => total (weight gamma K) (nodes_at K h)) = gamma - gamma / (INR k + 1).
  Proof.
    induction k; [simpl; field|]. cbn [sum_below]. rewrite IHk, weights_at_depth, S_INR.
    pose proof (pos_INR k). field. lra.
  Qed.

  Hypothesis Hgamma : 0 < gamma < 1.

  Lemma weight_range n : 0 < weight gamma K n <= 1.
  Proof.
    rewrite weight_eq. pose proof (pos_INR (depth n)).
    pose proof (pow_R1_Rle (INR K) (depth n) (le_INR 1 _ HK)).
    assert (1 <= (INR (depth n) + 1) * (INR (depth n) + 2)) by nra.
    split; [apply Rdiv_lt_0_compat|apply div_le]; nra.
  Qed.

  Lemma log_weight_pos n : 0 < ln (2 / weight gamma K n).
  Proof.
    pose proof (weight_range n). apply ln_pos, Rlt_le_trans with 2; [|apply le_div]; lra.
  Qed.

  Variable v : R.
  Hypothesis Hv : 0 < v.

  Lemma batch_spec alpha n : 0 < alpha ->
    let need := 2 * v / (alpha * alpha) * ln (2 / weight gamma K n) in
    0 < need /\ INR (batch v gamma K alpha n) = IZR (ceiling need).
  Proof.
    intros A need. assert (0 < need).
    { apply Rmult_lt_0_compat; [apply Rdiv_lt_0_compat; nra|apply log_weight_pos]. }
    split; auto. change (batch _ _ _ _ _) with (Z.to_nat (ceiling need)).
    rewrite INR_IZR_INZ, Z2Nat.id; auto. apply le_IZR. pose proof (ceiling_spec need). lra.
  Qed.

  Lemma batch_pos alpha n : 0 < alpha -> (1 <= batch v gamma K alpha n)%nat.
  Proof.
    intros [A B]%(batch_spec alpha n). apply INR_lt. rewrite B.
    eapply Rlt_le_trans; [apply A|apply ceiling_spec].
  Qed.

  Lemma batch_mono a b n : 0 < a -> a <= b -> (batch v gamma K b n <= batch v gamma K a n)%nat.
  Proof.
    intros A B. apply INR_le. rewrite !(fun a H => proj2 (batch_spec a n H)) by lra.
    apply IZR_le, ceiling_mono, Rmult_le_compat_r; [apply Rlt_le, log_weight_pos|].
    apply over_square; lra.
  Qed.

  Context {d : nat} (P : partition d) (L : R).
  Hypothesis arity_is_K : arity P = K.
  Hypothesis LR : 0 < L * diameter P.
  Hypothesis Hd : 0 < shrink P < 1.

  Let level alpha := Rmax (ln (L * diameter P / alpha) / ln (1 / shrink P)) 0.
  Let odds h := 2 * (h + 1) * (h + 2) * Rpower (INR K) h / gamma.

  Lemma sample_cost_eq a :
    sample_cost P L v gamma a = IZR (ceiling (2 * v / (a * a) * ln (odds (level a)))).
  Proof. unfold sample_cost. rewrite arity_is_K. simpl pow. now rewrite Rmult_1_r. Qed.

  Lemma halving_pos : 0 < ln (1 / shrink P).
  Proof.
    apply ln_pos, (Rmult_lt_reg_r (shrink P)); [lra|]. unfold Rdiv. rewrite Rmult_assoc, Rinv_l; lra.
  Qed.

  Lemma odds_mono g h : 0 <= g <= h -> 1 < odds g <= odds h.
  Proof.
    intros [G H]. pose proof (le_INR 1 _ HK) as K1. simpl in K1.
    pose proof (Rle_Rpower _ _ _ K1 G) as A. rewrite Rpower_O in A by lra.
    pose proof (Rle_Rpower _ _ _ K1 H).
    assert (4 <= 2 * (g + 1) * (g + 2) <= 2 * (h + 1) * (h + 2)) by nra. split.
    - apply Rlt_le_trans with 2; [lra|]. apply le_div; nra.
    - apply div_le_compat; [lra|]. apply Rmult_le_compat; lra.
  Qed.

  Lemma sample_cost_is_cost : is_cost (sample_cost P L v gamma).
  Proof.
    assert (pos : forall a, 0 < a -> 0 <= 2 * v / (a * a) /\ 0 <= ln (odds (level a))).
    { intros a A. split; apply Rlt_le; [apply Rdiv_lt_0_compat; nra|].
      apply ln_pos, (odds_mono _ (level a)). split; [apply Rmax_r|lra]. }
    split; intros a; intros; rewrite !sample_cost_eq.
    - eapply Rle_trans; [|apply ceiling_spec]. apply Rmult_le_pos; now apply pos.
    - apply IZR_le, ceiling_mono, Rmult_le_compat; try (apply pos; lra); [apply over_square; lra|].
      destruct (odds_mono (level b) (level a)); [|apply ln_mono; lra].
      split; [apply Rmax_r|]. apply Rle_max_compat_r, div_le_compat; [apply halving_pos|].
      apply ln_mono; [apply Rdiv_lt_0_compat; lra|].
      apply Rmult_le_compat_l, Rinv_le_contravar; lra.
  Qed.

  Lemma sample_cost_at_node n :
    sample_cost P L v gamma (slack P L n)
    = IZR (ceiling (2 * v / (slack P L n * slack P L n) * ln (2 / weight gamma K n))).
  Proof.
    rewrite sample_cost_eq. do 4 f_equal. pose proof (pow_lt _ (depth n) (proj1 Hd)).
    pose proof (pos_INR (depth n)). replace (level _) with (INR (depth n)).
    - unfold odds. rewrite weight_eq, Rpower_pow by now apply lt_0_INR.
      pose proof (pow_lt _ (depth n) (lt_0_INR _ HK)). field. lra.
    - unfold level, slack. replace (_ / (_ * _ * _)) with ((1 / shrink P) ^ depth n).
      + rewrite ln_pow by (apply Rdiv_lt_0_compat; lra). pose proof halving_pos.
        replace (_ * _ / _) with (INR (depth n)) by (field; lra). now rewrite Rmax_left.
      + unfold Rdiv. rewrite Rmult_1_l, pow_inv. revert LR. generalize (L * diameter P).
        intros. field. lra.
  Qed.
End Weights.

Theorem weights_sum_to_gamma : Weights_sum_to_gamma.
Proof.
  intros gamma K HK e pos. pose proof (Rabs_pos gamma).
  destruct (archimed_cor1 (e / (Rabs gamma + 1))) as (n & small & N0%lt_0_INR);
    [apply Rdiv_lt_0_compat; lra|].
  exists n. intros k N%le_INR.
  assert (E : forall u, sum_f_R0 u k = sum_below (S k) u)
    by (intros u; clear; induction k; simpl in *; lra).
  pose proof (weights_above gamma K HK (S k)) as sum. unfold total in sum. rewrite E, sum.
  unfold R_dist. rewrite S_INR. pose proof (pos_INR k).
  replace (_ - _ - _) with (- gamma * / (INR k + 1 + 1)) by (field; lra).
  rewrite Rabs_mult, Rabs_Ropp, Rabs_inv, (Rabs_pos_eq (_ + _)) by lra.
  assert (0 < / (INR k + 1 + 1) <= / INR n)
    by (split; [apply Rinv_0_lt_compat|apply Rinv_le_contravar]; lra).
  replace e with ((Rabs gamma + 1) * (e / (Rabs gamma + 1))) by (field; lra).
  apply Rmult_le_0_lt_compat; lra.
Qed.
