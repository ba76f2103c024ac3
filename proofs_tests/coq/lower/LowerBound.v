(** Lemmas B.1 and 3.4, and Theorem 3.1. Every run here is answered exactly. *)

From Coq Require Import Reals List Lra Lia Classical.
From CmfoSpec Require Import Space Protocol Lower.
From CmfoProofs Require Import Sums Vectors Packing Topology BestCertificate.
Open Scope R_scope.

Lemma sum_below_take n w k : (k < n)%nat ->
  sum_below n w = w k + sum_below n (fun i => if (i =? k)%nat then 0 else w i).
Proof.
  induction n; intros K; [lia|]. simpl. destruct (Nat.eqb_spec n k) as [->|].
  - rewrite Rplus_0_r, Rplus_comm. f_equal. apply sum_below_ext. intros i I.
    destruct (Nat.eqb_spec i k); auto; lia.
  - rewrite IHn by lia. ring.
Qed.

(** The pigeonhole principle: if each centre has a round of its own that costs [price]. *)
Lemma each_pays {T} (serves : nat -> T -> Prop) n price centres :
  ForallOrdPairs (fun a b => forall i, serves i a -> ~ serves i b) centres ->
  forall w, (forall i, (i < n)%nat -> 0 <= w i) ->
  (forall z, In z centres -> exists i, (i < n)%nat /\ serves i z /\ price <= w i) ->
  INR (length centres) * price <= sum_below n w.
Proof.
  induction 1 as [|z centres Head _ IH]; intros w Nonneg Served.
  - simpl. rewrite Rmult_0_l. now apply sum_below_nonneg.
  - destruct (Served z) as (k & K & Serves & Paid); [now left|]. cbn [length].
    rewrite (sum_below_take n w k K), S_INR, Rmult_plus_distr_r, Rplus_comm.
    apply Rplus_le_compat; [lra|]. apply IH.
    + intros i I. destruct (i =? k)%nat; auto; lra.
    + intros u U. destruct (Served u) as (i & I & ServesU & PaidU); [now right|]. exists i.
      destruct (Nat.eqb_spec i k) as [->|]; auto. rewrite Forall_forall in Head.
      now destruct (Head u U k).
Qed.

