(** err_tau: its closed form, and Lemmas 3.2 and 3.3. *)

From Coq Require Import Reals Lra Lia.
From CmfoSpec Require Import Space Protocol Lower.
From CmfoProofs Require Import Sums Vectors.
Open Scope R_scope.

Lemma min_from_1_term n u t : (1 <= t <= n)%nat -> min_from_1 n u <= u t.
Proof.
  induction n; intros T; [lia|]. simpl. destruct (Nat.eq_dec t (S n)) as [->|]; [apply Rmin_r|].
  eapply Rle_trans; [apply Rmin_l|apply IHn; lia].
Qed.

Lemma min_from_1_attained n u : (1 <= n)%nat ->
  exists t, (1 <= t <= n)%nat /\ min_from_1 n u = u t.
Proof.
  induction 1 as [|n N (t & T & Eq)]; simpl.
  - exists 1%nat. split; [lia|cases_lra].
  - rewrite Eq. apply Rmin_case; [exists t|exists (S n)]; split; auto; lia.
Qed.

Lemma infimum_exists (values : R -> Prop) b r :
  (forall r, values r -> b <= r) -> values r -> exists low, is_infimum values low.
Proof.
  intros Below Some.
  destruct (completeness (fun b => forall r, values r -> b <= r)) as (low & Upper & Least); eauto.
  { exists r. intros x H. auto. }
  exists low. split; auto. intros x H. apply Least. intros y Y. auto.
Qed.

Lemma noiseless_environment {d} (X : point d -> Prop) f : is_environment X f (noiseless f).
Proof. intros t x alpha _ _ Pos. unfold noiseless. apply abs_le_iff. lra. Qed.

(** Two runs with the same answers so far ask and say the same. *)
Lemma same_answers {d} (A : algorithm d) E F tau :
  (forall t, (1 <= t <= tau)%nat -> F t (x_at A E t) (alpha_at A E t) = y_at A E t) ->
  answers A F tau = answers A E tau.
Proof.
  induction tau; intros Same; simpl; auto. rewrite IHtau by (intros; apply Same; lia).
  specialize (Same (S tau)). unfold y_at, x_at, alpha_at in Same.
  replace (S tau - 1)%nat with tau in Same by lia. now rewrite Same by lia.
Qed.

