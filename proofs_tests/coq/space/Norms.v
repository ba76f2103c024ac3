(** The shipped norms are norms. *)

From Coq Require Import Reals Lra Lia.
From CmfoSpec Require Import Space SpaceStatements.
From CmfoProofs Require Import Sums Vectors.
Open Scope R_scope.

Lemma max_below_scale n a u v : 0 <= a -> (forall i, v i = a * u i) ->
  max_below n v = a * max_below n u.
Proof. intros A H. induction n; simpl; [ring|]. now rewrite IHn, H, RmaxRmult. Qed.

Lemma sup_is_norm d : is_norm (@sup_norm d).
Proof.
  split.
  - intros a v. apply max_below_scale; [apply Rabs_pos|]. intros i. coords. apply Rabs_mult.
  - intros u v. apply sup_norm_le.
    + generalize (sup_norm_nonneg d u) (sup_norm_nonneg d v). lra.
    + intros i _. coords. eapply Rle_trans; [apply Rabs_triang|].
      apply Rplus_le_compat; apply coord_le_sup_norm.
  - exists 1, 1. repeat split; lra.
Qed.

Lemma weights_between n w : (forall i, (i < n)%nat -> 0 < w i) ->
  exists low, 0 < low /\ forall i, (i < n)%nat -> low <= w i.
Proof.
  induction n; intros W; [exists 1; split; [lra|lia]|]. destruct IHn as (low & Low & H); auto.
  exists (Rmin low (w n)). split; [apply Rmin_pos; auto|]. intros i I.
  destruct (Nat.eq_dec i n) as [->|]; [apply Rmin_r|].
  eapply Rle_trans; [apply Rmin_l|apply H; lia].
Qed.

Lemma weighted_l1_is_norm d w :
  (forall i, (i < d)%nat -> 0 < w i) -> is_norm (@weighted_l1_norm d w).
Proof.
  intros W. assert (W0 : forall i, (i < d)%nat -> 0 <= w i) by (left; auto).
  unfold weighted_l1_norm. split.
  - intros a v. rewrite <- sum_below_scale. apply sum_below_ext. intros i _. coords.
    rewrite Rabs_mult. ring.
  - intros u v. rewrite <- sum_below_plus. apply sum_below_le. intros i I. coords.
    rewrite <- Rmult_plus_distr_l. apply Rmult_le_compat_l; auto using Rabs_triang.
  - destruct (weights_between d w W) as (low & Low & Least).
    assert (Total := sum_below_nonneg d w W0).
    exists low, (sum_below d w + 1). split; auto. split; [lra|]. intros v.
    assert (Term : forall i, (i < d)%nat -> 0 <= w i * Rabs (coord v i)).
    { auto using Rmult_le_pos, Rabs_pos. }
    set (size := sum_below d (fun i => w i * Rabs (coord v i))). split.
    + replace size with (low * (size / low)) by (field; lra). apply Rmult_le_compat_l; [lra|].
      apply sup_norm_le; [|intros i I]; apply le_div; auto.
      * rewrite Rmult_0_l. now apply sum_below_nonneg.
      * eapply Rle_trans; [|apply (sum_below_term d _ i Term I)]. rewrite Rmult_comm.
        apply Rmult_le_compat_r; auto using Rabs_pos.
    + apply Rle_trans with (sup_norm v * sum_below d w); [|generalize (sup_norm_nonneg d v); lra].
      rewrite <- sum_below_scale. apply sum_below_le. intros i I. rewrite Rmult_comm.
      apply Rmult_le_compat_r; auto using coord_le_sup_norm.
Qed.

Lemma l1_is_norm d : is_norm (@l1_norm d).
Proof.
  assert (Eq : forall v : point d, l1_norm v = weighted_l1_norm (fun _ => 1) v).
  { intros v. apply sum_below_ext. intros. ring. }
  destruct (weighted_l1_is_norm d (fun _ => 1)) as [Scale Triangle (low & high & Low & High & B)].
  { intros. lra. }
  split; intros; rewrite ?Eq; auto. exists low, high. repeat split; auto; rewrite Eq; apply B.
Qed.

Lemma squares_nonneg n u : 0 <= sum_below n (fun i => u i * u i).
Proof. apply sum_below_nonneg. intros i _. apply Rle_0_sqr. Qed.

Lemma plane_triangle a b x y :
  sqrt ((a + b) * (a + b) + (x + y) * (x + y)) <= sqrt (a * a + x * x) + sqrt (b * b + y * y).
Proof.
  generalize (Rgeom.triangle a x (- b) (- y) 0 0). unfold dist_euc, Rsqr.
  replace (a - - b) with (a + b) by ring. replace (x - - y) with (x + y) by ring.
  now rewrite !Rminus_0_r, !Rminus_0_l, !Ropp_involutive.
Qed.

Lemma minkowski n u v :
  sqrt (sum_below n (fun i => (u i + v i) * (u i + v i))) <=
  sqrt (sum_below n (fun i => u i * u i)) + sqrt (sum_below n (fun i => v i * v i)).
Proof.
  induction n; simpl; [rewrite sqrt_0; lra|].
  rewrite <- (sqrt_sqrt _ (squares_nonneg n u)), <- (sqrt_sqrt _ (squares_nonneg n v)).
  eapply Rle_trans; [|apply plane_triangle]. apply sqrt_le_1_alt, Rplus_le_compat_r.
  rewrite <- (sqrt_sqrt _ (squares_nonneg n (fun i => u i + v i))).
  apply Rmult_le_compat; auto using sqrt_pos.
Qed.

Lemma l2_is_norm d : is_norm (@l2_norm d).
Proof.
  unfold l2_norm. split.
  - intros a v. rewrite <- sqrt_Rsqr_abs, <- sqrt_mult_alt, <- sum_below_scale by apply Rle_0_sqr.
    f_equal. apply sum_below_ext. intros i _. coords. unfold Rsqr. ring.
  - intros u v. eapply Rle_trans; [|apply minkowski]. right. f_equal.
    apply sum_below_ext. intros i _. now coords.
  - exists 1, (sqrt (INR d) + 1). generalize (sqrt_pos (INR d)). repeat split; try lra.
    + rewrite Rmult_1_l. apply sup_norm_le; [apply sqrt_pos|]. intros i I.
      rewrite <- sqrt_Rsqr_abs. apply sqrt_le_1_alt.
      apply (sum_below_term d (fun i => coord v i * coord v i)); auto. intros. apply Rle_0_sqr.
    + assert (Sup := sup_norm_nonneg d v).
      apply Rle_trans with (sqrt (INR d) * sup_norm v); [|lra].
      rewrite <- (sqrt_Rsqr _ Sup), <- sqrt_mult_alt, <- sum_below_const by apply pos_INR.
      apply sqrt_le_1_alt, sum_below_le. intros i _. apply Rsqr_le_abs_1.
      rewrite (Rabs_pos_eq _ Sup). apply coord_le_sup_norm.
Qed.

Theorem shipped_norms : Shipped_norms.
Proof. intros d. auto 6 using sup_is_norm, l1_is_norm, l2_is_norm, weighted_l1_is_norm. Qed.