Section ExactRun.
  Context {d : nat} {norm : point d -> R} (Hnorm : is_norm norm) {X : point d -> Prop} {D L : R}.
  Hypotheses (Compact : is_compact norm X) (Connected : is_connected norm X).
  Hypotheses (Diam : is_diameter norm X D) (HL : 0 < L).
  Context {f : point d -> R} {A : algorithm d} {tau : nat} {err : R}.
  Hypotheses (Lip : is_lipschitz norm X L f) (Certified : is_certified norm X L A).
  Hypotheses (Tau : (1 <= tau)%nat) (Err : is_err_at norm X L A (noiseless f) tau err).

  Let x := x_at A (noiseless f).
  Let alpha := alpha_at A (noiseless f).
  Let p := recommendation_at A (noiseless f) tau.

  Lemma legal t : (1 <= t)%nat -> X (x t) /\ 0 < alpha t /\ X p.
  Proof.
    intros T. assert (Env := noiseless_environment X f). repeat split; now apply (Certified f).
  Qed.

  Lemma fooled_by g rival : is_lipschitz norm X L g -> X rival ->
    (forall t, (1 <= t <= tau)%nat -> - alpha t <= f (x t) - g (x t) <= alpha t) ->
    g rival - g p <= err.
  Proof.
    intros LipG Rival Near. apply (err_at_least _ _ _ _ _ Err); auto. split; auto.
    intros t T. apply abs_le_iff, Near, T.
  Qed.

  (** Lemma B.1: raise f everywhere, but dent it at the recommendation. *)
  Lemma dent : Rmin (min_from_1 tau alpha) (L * D / 2) <= err.
  Proof.
    destruct (legal tau Tau) as (_ & _ & Hp). set (s := Rmin _ _).
    assert (0 <= s).
    { apply Rmin_glb.
      - destruct (min_from_1_attained tau alpha Tau) as (t & [T _] & ->). left. now apply legal.
      - generalize (diameter_bounds X D p p Diam Hp Hp). rewrite (distance_self Hnorm). nra. }
    destruct (point_at_distance Hnorm X D p (s / L)) as (u & U & Dist); auto.
    { assert (s <= L * D / 2) by apply Rmin_r. split; [apply le_div|apply div_le]; lra. }
    assert (Away : L * distance norm u p = s) by (rewrite Dist; field; lra).
    set (g := fun v => Rmin (f v + s) (f p - s + L * distance norm v p)).
    apply Rle_trans with (g u - g p).
    - generalize (Lip u p U Hp). unfold g. rewrite (distance_self Hnorm), Away, abs_le_iff.
      clearbody s. intros. cases_lra.
    - apply fooled_by; auto.
      + apply (lipschitz_under_cone Hnorm L (fun v => f v + s)); [lra|]. intros a b Ha Hb.
        generalize (Lip a b Ha Hb). rewrite !abs_le_iff. lra.
      + intros t T. destruct (legal t) as (Hx & _); [lia|].
        assert (s <= alpha t) by (eapply Rle_trans; [apply Rmin_l|now apply min_from_1_term]).
        generalize (Lip (x t) p Hx Hp). unfold g. rewrite abs_le_iff. clearbody s. intros.
        cases_lra.
  Qed.

  Context {c : R -> R} {eps : R}.
  Hypotheses (Cost : is_cost c) (Range : 0 < eps < L * D / 2) (Small : err <= eps).
  Let paid := cost_until A (noiseless f) c tau.

  Lemma round_cost_nonneg i : 0 <= c (alpha (S i)).
  Proof. apply Cost, legal. lia. Qed.

  (** Lemma 3.4: some query was as fine as eps. *)
  Lemma pays_for_eps : c eps <= paid.
  Proof.
    generalize dent. destruct (min_from_1_attained tau alpha Tau) as ([|i] & T & ->); [lia|].
    intros Dent. apply Rle_trans with (c (alpha (S i))).
    - apply Cost; [apply legal; lia|cases_lra].
    - apply (sum_below_term tau (fun i => c (alpha (S i)))); auto using round_cost_nonneg. lia.
  Qed.

  Context {lip top : R}.
  Hypotheses (Slack : 0 <= lip < L) (Steep : is_lipschitz norm X lip f).
  Hypothesis (Top : forall u, X u -> f u <= top).

  (** Of two far apart, nearly optimal points, the first has a fine query nearby. If not, f + h or
      f - h fools the algorithm, where h is a bump around that point. *)
  Lemma guarded s z other : eps <= s ->
    near_optimal X f top s z -> near_optimal X f top s other ->
    16 * s <= (L - lip) * distance norm other z ->
    exists t, (1 <= t <= tau)%nat /\ (L - lip) * distance norm (x t) z <= 8 * s /\ alpha t <= 8 * s.
  Proof.
    intros Scale [Z GoodZ] [Other GoodOther] Far. apply NNPP. intros Unguarded.
    destruct (legal tau Tau) as (_ & _ & Hp).
    set (h := fun u => Rmax (8 * s - (L - lip) * distance norm u z) 0).
    assert (Hidden : forall t, (1 <= t <= tau)%nat -> 0 <= h (x t) <= alpha t).
    { intros t T. destruct (legal t) as (_ & Pos & _); [lia|].
      assert (0 <= (L - lip) * distance norm (x t) z).
      { apply Rmult_le_pos; [lra|now apply distance_nonneg]. }
      assert (~ ((L - lip) * distance norm (x t) z <= 8 * s /\ alpha t <= 8 * s)) by eauto.
      unfold h. cases_lra. }
    assert (Gentle : forall u v, Rabs (h u - h v) <= (L - lip) * distance norm u v).
    { intros u v. assert (K : 0 <= L - lip) by lra.
      generalize (cone_step Hnorm _ u v z K) (cone_step Hnorm _ v u z K).
      rewrite (distance_sym Hnorm v u), abs_le_iff. unfold h. intros. cases_lra. }
    assert (Both : forall sign rival, sign = 1 \/ sign = -1 -> X rival ->
      f rival + sign * h rival - (f p + sign * h p) <= err).
    { intros sign rival Sign Rival. apply (fooled_by (fun u => f u + sign * h u)); auto.
      - intros u v U V. generalize (Steep u v U V) (Gentle u v). rewrite !abs_le_iff.
        destruct Sign as [->| ->]; lra.
      - intros t T. specialize (Hidden t T). destruct Sign as [->| ->]; lra. }
    assert (h z = 8 * s) by (unfold h; rewrite (distance_self Hnorm); cases_lra).
    assert (h other = 0) by (unfold h; cases_lra).
    generalize (Both 1 z (or_introl eq_refl) Z) (Both (-1) other (or_intror eq_refl) Other).
    generalize (Top p Hp). lra.
  Qed.

  Lemma pays_for_packing s centres : eps <= s ->
    is_packing norm (near_optimal X f top s) (16 * s / (L - lip)) centres ->
    INR (length centres) * c (8 * s) <= paid.
  Proof.
    intros Scale [Good Apart]. rewrite Forall_forall in Good.
    assert (Far : forall u v, 16 * s / (L - lip) < distance norm u v ->
      16 * s < (L - lip) * distance norm u v).
    { intros u v H. replace (16 * s) with ((L - lip) * (16 * s / (L - lip))) by (field; lra).
      apply Rmult_lt_compat_l; lra. }
    assert (0 <= c (8 * s) <= c eps) by (split; apply Cost; lra).
    destruct (le_lt_dec (length centres) 1) as [Few|Many].
    { apply le_INR in Few. simpl in Few. generalize pays_for_eps. nra. }
    apply (each_pays (fun i z => (L - lip) * distance norm (x (S i)) z <= 8 * s));
      auto using round_cost_nonneg.
    - rewrite <- (map_id centres). revert Apart. apply pairs_map. intros a b _ _ Gap i NearA NearB.
      apply Far in Gap. generalize (cone_step Hnorm (L - lip) a (x (S i)) b).
      rewrite (distance_sym Hnorm a (x _)). lra.
    - intros z Z.
      assert (Other : exists o, In o centres /\ 16 * s / (L - lip) < distance norm o z).
      { destruct Apart as [|a rest Head _]; [easy|]. rewrite Forall_forall in Head.
        destruct Z as [->|Z]; [|exists a; simpl; auto].
        destruct rest as [|b rest]; [simpl in Many; lia|]. exists b.
        rewrite (distance_sym Hnorm). split; [|apply Head]; simpl; auto. }
      destruct Other as (o & O & Gap). apply Far in Gap.
      destruct (guarded s z o) as ([|i] & T & Near & Fine); auto; [lra|lia|].
      exists i. repeat split; auto; [lia|]. apply Cost; auto. apply legal. lia.
  Qed.

  (** One term of S. Lemma C.2 turns the radius s / (2 L) into that of [pays_for_packing]. *)
  Lemma pays_for_term (Y : point d -> Prop) s e n : eps <= s <= 2 * e ->
    (forall u, Y u -> near_optimal X f top s u) -> is_packing_number norm Y (e / L) n ->
    ((1 - lip / L) / 65) ^ d * (INR n * c (16 * e)) <= paid.
  Proof.
    intros Scale Sub [(points & Packed & <-) _].
    assert (R1 : 0 < s / 2 / L) by (apply Rdiv_lt_0_compat; lra).
    assert (R2 : 0 < 16 * s / (L - lip)) by (apply Rdiv_lt_0_compat; lra).
    destruct (packing_number_exists Hnorm (near_optimal X f top s) (16 * s / (L - lip))) as [M
      Most];
      auto.
    { generalize (diameter_bounded X D Diam). apply bounded_subset. now intros u []. }
    apply (packing_weaken _ _ _ (s / 2 / L) _ Sub) in Packed; [|apply div_le_compat; lra].
    assert (Count := packing_bound Hnorm _ _ _ _ _ R1 (Rlt_le _ _ R2) Packed Most).
    destruct Most as [(centres & Centres & <-) _].
    eapply Rle_trans; [|apply (pays_for_packing s centres); auto; lra].
    assert (0 <= lip / L <= 1) by (split; [apply le_div|apply div_le]; lra).
    assert (Q : 0 <= ((1 - lip / L) / 65) ^ d) by (apply pow_le; lra).
    rewrite <- Rmult_assoc. apply Rmult_le_compat; try (apply Cost; lra).
    { apply Rmult_le_pos; auto using pos_INR. }
    eapply Rle_trans; [apply Rmult_le_compat_l; eauto|]. rewrite <- Rmult_assoc, <- Rpow_mult_distr.
    replace ((1 - lip / L) / 65 * _) with (1 - lip / L / 65) by (field; lra).
    rewrite <- Rmult_1_l. apply Rmult_le_compat_r; [apply pos_INR|].
    rewrite <- (pow1 d) at 2. apply pow_incr. lra.
  Qed.

  Lemma pays_for_complexity eps0 total : eps < eps0 ->
    is_complexity norm X f top L c 16 eps0 eps total ->
    ((1 - lip / L) / 65) ^ d * total <= (1 + INR (scale_count eps0 eps)) * paid.
  Proof.
    intros Above (n0 & n & N0 & N & ->). assert (Scales : 0 < eps < eps0) by lra.
    rewrite Rmult_plus_distr_l, Rmult_plus_distr_r, Rmult_1_l. apply Rplus_le_compat.
    - apply (pays_for_term _ eps) with (3 := N0); auto; lra.
    - unfold sum_from_1. rewrite <- sum_below_scale, <- sum_below_const. apply sum_below_le.
      intros k K. eapply (pays_for_term _ (scale eps0 eps k)); [| |apply N; lia].
      + split; [now apply scale_at_least|now apply scale_step].
      + replace (S k - 1)%nat with k by lia. intros u (U & _ & Gap). now split.
  Qed.