Section Err.
  Context {d : nat} {norm : point d -> R} {X : point d -> Prop} {L : R}.

  Lemma err_at_least seen p err g x :
    is_err norm X L seen p err -> fits norm X L seen g -> X x -> g x - g p <= err.
  Proof. intros [Upper _] Fits Hx. apply Upper. eauto. Qed.

  (** Any g that fits has an environment that replays the run. *)
  Lemma certificate_covers A E tau g x :
    is_certified norm X L A -> (1 <= tau)%nat -> fits norm X L (log_of A E tau) g -> X x ->
    g x - g (recommendation_at A E tau) <= xi_at A E tau.
  Proof.
    intros Certified Tau [Lip Fits] Hx.
    set (F := fun t x alpha => if Rle_dec (Rabs (E t x alpha - g x)) alpha then E t x alpha else g
      x).
    destruct (Certified g F tau) as (_ & _ & _ & Valid); auto.
    { intros t u alpha _ _ Pos. unfold F. destruct Rle_dec; auto. apply abs_le_iff. lra. }
    unfold recommendation_at, xi_at in *. rewrite <- (same_answers A E F); auto.
    intros t T. unfold F. destruct Rle_dec as [|Off]; auto. destruct Off. exact (Fits t T).
  Qed.

  Lemma err_below_certificate f E A tau :
    is_lipschitz norm X L f -> is_environment X f E -> is_certified norm X L A -> (1 <= tau)%nat ->
    exists err, is_err_at norm X L A E tau err /\ err <= xi_at A E tau.
  Proof.
    intros Lip Env Certified Tau. unfold is_err_at, is_err. set (gaps := fun r => exists g x, _).
    assert (Bound : is_upper_bound gaps (xi_at A E tau)).
    { intros r (g & x & Fits & Hx & ->). now apply certificate_covers. }
    destruct (completeness gaps) as [err Lub]; [eexists; exact Bound| |].
    - eexists. exists f, (x_at A E tau). repeat split; auto; [|now apply (Certified f)].
      intros t [T _]. apply Env; auto; now apply (Certified f).
    - exists err. split; auto. now apply Lub.
  Qed.

  Lemma cost_nonneg f E A c tau :
    is_cost c -> is_lipschitz norm X L f -> is_environment X f E -> is_certified norm X L A ->
    0 <= cost_until A E c tau.
  Proof.
    intros [Cost _] Lip Env Certified. apply sum_below_nonneg. intros i _.
    apply Cost, (Certified f); auto; lia.
  Qed.

  Lemma cost_complexity_exists f E A c eps C :
    is_cost c -> is_lipschitz norm X L f -> is_environment X f E -> is_certified norm X L A ->
    certifies_within A E c eps C -> exists sigma, is_cost_complexity A E c eps sigma /\ sigma <= C.
  Proof.
    intros Cost Lip Env Certified Within.
    destruct (infimum_exists (certifies_within A E c eps) 0 C) as [sigma Inf]; auto.
    - intros r (tau & _ & Paid & _). eapply Rle_trans; eauto using cost_nonneg.
    - exists sigma. split; auto. now apply Inf.
  Qed.

  Lemma above_worst_cost_suffices f c A eps W C :
    is_certified norm X L A -> is_lipschitz norm X L f -> worst_cost_at_most X A f c eps W ->
    W < C -> budget_suffices norm X L f c eps C.
  Proof.
    intros Certified Lip Worst Above. exists A. split; auto. intros E Env.
    destruct (Worst E Env) as (sigma & [_ Greatest] & Le). apply Classical_Prop.NNPP. intros No.
    enough (C <= sigma) by lra. apply Greatest. intros r (tau & Tau & Paid & Xi).
    apply Rnot_lt_le. intros Lt. apply No.
    destruct (err_below_certificate f E A tau) as (err & Err & Below); auto.
    exists tau, err. split; auto. split; [lra|]. split; auto; lra.
  Qed.
End Err.

Theorem lemma_3_2 : Lemma_3_2.
Proof. intros d norm X L. exact err_below_certificate. Qed.

Theorem lemma_3_3 : Lemma_3_3.
Proof.
  intros d norm X L f c A eps W Cost Certified Lip Worst.
  assert (Above := fun C => above_worst_cost_suffices f c A eps W C Certified Lip Worst).
  destruct (infimum_exists (budget_suffices norm X L f c eps) 0 (W + 1)) as [low Inf].
  - intros C (B & CertifiedB & Run).
    destruct (Run _ (noiseless_environment X f)) as (tau & _ & _ & Paid & _).
    eapply Rle_trans; [|exact Paid]. eapply cost_nonneg; eauto using noiseless_environment.
  - apply Above. lra.
  - exists low. split; auto. apply le_epsilon. intros gap Gap. apply Inf, Above. lra.
Qed.

