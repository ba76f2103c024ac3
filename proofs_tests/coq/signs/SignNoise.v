(** Under a probability that flipping a toss leaves unchanged, the tosses are independent
    1-sub-Gaussian signs. *)

From Coq Require Import Reals Lra Lia Classical Cantor.
From CmfoSpec Require Import Space Probability FairSigns.
From CmfoProofs Require Import Sums Tosses CoinMeasure.
Open Scope R_scope.

Lemma rises f f' x : 0 <= x -> (forall t, derivable_pt_lim f t (f' t)) ->
  (forall t, 0 < t -> 0 <= f' t) -> f 0 <= f x.
Proof.
  intros [Pos| <-] Slope Up; [|lra]. destruct (MVT_cor2 f f' 0 x Pos) as (t & Eq & T & _); auto.
  specialize (Up t T). nra.
Qed.

Lemma cosh_below_gaussian x : cosh x <= exp (x ^ 2 * 1 / 2).
Proof.
  assert (Pos : forall t, 0 < cosh t).
  { intros t. unfold cosh. generalize (exp_pos t) (exp_pos (- t)). lra. }
  assert (Tanh : forall t, 0 <= t -> 0 * cosh 0 - sinh 0 <= t * cosh t - sinh t).
  { intros t T. apply (rises (id * cosh - sinh)%F (fun t => 1 * cosh t + t * sinh t - cosh t) t T).
    - intros s. apply derivable_pt_lim_minus; [|apply derivable_pt_lim_sinh].
      apply (derivable_pt_lim_mult id); [apply derivable_pt_lim_id|apply derivable_pt_lim_cosh].
    - intros s S. generalize (sinh_lt 0 s S). rewrite sinh_0. nra. }
  assert (Right : forall t, 0 <= t -> cosh t <= exp (t ^ 2 * 1 / 2)).
  { intros t T. rewrite <- (exp_ln _ (Pos t)).
    enough (Le : ln (cosh t) <= t ^ 2 * 1 / 2).
    { destruct Le as [| ->]; [left; now apply exp_increasing|lra]. }
    enough (Le : / 2 * 0² - ln (cosh 0) <= / 2 * t² - ln (cosh t)).
    { rewrite cosh_0, ln_1 in Le. unfold Rsqr in Le. lra. }
    apply (rises (mult_real_fct (/ 2) Rsqr - comp ln cosh)%F
      (fun s => / 2 * (2 * s) - / cosh s * sinh s) t T).
    - intros s. apply derivable_pt_lim_minus; [apply derivable_pt_lim_scal, derivable_pt_lim_Rsqr|].
      apply derivable_pt_lim_comp; [apply derivable_pt_lim_cosh|apply derivable_pt_lim_ln, Pos].
    - intros s S. specialize (Pos s). enough (sinh s / cosh s <= s) by lra. apply div_le; auto.
      generalize (Tanh s). rewrite sinh_0. lra. }
  destruct (Rle_dec 0 x); auto. replace (x ^ 2) with ((- x) ^ 2) by ring.
  replace (cosh x) with (cosh (- x)); [apply Right; lra|]. unfold cosh. rewrite Ropp_involutive.
  lra.
Qed.

(** The sets that cannot tell related sequences apart form a sigma-field. *)
Lemma generated_respects {Omega} (zeta : nat -> nat -> Omega -> R) chosen A v w :
  generated zeta chosen A -> (forall t u, chosen t u -> zeta t u v = zeta t u w) -> (A v <-> A w).
Proof.
  intros Generated Same. apply (Generated (fun A => A v <-> A w)).
  - split; try tauto; [firstorder|]. intros B C Eq. now rewrite !Eq.
  - intros t u Chosen c. now rewrite Same.
Qed.

Section Signs.
  Variables (event : (tosses -> Prop) -> Prop) (Pr : (tosses -> Prop) -> R) (fair : nat -> bool).
  Hypothesis Prob : is_probability event Pr.
  Hypothesis Toss : forall k, event (fun w => w k = true).
  Hypothesis Monotone : forall A B : tosses -> Prop, (forall w, A w -> B w) -> Pr A <= Pr B.
  Hypothesis Empty : forall A : tosses -> Prop, (forall w, ~ A w) -> Pr A = 0.
  Hypothesis Split : forall E T, event E ->
    Pr T = Pr (fun w => T w /\ E w) + Pr (fun w => T w /\ ~ E w).
  Hypothesis Flip : forall k A, fair k = true -> Pr (fun w => A (flip k w)) = Pr A.
  Let Same := Pr_same _ _ Prob.

  Definition sign (k : nat) (w : tosses) : R := if fair k then if w k then 1 else -1 else 0.
  Definition signs (t u : nat) : tosses -> R := sign (to_nat (t, u)).

  Lemma half k b (A : tosses -> Prop) : fair k = true -> (forall w, A (flip k w) <-> A w) ->
    Pr (fun w => A w /\ w k = b) = Pr A / 2.
  Proof.
    intros Fair Blind. rewrite (Split _ A (Toss k)).
    assert (Mirror : Pr (fun w => A w /\ w k = false) = Pr (fun w => A w /\ w k = true)).
    { rewrite <- (Flip k _ Fair). apply Same. intros w. rewrite Blind, flip_here.
      destruct (w k); simpl; intuition. }
    rewrite (Same (fun w => A w /\ w k <> true) (fun w => A w /\ w k = false)); [destruct b; lra|].
    intros w. destruct (w k); intuition.
  Qed.

  Lemma toss_half k b : fair k = true -> Pr (fun w => w k = b) = 1 / 2.
  Proof.
    intros Fair. rewrite <- (Pr_whole _ _ Prob), <- (half k b) by easy. apply Same. tauto.
  Qed.

  Lemma sign_is_fair k : fair k = true -> is_fair_sign Pr (sign k).
  Proof.
    intros Fair. split; [rewrite <- (toss_half k true)|rewrite <- (toss_half k false)]; auto;
      apply Same; intros w; unfold sign; rewrite Fair; destruct (w k); split; easy || lra.
  Qed.

  (** What a set can be, if it depends on one sign alone. *)
  Lemma four_sets k (B : tosses -> Prop) : (forall v w, sign k v = sign k w -> B v -> B w) ->
    (forall w, B w) \/ (forall w, ~ B w) \/ fair k = true /\ exists b, forall w, B w <-> w k = b.
  Proof.
    intros Depends. destruct (classic (forall w, B w)) as [|Some]; auto. right.
    destruct (classic (exists w, B w)) as [[v In]|]; [right|left; eauto].
    apply not_all_ex_not in Some as [u Out].
    assert (Differ : forall w, B w -> sign k w <> sign k u) by eauto.
    unfold sign in *. destruct (fair k); [|now destruct (Differ v)]. split; auto. exists (v k).
    intros w. split; [|intros Eq; apply (Depends v); now rewrite ?Eq].
    intros W. generalize (Differ v In) (Differ w W). now destruct (v k), (w k), (u k).
  Qed.

  Lemma signs_independent : are_independent Pr signs.
  Proof.
    intros t u A B Others Own. set (k := to_nat (t, u)).
    destruct (four_sets k B) as [All|[None|(Fair & b & Side)]].
    - intros v w Eq. apply (generated_respects _ _ _ v w Own). now intros ? ? [= -> ->].
    - rewrite (Same B (fun _ => True)), (Pr_whole _ _ Prob), Rmult_1_r by easy.
      apply Same. intuition.
    - rewrite (Empty B), Rmult_0_r by easy. apply Empty. intros w [_ W]. now apply (None w).
    - rewrite (Same B _ Side), (Same _ (fun w => A w /\ w k = b)), half, toss_half; auto; [lra| |].
      + intros w. apply (generated_respects _ _ _ _ _ Others). intros t' u' Differ.
        unfold signs, sign. rewrite flip_elsewhere; auto. intros Eq. apply Differ.
        now rewrite <- (cancel_of_to (t', u')), Eq; apply cancel_of_to.
      + intros w. now rewrite Side.
  Qed.

  (** A simple function that is at most y on T. *)
  Lemma simple_below (A : nat -> tosses -> Prop) a y : (forall n, event (A n)) -> are_disjoint A ->
    0 <= y -> forall k (T : tosses -> Prop), (forall n w, T w -> A n w -> a n <= y) ->
    sum_below k (fun n => a n * Pr (fun w => T w /\ A n w)) <= y * Pr T.
  Proof.
    intros Events Disjoint Y.
    assert (Nonneg : forall T, 0 <= Pr T).
    { intros T. rewrite <- (Empty (fun _ => False)) by tauto. now apply Monotone. }
    induction k; intros T Below; simpl; [now apply Rmult_le_pos|].
    rewrite (Split (A k) T), Rmult_plus_distr_l, Rplus_comm by auto. apply Rplus_le_compat.
    - destruct (classic (exists w, T w /\ A k w)) as [(w & ? & ?)|].
      + apply Rmult_le_compat_r; eauto.
      + rewrite Empty; [lra|eauto].
    - eapply Rle_trans; [|apply IHk; intros n w []; eauto]. right. apply sum_below_ext. intros n N.
      f_equal. apply Same. intros w. generalize (Disjoint n k w). intuition lia.
  Qed.

  Lemma sign_sub_gaussian k : is_sub_gaussian event Pr 1 (sign k).
  Proof.
    destruct (events_are_a_field _ _ Prob) as [Whole Not _ Ext]. split.
    - intros c. destruct (four_sets k (fun w => sign k w <= c)) as [All|[None|(_ & [] & Side)]].
      + now intros v w ->.
      + revert Whole. now apply Ext.
      + generalize (Not _ Whole). apply Ext. firstorder.
      + generalize (Toss k). apply Ext. intros w. now rewrite Side.
      + generalize (Not _ (Toss k)). apply Ext. intros w. rewrite Side. now destruct (w k).
    - intros lambda n A a Events Disjoint Below.
      set (value := fun b : bool => exp (lambda * sign k (fun _ => b))).
      assert (Side : forall b, sum_below n (fun j => a j * Pr (fun w => w k = b /\ A j w))
        <= value b * Pr (fun w => w k = b)).
      { intros b. apply simple_below; auto; [left; apply exp_pos|]. intros j w <- W.
        apply (Below j w W). }
      assert (Sides : forall T, Pr T = Pr (fun w => w k = true /\ T w) + Pr (fun w => w k = false /\
        T w)).
      { intros T. rewrite (Split _ T (Toss k)). f_equal; apply Same; intros w;
          destruct (w k); intuition. }
      apply Rle_trans with
        (value true * Pr (fun w => w k = true) + value false * Pr (fun w => w k = false)).
      { eapply Rle_trans; [|apply Rplus_le_compat; apply Side]. rewrite <- sum_below_plus.
        apply sum_below_le. intros j _. rewrite (Sides (A j)). lra. }
      unfold value, sign. destruct (fair k) eqn:Fair.
      + rewrite !toss_half by auto. eapply Rle_trans; [|apply cosh_below_gaussian]. unfold cosh.
        replace (lambda * -1) with (- lambda) by ring. rewrite Rmult_1_r. lra.
      + rewrite Rmult_0_r, exp_0, !Rmult_1_l. apply Rle_trans with (Pr (fun _ => True)).
        * rewrite (Sides (fun _ => True)). apply Rplus_le_compat; now apply Monotone.
        * rewrite (Pr_whole _ _ Prob). generalize (exp_ineq1_le (lambda ^ 2 * 1 / 2)). nra.
  Qed.

  Lemma signs_are_noise : is_noise event Pr signs 1 /\
    forall t u, fair (to_nat (t, u)) = true -> is_fair_sign Pr (signs t u).
  Proof.
    split; [|intros t u; apply sign_is_fair]. split; auto. split; [apply signs_independent|].
    intros t u. apply sign_sub_gaussian.
  Qed.
End Signs.

Theorem all_fair_signs : All_fair_signs.
Proof.
  intros Choice. exists tosses, splits, outer, (signs (fun _ => true)).
  destruct (signs_are_noise splits outer (fun _ => true));
    auto using outer_is_probability, toss_splits, outer_monotone, outer_empty, outer_flip.
  intros E T Splits. apply Rle_antisym; [|apply Splits].
  set (B := fun j w => match j with O => T w /\ E w | 1%nat => T w /\ ~ E w | _ => False end).
  apply (outer_subadditive Choice _ B).
  - intros w W. destruct (classic (E w)); [exists O|exists 1%nat]; now split.
  - intros k. apply Rle_trans with (sum_below (S (S k)) (fun j => outer (B j))).
    + apply sum_below_longer; auto using outer_nonneg.
    + induction k; [unfold B; simpl; lra|]. cbn [sum_below] in *.
      rewrite (outer_empty (B (S (S k)))); [lra|auto].
Qed.

(** * Finitely many signs: the uniform probability on the first n tosses *)

Definition indicator (P : Prop) : R := if decide P then 1 else 0.
Definition uniform (n : nat) (A : tosses -> Prop) : R :=
  average n (fun w => indicator (A w)) (fun _ => true).

Local Ltac by_cases := intros; unfold indicator; repeat destruct decide; lra || tauto.

Lemma average_limit n (g : nat -> tosses -> R) h :
  (forall w, Un_cv (fun k => g k w) (h w)) ->
  forall w, Un_cv (fun k => average n (g k) w) (average n h w).
Proof.
  intros Limit. induction n; simpl; auto. intros w. apply CV_mult; [now apply CV_plus|].
  intros gap Gap. exists O. intros. now rewrite R_dist_eq.
Qed.

Lemma indicator_sum (P : nat -> Prop) k : (forall i j, P i -> P j -> i = j) ->
  sum_below k (fun n => indicator (P n)) = indicator (exists n, (n < k)%nat /\ P n).
Proof.
  intros Unique. induction k; simpl; [|rewrite IHk].
  - assert (~ exists n, (n < 0)%nat /\ P n) by (intros (n & N & _); lia). by_cases.
  - assert (~ (P k /\ exists n, (n < k)%nat /\ P n)).
    { intros (Pk & n & N & Pn). specialize (Unique n k Pn Pk). lia. }
    assert ((exists n, (n < S k)%nat /\ P n) <-> P k \/ exists n, (n < k)%nat /\ P n).
    { split; [|intros [|(n & ? & ?)]; eauto]. intros (n & N & Pn).
      destruct (Nat.eq_dec n k) as [->|]; auto. right. exists n. split; auto. lia. }
    by_cases.
Qed.

Lemma uniform_is_probability n : is_probability (fun _ => True) (uniform n).
Proof.
  unfold uniform. split; [easy|..].
  - intros A B Same. apply average_ext. intros w. specialize (Same w). by_cases.
  - intros A _. rewrite <- (average_const n 0 (fun _ => true)). apply average_le. by_cases.
  - rewrite <- (average_const n 1 (fun _ => true)). apply average_ext. by_cases.
  - intros A _ Disjoint.
    eapply Un_cv_ext; [intros k; apply (average_sum n k (fun j w => indicator (A j w)))|].
    apply average_limit. intros w gap Gap.
    assert (Late : exists N, (exists j, A j w) -> exists j, (j < N)%nat /\ A j w).
    { destruct (classic (exists j, A j w)) as [[j Aj]|]; [exists (S j); eauto|now exists O]. }
    destruct Late as [N Late]. exists N. intros k K. rewrite indicator_sum by eauto.
    assert ((exists j, (j < k)%nat /\ A j w) <-> exists j, A j w).
    { split; [firstorder|]. intros Some. destruct (Late Some) as (j & J & Aj). exists j.
      split; auto. lia. }
    unfold indicator. repeat destruct decide; try tauto; now rewrite R_dist_eq.
Qed.

Theorem some_fair_signs : Some_fair_signs.
Proof.
  intros n. set (N := S (to_nat (n, n))). set (fair := fun k => (k <? N)%nat).
  exists tosses, (fun _ => True), (uniform N), (signs fair).
  destruct (signs_are_noise (fun _ => True) (uniform N) fair) as [Noise Fair];
    auto using uniform_is_probability; unfold uniform.
  - intros A B Sub. apply average_le. intros w. specialize (Sub w). by_cases.
  - intros A Empty. rewrite <- (average_const N 0 (fun _ => true)). apply average_ext.
    intros w. specialize (Empty w). by_cases.
  - intros E T _. rewrite <- average_plus. apply average_ext. by_cases.
  - intros k A K. rewrite (average_flip N k (fun w => indicator (A w))).
    now apply average_forgets, Nat.ltb_lt.
  - split; auto. intros t u T U. apply Fair, Nat.ltb_lt. unfold N.
    generalize (to_nat_spec t u) (to_nat_spec n n).
    assert ((u + t) * S (u + t) <= (n + n) * S (n + n))%nat by (apply Nat.mul_le_mono; lia). lia.
Qed.