End ExactRun.

Theorem lemma_b_1 : Lemma_B_1.
Proof.
  intros d norm X D L f A tau Hnorm Compact Connected Diam HL Lip Certified Tau.
  destruct (err_below_certificate f (noiseless f) A tau Lip) as (err & Err & _);
    auto using noiseless_environment.
  exists err. split; auto. now apply (dent Hnorm Compact).
Qed.

Theorem lemma_3_4 : Lemma_3_4.
Proof.
  intros d norm X D L f c eps C Hnorm Compact Connected Diam HL Cost Lip Range (A & Certified &
    Run).
  destruct (Run _ (noiseless_environment X f)) as (tau & err & Tau & Paid & Err & Small).
  eapply Rle_trans; [|exact Paid].
  now apply (pays_for_eps Hnorm Compact Connected Diam HL Lip Certified Tau Err).
Qed.

Theorem theorem_3_1_noiseless : Theorem_3_1_noiseless.
Proof.
  intros d norm X D L c A f lip xstar eps0 eps total C Hnorm Compact Connected Diam HL Cost
    Certified
    Slack Steep [_ Top] Range Rounded Total (tau & Tau & Paid & Xi).
  assert (Lip := lipschitz_weaken Hnorm lip L f (proj2 Slack) Steep).
  destruct (err_below_certificate f (noiseless f) A tau Lip) as (err & Err & Below);
    auto using noiseless_environment.
  eapply Rle_trans; [|exact Paid]. assert (M := pos_INR (scale_count eps0 eps)).
  replace (_ * total) with (((1 - lip / L) / 65) ^ d * total / (1 + INR (scale_count eps0 eps))).
  2: { unfold lower_constant, Rdiv. rewrite Rpow_mult_distr, pow_inv. ring. }
  apply div_le; [lra|]. rewrite (Rmult_comm (cost_until _ _ _ _)).
  destruct (Req_dec lip L) as [->|Differ].
  - (* The bound is 0, since a set with a positive diameter has a positive dimension. *)
    destruct d as [|d].
    + enough (D <= 0) by nra. apply Diam. intros r ([] & [] & _ & _ & ->).
      right. apply (distance_self Hnorm).
    + replace ((1 - L / L) / 65) with 0 by (field; lra). simpl. rewrite !Rmult_0_l.
      apply Rmult_le_pos; [lra|]. eapply cost_nonneg; eauto using noiseless_environment.
  - apply (pays_for_complexity Hnorm Compact Connected Diam HL Lip Certified Tau Err)
      with (top := f xstar); auto; lra.
Qed.

Theorem theorem_3_1 : Theorem_3_1.
Proof.
  intros d norm X D L c A f lip xstar eps total W Hnorm Compact Connected Diam HL Cost Certified
    Slack Steep Maximiser Range Total Worst.
  destruct (Worst _ (noiseless_environment X f)) as (sigma & [_ Greatest] & Le).
  eapply Rle_trans; [|exact Le]. apply Greatest. intros C.
  apply (theorem_3_1_noiseless d norm X D L c A f lip xstar); auto using Rle_refl.
Qed.