Section Lipschitz.
  Context {d : nat} {norm : point d -> R} (Hnorm : is_norm norm) {X : point d -> Prop}.

  Lemma lipschitz_iff L f : is_lipschitz norm X L f <->
    forall u v, X u -> X v -> f u <= f v + L * distance norm u v.
  Proof.
    split; intros H u v U V; generalize (H u v U V) (H v u V U);
      rewrite (distance_sym Hnorm v u), !abs_le_iff; lra.
  Qed.

  Lemma lipschitz_weaken K L f : K <= L -> is_lipschitz norm X K f -> is_lipschitz norm X L f.
  Proof.
    intros Le Lip u v U V. eapply Rle_trans; [now apply Lip|].
    apply Rmult_le_compat_r; auto using distance_nonneg.
  Qed.

  Lemma cone_step L u v z : 0 <= L ->
    L * distance norm u z <= L * distance norm u v + L * distance norm v z.
  Proof.
    intros HL. rewrite <- Rmult_plus_distr_l. auto using Rmult_le_compat_l, distance_triangle.
  Qed.

  Lemma lipschitz_under_cone L f tip p : 0 <= L -> is_lipschitz norm X L f ->
    is_lipschitz norm X L (fun x => Rmin (f x) (tip + L * distance norm x p)).
  Proof.
    rewrite !lipschitz_iff. intros HL Lip u v U V.
    generalize (Lip u v U V) (cone_step L u v p HL). intros. cases_lra.
  Qed.
End Lipschitz.

Theorem closed_form_of_err : Closed_form_of_err.
Proof.
  intros d norm X L seen p Hnorm HL Hp Rounds Inside [f Fits] g.
  assert (Between : forall h x, fits norm X L seen h -> X x ->
    lower_envelope norm L seen x <= h x <= upper_envelope norm L seen x).
  { intros h x [Lip Near] Hx. unfold lower_envelope, upper_envelope. split;
      match goal with |- context [min_from_1 ?n ?u] =>
        destruct (min_from_1_attained n u Rounds) as (t & T & ->) end;
      generalize (Near t T) (Lip x _ Hx (Inside t T)); rewrite !abs_le_iff; lra. }
  assert (Worst : fits norm X L seen g).
  { split.
    - apply (lipschitz_under_cone Hnorm); auto. apply (lipschitz_iff Hnorm). intros u v _ _.
      unfold upper_envelope at 2.
      match goal with |- context [min_from_1 ?n ?w] =>
        destruct (min_from_1_attained n w Rounds) as (t & T & ->) end.
      eapply Rle_trans; [apply (min_from_1_term _ _ t T)|]. simpl.
      generalize (cone_step Hnorm L u v (log_x seen t) HL). lra.
    - intros t T. set (x := log_x seen t).
      assert (High : upper_envelope norm L seen x <= log_y seen t + log_alpha seen t).
      { eapply Rle_trans; [apply (min_from_1_term _ _ t T)|]. simpl. fold x.
        rewrite (distance_self Hnorm). lra. }
      assert (Low : log_y seen t - log_alpha seen t - L * distance norm x p
        <= lower_envelope norm L seen p).
      { apply Ropp_le_cancel. unfold lower_envelope. rewrite Ropp_involutive, (distance_sym Hnorm).
        apply (min_from_1_term _ (fun t => - (_ t - _ t - L * distance norm p (log_x seen t))) t T).
        }
      generalize (Between f x Fits (Inside t T)) (proj2 Fits t T). fold x. rewrite !abs_le_iff.
      unfold g, worst_function. intros. cases_lra. }
  assert (AtP : g p = lower_envelope norm L seen p).
  { unfold g, worst_function. rewrite (distance_self Hnorm). destruct (Between f p Fits Hp).
    cases_lra. }
  split; auto. split; auto.
  assert (Same : forall b,
    is_upper_bound (fun r => exists h x, fits norm X L seen h /\ X x /\ r = h x - h p) b <->
    is_upper_bound (fun r => exists x, X x /\ r = g x - g p) b).
  { split; intros Bound r.
    - intros (x & Hx & ->). apply Bound. eauto.
    - intros (h & x & H & Hx & ->). apply Rle_trans with (g x - g p); [|apply Bound; eauto].
      generalize (Between h x H Hx) (Between h p H Hp) (proj1 H x p Hx Hp).
      rewrite AtP, abs_le_iff. unfold g, worst_function. intros. cases_lra. }
  intros err. split; intros [Upper Least]; (split; [|intros b B; apply Least]); now apply Same.
Qed.
