(** The dyadic tree of a box is a partition, and meets Assumptions 2.1 and 2.2. *)

From Coq Require Import Reals Lra Lia List.
From CmfoSpec Require Import Space Model Upper Dyadic.
From CmfoProofs Require Import Sums Vectors Norms Rounds.
Import ListNotations.
Open Scope R_scope.

Lemma whole_multiple (z : Z) r : z <> 0%Z -> 0 <= r -> Rabs r <= Rabs (IZR z * r).
Proof.
  intros N Hr. rewrite Rabs_mult, <- abs_IZR, (Rabs_pos_eq r) by auto.
  assert (1 <= IZR (Z.abs z)) by (apply IZR_le; lia). nra.
Qed.

Section Box.
  Variables low high : nat -> R.
  Notation K := (dyadic_arity reals low high).
  Notation up := (takes_upper reals low high).
  Notation half := (half_side reals low high).

  (** The children's numbers stand for the choices of a half for each halved variable. *)
  Lemma every_choice (b : nat -> bool) d :
    exists j, (j < K d)%nat /\ forall i, (i < d)%nat -> low i < high i -> up d j i = b i.
  Proof.
    induction d as [|d (j & J & IH)]; [exists O; simpl; split; lia|].
    cbn [dyadic_arity takes_upper]. unfold is_halved. destruct (less_spec (low d) (high d)).
    - exists (Nat.b2n (b d) + 2 * j)%nat. split; [destruct (b d); simpl; lia|]. intros i I H.
      destruct (Nat.eqb_spec i d) as [->|].
      + rewrite Nat.odd_add_mul_2. now destruct (b d).
      + rewrite Nat.div2_div, Nat.add_b2n_double_div2. apply IH; auto. lia.
    - exists j. split; auto. intros i I H. apply IH; auto. destruct (Nat.eq_dec i d); [now subst|lia].
  Qed.

  Lemma choices_differ d : forall j k, (j < K d)%nat -> (k < K d)%nat -> j <> k ->
    exists i, (i < d)%nat /\ low i < high i /\ up d j i <> up d k i.
  Proof.
    induction d; intros j k; cbn [dyadic_arity takes_upper]; [lia|].
    unfold is_halved. destruct (less_spec (low d) (high d)); intros A B N.
    - destruct (Bool.bool_dec (Nat.odd j) (Nat.odd k)) as [same|].
      + pose proof (Nat.div2_odd j) as J. pose proof (Nat.div2_odd k). rewrite same in J.
        destruct (IHd (Nat.div2 j) (Nat.div2 k)) as (i & I & ?); try lia.
        exists i. destruct (Nat.eqb_spec i d); [lia|auto].
      + exists d. rewrite Nat.eqb_refl. auto.
    - destruct (IHd j k) as (i & ? & ?); eauto.
  Qed.

  Lemma half_eq h i : half h i = (1 / 2) ^ h * ((high i - low i) / 2).
  Proof.
    unfold half_side. cbn [div sub of_Z reals]. rewrite <- pow_IZR.
    replace (1 / 2) with (/ 2) by lra. rewrite pow_inv. simpl. field. apply pow_nonzero. lra.
  Qed.

  Lemma half_step h i : half (S h) i = half h i / 2.
  Proof. rewrite !half_eq. simpl. lra. Qed.

  Lemma half_sign h i :
    (low i <= high i -> 0 <= half h i) /\ (low i < high i -> 0 < half h i) /\
    (low i = high i -> half h i = 0).
  Proof. rewrite half_eq. pose proof (pow_lt (1 / 2) h ltac:(lra)). repeat split; intros; nra. Qed.

  Variable d : nat.
  Hypothesis Hbox : is_box d low high.
  Notation mid := (centre reals low high d).

  Lemma mid_root i : mid [] i = low i + half 0 i.
  Proof. easy. Qed.

  Lemma mid_child j n i :
    mid (j :: n) i = mid n i + (if up d j i then 1 else -1) * (half (depth n) i / 2).
  Proof. rewrite <- half_step. cbn [centre]. destruct (up d j i); simpl; ring. Qed.

  Lemma inside n i : (i < d)%nat ->
    0 <= half (depth n) i /\ low i <= mid n i - half (depth n) i /\
    mid n i + half (depth n) i <= high i.
  Proof.
    intros I. specialize (Hbox i I). induction n as [|j n].
    - rewrite mid_root, half_eq. simpl. lra.
    - rewrite mid_child. change (depth (j :: n)) with (S (depth n)). rewrite half_step.
      destruct (up d j i); lra.
  Qed.

  Lemma child_cell j n x : dyadic_cell d low high (j :: n) x <-> forall i, (i < d)%nat ->
    let c := mid n i + (if up d j i then 1 else -1) * (half (depth n) i / 2) in
    let r := half (depth n) i / 2 in
    c - r <= coord x i <= c + r /\ (coord x i = c + r -> c + r = high i).
  Proof.
    split; intros H i I; specialize (H i I); cbv zeta in *;
      change (depth (j :: n)) with (S (depth n)) in *; now rewrite mid_child, half_step in *.
  Qed.

  Lemma centre_inside n :
    box d low high (point_of d (mid n)) /\ dyadic_cell d low high n (point_of d (mid n)).
  Proof.
    split; intros i I; rewrite coord_point_of by auto; pose proof (inside n i I); cbv zeta; [lra|].
    pose proof (half_sign (depth n) i). lra.
  Qed.

  Lemma partition_of_box across : is_partition (box d low high) (dyadic d low high across).
  Proof.
    split; cbn [arity cell representative meets dyadic].
    - eexists. apply (centre_inside []).
    - intros x B i I. specialize (B i I). rewrite mid_root, half_eq. simpl. lra.
    - intros n x _. split.
      + intros C. destruct (every_choice (fun i => negb (less reals (coord x i) (mid n i))) d)
          as (j & J & choice).
        exists j. split; auto. apply child_cell. intros i I. specialize (C i I). cbv zeta in *.
        destruct (Hbox i I) as [H|H%(half_sign (depth n))].
        * rewrite choice by auto. destruct (less_spec (coord x i) (mid n i)); cbn [negb]; lra.
        * destruct (up d j i); lra.
      + intros (j & _ & C) i I. rewrite child_cell in C. specialize (C i I). cbv zeta in *.
        destruct (up d j i); lra.
    - intros n j k x J%Forall_inv J'%Forall_inv. rewrite !child_cell. intros A B.
      destruct (Nat.eq_dec j k) as [|N]; auto. exfalso.
      destruct (choices_differ d j k J J' N) as (i & I & H%(half_sign (depth n)) & differ).
      specialize (A i I). specialize (B i I). pose proof (inside n i I). cbv zeta in *.
      destruct (up d j i), (up d k i); try easy; lra.
    - intros n _. split; auto. eexists. apply (centre_inside n).
    - intros n _ _. apply centre_inside.
  Qed.

  (** How many cells of its depth lie below a node's, along variable i. *)
  Fixpoint index (n : node) (i : nat) : Z :=
    match n with [] => 0 | j :: p => 2 * index p i + Z.b2z (up d j i) end%Z.

  Lemma mid_index n i : mid n i = low i + IZR (2 * index n i + 1) * half (depth n) i.
  Proof.
    induction n as [|j n]; [rewrite mid_root; simpl; lra|].
    rewrite mid_child, IHn. change (depth (j :: n)) with (S (depth n)). rewrite half_step.
    cbn [index]. repeat (rewrite plus_IZR || rewrite mult_IZR). destruct (up d j i); simpl; lra.
  Qed.

  Lemma indices_differ n : forall m, is_node (K d) n -> is_node (K d) m -> depth n = depth m ->
    n <> m -> exists i, (i < d)%nat /\ low i < high i /\ index n i <> index m i.
  Proof.
    induction n as [|j n IH]; intros [|k m]; try easy.
    intros [J A]%Forall_cons_iff [J' B]%Forall_cons_iff [= D] N.
    destruct (Nat.eq_dec j k) as [->|differ].
    - destruct (IH m) as (i & I & H & ?); auto; [congruence|]. exists i. cbn [index]. intuition lia.
    - destruct (choices_differ d j k) as (i & I & H & ?); auto. exists i. repeat split; auto.
      cbn [index]. destruct (up d j i), (up d k i); try easy; cbn [Z.b2z]; lia.
  Qed.

  Lemma half_deeper h k i : half h i = IZR (2 ^ Z.of_nat k) * half (k + h) i.
  Proof.
    rewrite <- pow_IZR. induction k; cbn [pow Nat.add]; [lra|]. rewrite half_step. lra.
  Qed.

  Lemma depths_apart n m i : (i < d)%nat -> (depth n < depth m)%nat ->
    Rabs (half (depth m) i) <= Rabs (mid n i - mid m i).
  Proof.
    intros I D. rewrite !mid_index. set (k := (depth m - depth n - 1)%nat).
    rewrite (half_deeper (depth n) (S k)). replace (S k + depth n)%nat with (depth m) by lia.
    replace (_ - _) with
      (IZR ((2 * index n i + 1) * 2 ^ Z.of_nat (S k) - (2 * index m i + 1)) * half (depth m) i)
      by (rewrite minus_IZR, mult_IZR; ring).
    apply whole_multiple; [|now apply inside]. rewrite Nat2Z.inj_succ, Z.pow_succ_r; lia.
  Qed.

  Variable norm : point d -> R.
  Hypothesis Hnorm : is_norm norm.
  Hypothesis Hmono : is_monotone norm.

  Lemma shrunk a v : 0 <= a -> a * norm v = norm (vscale a v).
  Proof. intros. now rewrite (norm_scale _ Hnorm), Rabs_pos_eq. Qed.

  Lemma small_cells across : 0 < across -> norm (diagonal d low high) <= across ->
    Assumption_2_1 norm (dyadic d low high across).
  Proof.
    intros pos wide. repeat split; cbn [arity cell shrink diameter dyadic]; try lra.
    intros n u v _ A B. pose proof (pow_lt (1 / 2) (depth n) ltac:(lra)).
    apply Rle_trans with ((1 / 2) ^ depth n * norm (diagonal d low high)); [|nra].
    rewrite shrunk by lra. apply Hmono. intros i I. coords. unfold diagonal.
    rewrite coord_point_of by auto. destruct (A i I) as [A' _], (B i I) as [B' _].
    rewrite half_eq in *. cases_lra.
  Qed.

  Lemma apart across nu : 0 < nu <= norm (diagonal d low high) / 2 ->
    (forall i, (i < d)%nat -> low i < high i -> nu <= norm (edge d low high i)) ->
    Assumption_2_2 norm (dyadic d low high across) nu.
  Proof.
    intros [pos diag] edges. split; auto. cbn [arity representative shrink dyadic].
    assert (deeper : forall n m, (depth n < depth m)%nat ->
              nu * (1 / 2) ^ depth m <= distance norm (point_of d (mid n)) (point_of d (mid m))).
    { intros n m D. pose proof (pow_lt (1 / 2) (depth m) ltac:(lra)).
      apply Rle_trans with ((1 / 2) ^ depth m / 2 * norm (diagonal d low high)); [nra|].
      rewrite shrunk by lra. apply Hmono. intros i I. coords. unfold diagonal.
      rewrite !coord_point_of by auto. eapply Rle_trans; [|now apply depths_apart].
      rewrite half_eq. right. f_equal. lra. }
    intros n m A B _ _ N. destruct (lt_eq_lt_dec (depth n) (depth m)) as [[D|D]|D].
    - rewrite Nat.max_r by lia. auto.
    - rewrite Nat.max_r by lia. destruct (indices_differ n m A B D N) as (i & I & H & differ).
      pose proof (pow_lt (1 / 2) (depth m) ltac:(lra)). specialize (edges i I H).
      apply Rle_trans with ((1 / 2) ^ depth m * norm (edge d low high i)); [nra|].
      rewrite shrunk by lra. apply Hmono. intros k J. coords. unfold edge.
      rewrite !coord_point_of by auto. destruct (Nat.eqb_spec k i) as [->|].
      + replace (mid n i - mid m i)
          with (IZR (index n i - index m i) * ((1 / 2) ^ depth m * (high i - low i))).
        * apply whole_multiple; [lia|nra].
        * rewrite !mid_index, D, half_eq, minus_IZR, !plus_IZR, !mult_IZR. lra.
      + rewrite Rmult_0_r, Rabs_R0. apply Rabs_pos.
    - rewrite Nat.max_l, (distance_sym Hnorm) by lia. auto.
  Qed.
End Box.

Theorem dyadic_is_partition : Dyadic_is_partition.
Proof. intros d low high across H. now apply partition_of_box. Qed.

Theorem dyadic_meets_2_1 : Dyadic_meets_2_1.
Proof. intros d norm low high across ? ? ?. now apply small_cells. Qed.

Theorem dyadic_meets_2_2 : Dyadic_meets_2_2.
Proof. intros d norm low high across nu ? ? ?. now apply apart. Qed.

Theorem shipped_norms_are_monotone : Shipped_norms_are_monotone.
Proof.
  intros d. repeat split; [| | |intros w W]; intros u v H.
  - apply sup_norm_le; [apply sup_norm_nonneg|]. eauto using Rle_trans, coord_le_sup_norm.
  - now apply sum_below_le.
  - apply sqrt_le_1_alt, sum_below_le. intros i I. now apply Rsqr_le_abs_1, H.
  - apply sum_below_le. auto using Rmult_le_compat_l.
Qed.

Lemma positive_below (u : nat -> R) n :
  exists b, 0 < b /\ forall i, (i < n)%nat -> 0 < u i -> b <= u i.
Proof.
  induction n as [|n (b & B & IH)]; [exists 1; split; [lra|lia]|].
  exists (if Rlt_dec 0 (u n) then Rmin b (u n) else b). split; [destruct (Rlt_dec _ _); cases_lra|].
  intros i I H. destruct (Nat.eq_dec i n) as [->|]; [|specialize (IH i ltac:(lia) H)];
    destruct (Rlt_dec _ _); cases_lra.
Qed.

Theorem dyadic_meets_both_in_any_norm : Dyadic_meets_both_in_any_norm.
Proof.
  intros d norm low high Hnorm Hbox (i & I & wide).
  destruct (norm_between _ Hnorm) as (a & b & A & B & between).
  destruct (positive_below (fun i => high i - low i) d) as (side & pos & least).
  pose proof (proj1 (shipped_norms_are_monotone d)) as mono.
  set (across := sup_norm (diagonal d low high)).
  assert (side <= across).
  { eapply Rle_trans; [|apply (coord_le_sup_norm _ _ i)]. unfold diagonal.
    rewrite coord_point_of, Rabs_pos_eq by (auto; lra). apply least; auto. lra. }
  exists (b * across), (a * (side / 2)). split.
  - destruct (small_cells low high d _ (sup_is_norm d) mono across) as (? & ? & small);
      [lra|now right|].
    split; auto. split; simpl in *; [nra|]. intros n u v N U V. specialize (small n u v N U V).
    eapply Rle_trans; [apply between|]. rewrite Rmult_assoc. apply Rmult_le_compat_l; auto. lra.
  - destruct (apart low high d Hbox _ (sup_is_norm d) mono across (side / 2)) as [_ far].
    + fold across. lra.
    + intros k J W. eapply Rle_trans; [|apply (coord_le_sup_norm _ _ k)]. unfold edge.
      rewrite coord_point_of, Nat.eqb_refl by auto. specialize (least k J). cases_lra.
    + split; [nra|]. intros n m N M _ _ differ. eapply Rle_trans; [|apply between].
      rewrite Rmult_assoc. apply Rmult_le_compat_l; [lra|]. now apply far.
Qed.
