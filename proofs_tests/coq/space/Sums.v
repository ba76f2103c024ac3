(** Finite sums and maxima, the ceiling, and the scales eps_k. *)

From Coq Require Import Reals Lra Lia.
From CmfoSpec Require Import Space.
Open Scope R_scope.

(** Linear arithmetic with absolute values, minima and maxima. *)
Ltac cases_lra :=
  unfold Rabs, Rmin, Rmax in *;
  repeat match goal with
  | |- context [Rcase_abs ?x] => destruct (Rcase_abs x)
  | |- context [Rle_dec ?x ?y] => destruct (Rle_dec x y)
  | H : context [Rcase_abs ?x] |- _ => destruct (Rcase_abs x)
  | H : context [Rle_dec ?x ?y] |- _ => destruct (Rle_dec x y)
  end; lra.

Lemma abs_le_iff x a : Rabs x <= a <-> - a <= x <= a.
Proof. split; intros; cases_lra. Qed.

Lemma sum_below_le n u v :
  (forall i, (i < n)%nat -> u i <= v i) -> sum_below n u <= sum_below n v.
Proof. induction n; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma sum_below_ext n u v :
  (forall i, (i < n)%nat -> u i = v i) -> sum_below n u = sum_below n v.
Proof. induction n; simpl; intros H; [lra|]. f_equal; auto. Qed.

Lemma sum_below_const n a : sum_below n (fun _ => a) = INR n * a.
Proof. induction n; [simpl; lra|]. rewrite S_INR. simpl. lra. Qed.

Lemma sum_below_plus n u v : sum_below n (fun i => u i + v i) = sum_below n u + sum_below n v.
Proof. induction n; simpl; lra. Qed.

Lemma sum_below_scale n a u : sum_below n (fun i => a * u i) = a * sum_below n u.
Proof. induction n; simpl; [|rewrite IHn]; ring. Qed.

Lemma sum_below_nonneg n u : (forall i, (i < n)%nat -> 0 <= u i) -> 0 <= sum_below n u.
Proof. intros H. apply sum_below_le in H. rewrite sum_below_const in H. lra. Qed.

Lemma sum_below_term n u k :
  (forall i, (i < n)%nat -> 0 <= u i) -> (k < n)%nat -> u k <= sum_below n u.
Proof.
  induction n; intros H K; [lia|]. simpl.
  assert (0 <= u n) by auto. assert (0 <= sum_below n u) by auto using sum_below_nonneg.
  destruct (Nat.eq_dec k n) as [->|]; [lra|].
  assert (u k <= sum_below n u) by (apply IHn; [auto|lia]). lra.
Qed.

Lemma max_below_nonneg n u : 0 <= max_below n u.
Proof. induction n; simpl; cases_lra. Qed.

Lemma max_below_term n u k : (k < n)%nat -> u k <= max_below n u.
Proof.
  induction n; intros K; [lia|]. simpl. destruct (Nat.eq_dec k n) as [->|]; [apply Rmax_r|].
  eapply Rle_trans; [apply IHn; lia|apply Rmax_l].
Qed.

Lemma max_below_le n u B : 0 <= B -> (forall i, (i < n)%nat -> u i <= B) -> max_below n u <= B.
Proof. induction n; simpl; intros; [|apply Rmax_lub]; auto. Qed.

Lemma ceiling_spec x : IZR (ceiling x) - 1 < x <= IZR (ceiling x).
Proof. unfold ceiling. rewrite minus_IZR. destruct (archimed (- x)). lra. Qed.

Lemma le_div a b c : 0 < c -> a * c <= b -> a <= b / c.
Proof. intros C H. apply Rmult_le_reg_r with c; auto. replace (b / c * c) with b; auto. field; lra.
  Qed.

Lemma div_le a b c : 0 < c -> a <= b * c -> a / c <= b.
Proof. intros C H. apply Rmult_le_reg_r with c; auto. replace (a / c * c) with a; auto. field; lra.
  Qed.

