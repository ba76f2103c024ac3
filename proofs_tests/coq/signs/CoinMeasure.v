(** The probability of infinitely many fair tosses, by Caratheodory's construction. *)

From Coq Require Import Reals Lra Lia Classical ChoiceFacts.
From CmfoSpec Require Import Space Probability.
From CmfoProofs Require Import Sums Tosses.
Open Scope R_scope.

(** A growing sequence of non-negative functions that reaches 1 on all of A. *)
Record is_cover (A : tosses -> Prop) (G : nat -> tosses -> R) : Prop := {
  cover_reads : forall n, reads n (G n);
  cover_nonneg : forall n w, 0 <= G n w;
  cover_grows : forall n m w, (n <= m)%nat -> G n w <= G m w;
  cover_reaches : forall w, A w -> exists n, 1 <= G n w
}.

Definition costs (G : nat -> tosses -> R) (c : R) : Prop := forall n w, average n (G n) w <= c.

Lemma constant_cover (A : tosses -> Prop) a : 0 <= a -> (forall w, A w -> 1 <= a) ->
  is_cover A (fun _ _ => a) /\ costs (fun _ _ => a) a.
Proof.
  split; [split; intros; try easy; try lra; exists O; eauto|].
  intros n w. rewrite average_const. lra.
Qed.

Lemma greatest_lower_cost A :
  {m | is_lub (fun b => forall G c, is_cover A G -> costs G c -> b <= c) m}.
Proof.
  apply completeness.
  - exists 1. intros b B. apply (B (fun _ _ => 1)); apply (constant_cover A); intros; lra.
  - exists 0. intros G c Cover Costs.
    eapply Rle_trans; [apply Cover|apply (Costs O (fun _ => true))].
Qed.

(** The outer measure: the infimum of the costs of the covers. *)
Definition outer (A : tosses -> Prop) : R := proj1_sig (greatest_lower_cost A).

Lemma outer_below A G c : is_cover A G -> costs G c -> outer A <= c.
Proof. intros. apply (proj2_sig (greatest_lower_cost A)). intros b B. eauto. Qed.

Lemma outer_above A b : (forall G c, is_cover A G -> costs G c -> b <= c) -> b <= outer A.
Proof. apply (proj2_sig (greatest_lower_cost A)). Qed.

Lemma outer_nonneg A : 0 <= outer A.
Proof.
  apply outer_above. intros G c Cover Costs.
  eapply Rle_trans; [apply Cover|apply (Costs O (fun _ => true))].
Qed.

Lemma outer_monotone (A B : tosses -> Prop) : (forall w, A w -> B w) -> outer A <= outer B.
Proof. intros Sub. apply outer_above. intros G c []. apply outer_below. split; auto. Qed.

Lemma outer_same (A B : tosses -> Prop) : (forall w, A w <-> B w) -> outer A = outer B.
Proof. intros Same. apply Rle_antisym; apply outer_monotone; apply Same. Qed.

Lemma outer_empty (A : tosses -> Prop) : (forall w, ~ A w) -> outer A = 0.
Proof.
  intros Empty. apply Rle_antisym; [|apply outer_nonneg].
  apply (outer_below A (fun _ _ => 0)); apply (constant_cover A); try lra; intros w W;
    now destruct (Empty w).
Qed.

Lemma outer_whole : outer (fun _ => True) = 1.
Proof.
  apply Rle_antisym.
  - apply (outer_below _ (fun _ _ => 1)); apply (constant_cover (fun _ => True)); intros; lra.
  - apply outer_above. intros G c [] Costs. destruct (one_covers G) as [n All]; auto.
    rewrite <- (average_const n 1 (fun _ => true)).
    eapply Rle_trans; [apply average_le, All|apply Costs].
Qed.

Lemma outer_flip k A : outer (fun w => A (flip k w)) = outer A.
Proof.
  assert (Half : forall B, outer (fun w => B (flip k w)) <= outer B).
  { intros B. apply outer_above. intros G c [Reads] Costs.
    apply (outer_below _ (fun n w => G n (flip k w))).
    - split; auto. intros n v w Same. apply Reads. intros i I. unfold flip. now rewrite Same.
    - intros n w. now rewrite average_flip. }
  apply Rle_antisym; auto. eapply Rle_trans; [|apply Half]. apply outer_monotone. intros w.
  now rewrite flip_twice.
Qed.

Definition splits (E : tosses -> Prop) : Prop :=
  forall T, outer (fun w => T w /\ E w) + outer (fun w => T w /\ ~ E w) <= outer T.

Lemma toss_splits k : splits (fun w => w k = true).
Proof.
  intros T. apply outer_above. intros G c Cover Costs.
  set (part := fun b n w => if (k <? n)%nat then if Bool.eqb (w k) b then G n w else 0 else 0).
  assert (Part : forall b (A : tosses -> Prop), (forall w, A w -> T w /\ w k = b) ->
    is_cover A (part b)).
  { destruct Cover as [Reads Nonneg Grows Reaches]. intros b A Sub. unfold part. split.
    - intros n v w Same. destruct (Nat.ltb_spec k n); auto. now rewrite (Reads n v w), Same.
    - intros n w. destruct (k <? n)%nat, Bool.eqb; auto; lra.
    - intros n m w Le. destruct (Nat.ltb_spec k n), (Nat.ltb_spec k m), Bool.eqb; auto; lra || lia.
    - intros w W. destruct (Sub w W) as [Tw ->], (Reaches w Tw) as [n One]. exists (S k + n)%nat.
      rewrite Bool.eqb_reflx. destruct (Nat.ltb_spec k (S k + n)); [|lia].
      eapply Rle_trans; [exact One|apply Grows; lia]. }
  assert (Later : forall b n N v w, (n <= N)%nat ->
    average n (part b n) w <= average N (part b N) v).
  { intros b n N v w Le. destruct (Part b (fun _ => False)); [easy|].
    rewrite <- (average_later n N _ v); auto using average_le. }
  enough (outer (fun w => T w /\ w k = true) <= c - outer (fun w => T w /\ w k <> true)) by lra.
  apply (outer_below _ (part true)); auto. intros n v.
  enough (outer (fun w => T w /\ w k <> true) <= c - average n (part true n) v) by lra.
  apply (outer_below _ (part false)); [apply Part; intros w; now destruct (w k)|]. intros m w.
  assert (Sum : average (n + m) (fun u => part true (n + m)%nat u + part false (n + m)%nat u) v <=
    c).
  { eapply Rle_trans; [apply average_le|apply Costs]. intros u. unfold part.
    generalize (cover_nonneg _ _ Cover (n + m) u). destruct (_ <? _)%nat, (u k); simpl; lra. }
  rewrite average_plus in Sum.
  generalize (Later true n (n + m)%nat v v ltac:(lia)) (Later false m (n + m)%nat v w ltac:(lia)).
  lra.
Qed.

Lemma sum_below_longer n m u : (forall j, 0 <= u j) -> (n <= m)%nat ->
  sum_below n u <= sum_below m u.
Proof. intros U. induction 1 as [|m _ IH]; simpl; [|specialize (U m)]; lra. Qed.

Section CountableChoice.
  Hypothesis Choice : FunctionalCountableChoice.

  Lemma outer_subadditive (A : tosses -> Prop) (B : nat -> tosses -> Prop) c :
    (forall w, A w -> exists j, B j w) -> (forall k, sum_below k (fun j => outer (B j)) <= c) ->
    outer A <= c.
  Proof.
    intros Sub Sums. apply le_epsilon. intros gap Gap.
    assert (Small : forall j, 0 < gap * (/ 2) ^ j).
    { intros j. apply Rmult_lt_0_compat, pow_lt; lra. }
    destruct (Choice _ (fun j G => is_cover (B j) G /\ costs G (outer (B j) + gap * (/ 2) ^ S j)))
      as [G Covers].
    { intros j. apply NNPP. intros No. specialize (Small (S j)).
      enough (outer (B j) + gap * (/ 2) ^ S j <= outer (B j)) by lra.
      apply outer_above. intros G b Cover Costs. apply Rnot_lt_le. intros Lt. apply No. exists G.
      split; auto. intros n w. specialize (Costs n w). lra. }
    assert (Nonneg : forall j n w, 0 <= G j n w) by (intros j; apply (Covers j)).
    apply (outer_below _ (fun n w => sum_below n (fun j => G j n w))); [split|].
    - intros n v w Same. apply sum_below_ext. intros j _. now apply (Covers j).
    - intros n w. now apply sum_below_nonneg.
    - intros n m w Le. apply Rle_trans with (sum_below n (fun j => G j m w)).
      + apply sum_below_le. intros j _. now apply (Covers j).
      + now apply sum_below_longer.
    - intros w W. destruct (Sub w W) as [j Bj], (Covers j) as [[_ _ Grows Reaches] _].
      destruct (Reaches w Bj) as [n One]. exists (S j + n)%nat.
      eapply Rle_trans; [|apply (sum_below_term _ _ j); auto; lia].
      eapply Rle_trans; [exact One|apply Grows; lia].
    - intros n w. rewrite (average_sum n n (fun j => G j n)).
      eapply Rle_trans; [apply sum_below_le; intros j _; apply (Covers j)|]. rewrite sum_below_plus.
      replace (sum_below n (fun j => gap * (/ 2) ^ S j)) with (gap - gap * (/ 2) ^ n).
      + generalize (Sums n) (Small n). lra.
      + induction n; cbn [sum_below]; [|rewrite <- IHn]; simpl; lra.
  Qed.

  (** [first A n] holds the sequences whose first set among the A j is A n. *)
  Let none_before (A : nat -> tosses -> Prop) n w := forall j, (j < n)%nat -> ~ A j w.
  Let first A n w := none_before A n w /\ A n w.

  Lemma split_in_turn A (T : tosses -> Prop) k : (forall n, splits (A n)) ->
    sum_below k (fun n => outer (fun w => T w /\ first A n w))
    + outer (fun w => T w /\ none_before A k w) <= outer T.
  Proof.
    intros Splits. induction k; simpl; [rewrite Rplus_0_l; apply outer_monotone; tauto|].
    eapply Rle_trans; [|exact IHk]. rewrite Rplus_assoc. apply Rplus_le_compat_l.
    eapply Rle_trans; [|apply (Splits k)].
    apply Rplus_le_compat; apply outer_monotone; unfold first, none_before; intuition eauto.
  Qed.

  Lemma some_first (A : nat -> tosses -> Prop) w n : A n w -> exists j, first A j w.
  Proof.
    induction n as [n IH] using lt_wf_ind. intros An. apply NNPP. intros No. apply No. exists n.
    split; auto. intros j J Aj. eauto.
  Qed.

  Lemma splits_field : is_sigma_field splits.
  Proof.
    split.
    - intros T. rewrite (outer_empty (fun w => T w /\ ~ True)), Rplus_0_r by tauto.
      apply outer_monotone. tauto.
    - intros A Splits T. eapply Rle_trans; [|apply Splits]. rewrite Rplus_comm.
      apply Rplus_le_compat; apply outer_monotone; intros w; tauto.
    - intros A Splits T. set (rest := outer (fun w => T w /\ ~ _)).
      enough (outer (fun w => T w /\ exists n, A n w) <= outer T - rest) by lra.
      apply (outer_subadditive _ (fun n w => T w /\ first A n w)).
      + intros w (Tw & n & An). destruct (some_first A w n An). eauto.
      + intros k. generalize (split_in_turn A T k Splits).
        enough (rest <= outer (fun w => T w /\ none_before A k w)) by lra.
        apply outer_monotone. unfold none_before. intuition eauto.
    - intros A B Same Splits T. eapply Rle_trans; [|apply Splits].
      apply Rplus_le_compat; apply outer_monotone; intros w; now rewrite Same.
  Qed.

  Lemma outer_is_probability : is_probability splits outer.
  Proof.
    split; auto using splits_field, outer_same, outer_nonneg, outer_whole.
    intros A Splits Disjoint. apply Un_cv_crit_lub; [|split].
    - intros k. simpl. generalize (outer_nonneg (A k)). lra.
    - intros r [k ->]. eapply Rle_trans; [|apply (split_in_turn A _ k Splits)].
      rewrite <- Rplus_0_r at 1. apply Rplus_le_compat; [|apply outer_nonneg].
      apply sum_below_le. intros n _. apply outer_monotone. intros w An. repeat split; eauto.
      intros j J Aj. specialize (Disjoint j n w Aj An). lia.
    - intros b Bound. apply (outer_subadditive _ A); auto. intros k. apply Bound. now exists k.
  Qed.
End CountableChoice.