Lemma div_le_compat a b c : 0 < c -> a <= b -> a / c <= b / c.
Proof. intros. apply Rmult_le_compat_r; auto. left. now apply Rinv_0_lt_compat. Qed.

Section Scales.
  Variables eps0 eps : R.
  Hypothesis range : 0 < eps < eps0.
  Let m := scale_count eps0 eps.

  Lemma scale_count_spec : (1 <= m)%nat /\ eps * 2 ^ (m - 1) < eps0 <= eps * 2 ^ m.
  Proof.
    unfold m, scale_count. set (q := eps0 / eps). set (x := ln q / ln 2).
    assert (Q : eps0 = eps * q) by (unfold q; field; lra).
    assert (Q1 : 1 < q) by nra.
    assert (L2 : 0 < ln 2) by (generalize ln_lt_2; lra).
    assert (0 < x).
    { apply Rdiv_lt_0_compat; auto. rewrite <- ln_1. apply ln_increasing; lra. }
    assert (P : q = Rpower 2 x).
    { unfold Rpower, x. replace (ln q / ln 2 * ln 2) with (ln q) by (field; lra).
      rewrite exp_ln; lra. }
    destruct (ceiling_spec x) as [Low High].
    assert (0 < ceiling x)%Z by (apply lt_IZR; lra).
    set (n := Z.to_nat (ceiling x)). assert (1 <= n)%nat by lia.
    replace (IZR (ceiling x)) with (INR n) in * by (rewrite INR_IZR_INZ; f_equal; lia).
    split; auto. rewrite Q, P, <- !Rpower_pow, minus_INR by (auto; lra). split.
    - apply Rmult_lt_compat_l; [lra|]. apply Rpower_lt; simpl; lra.
    - apply Rmult_le_compat_l; [lra|]. apply Rle_Rpower; lra.
  Qed.

  Lemma scale_first : scale eps0 eps 0 = eps0.
  Proof.
    destruct scale_count_spec as [M _]. unfold scale. fold m.
    destruct (Nat.ltb_spec 0 m); [simpl; lra|lia].
  Qed.

  Lemma scale_last : scale eps0 eps m = eps.
  Proof. unfold scale. fold m. now rewrite Nat.ltb_irrefl. Qed.

  Lemma scale_above k : (k < m)%nat -> eps < scale eps0 eps k.
  Proof.
    intros K. destruct scale_count_spec as (_ & Low & _). unfold scale. fold m.
    destruct (Nat.ltb_spec k m); [|lia].
    assert (0 < 2 ^ k) by (apply pow_lt; lra).
    assert (2 ^ k <= 2 ^ (m - 1)) by (apply Rle_pow; [lra|lia]).
    apply Rmult_lt_reg_r with (2 ^ k); auto.
    replace (eps0 / 2 ^ k * 2 ^ k) with eps0 by (field; lra). nra.
  Qed.

  Lemma scale_at_least k : eps <= scale eps0 eps k.
  Proof.
    generalize (scale_above k). unfold scale. fold m.
    destruct (Nat.ltb_spec k m); intros Above; [left; auto|lra].
  Qed.

  Lemma scale_step k : (k < m)%nat ->
    scale eps0 eps (S k) < scale eps0 eps k <= 2 * scale eps0 eps (S k).
  Proof.
    intros K. generalize (scale_above k K). destruct scale_count_spec as (_ & _ & High).
    assert (0 < 2 ^ k) by (apply pow_lt; lra). unfold scale. fold m.
    destruct (Nat.ltb_spec k m); [|lia]. destruct (Nat.ltb_spec (S k) m); intros Above.
    - replace (eps0 / 2 ^ S k) with (eps0 / 2 ^ k / 2) by (simpl; field; lra). lra.
    - split; auto. replace m with (S k) in High by lia. apply div_le; simpl in *; lra.
  Qed.
End Scales.
